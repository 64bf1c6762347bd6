// Compares grammars/es5.ohm with acorn at `ecmaVersion: 5`: on whole libraries, on corner cases,
// and on statements from both with one token damaged.
//
//     node tests/peers/acorn.mjs [--count SNIPPETS] [--seed N] [--program OHMIC]

import fs from "node:fs";
import path from "node:path";
import { install, options, Random, root, run, scratchFolder, Tally } from "./support.mjs";

const LIBRARIES = [
  ["async", "2.6.4", "dist/async.min.js"],
  ["backbone", "1.6.0", "backbone.js", "backbone-min.js"],
  ["big.js", "5.2.2", "big.js"],
  ["bluebird", "3.7.2", "js/browser/bluebird.min.js"],
  ["d3", "3.5.17", "d3.js", "d3.min.js"],
  ["dayjs", "1.11.10", "dayjs.min.js"],
  ["es5-shim", "4.6.7", "es5-shim.js"],
  ["esprima", "4.0.1", "dist/esprima.js"],
  ["hammerjs", "2.0.8", "hammer.min.js"],
  ["immutable", "3.8.2", "dist/immutable.js"],
  ["jquery", "3.7.1", "dist/jquery.js", "dist/jquery.min.js"],
  ["knockout", "3.5.1", "build/output/knockout-latest.js"],
  ["leaflet", "1.9.4", "dist/leaflet.js"],
  ["lodash", "4.17.21", "lodash.js", "lodash.min.js"],
  ["marked", "0.3.19", "lib/marked.js"],
  ["moment", "2.29.4", "moment.js", "min/locales.min.js"],
  ["mustache", "4.2.0", "mustache.js"],
  ["papaparse", "5.4.1", "papaparse.js"],
  ["preact", "8.5.3", "dist/preact.min.js"],
  ["punycode", "1.4.1", "punycode.js"],
  ["q", "1.5.1", "q.js"],
  ["react", "16.14.0", "umd/react.development.js"],
  ["underscore", "1.13.6", "underscore-umd.js", "underscore-umd-min.js"],
  ["vue", "2.6.14", "dist/vue.min.js"],
];

// The early errors that the grammar does not check, by acorn's message. acorn is made to read on
// past them, so that one cannot hide a syntax error further on.
const EARLY_ERRORS = [
  ["`return` outside a function", /^'return' outside of function/],
  ["`break` or `continue` with nowhere to go", /^Unsyntactic (break|continue)/],
  ["a label inside one of the same name", /^Label '.*' is already declared/],
  ["assignment to what is not a reference", /^Assigning to rvalue/],
  ["a property defined twice", /^Redefinition of property/],
  ["a function named as its `catch` parameter", /^Identifier '.*' has already been declared/],
  ["an initialiser in `for`-`in`", /^for-in loop variable declaration may not have an init/],
  ["an escape that a name may not hold", /^(Invalid Unicode escape|Escape sequence in keyword)/],
  ["a range out of order in a pattern", /: (Range|numbers) out of order/],
];

// What takes a token's place, or goes before it.
const PIECES = [
  ..."{ } ( ) [ ] . ; , < > <= >= == != === !== + - * % ++ -- << >> >>> & | ^ ! ~ && ||".split(" "),
  ..."? : = += -= *= %= <<= >>= >>>= &= |= ^= / /= => ** ... ` # @ \\ ' \"".split(" "),
  ..."break case catch continue debugger default delete do else finally for function if".split(" "),
  ..."in instanceof new return switch this throw try typeof var void while with".split(" "),
  ..."class const enum let yield get set null true x é \\u0061 0 1. .5 08 017 0x 1e".split(" "),
  ..."'s' /r/g /[/]/ /^\\d/ [] {} () /* */ // /**/ <!-- -->".split(" "),
  ...["\n", "\n", "\n", "\r", "\u2028", "/*\n*/", "\u00a0", " "],
];

const { count, seed, program } = options({
  count: 50000,
  program: "release/ohmic",
  build: "cargo build --release -p ohmic-cli",
});
const { require, modules } = install("acorn", {
  acorn: "8.19.2",
  ...Object.fromEntries(LIBRARIES.map(([name, version]) => [name, version])),
});
const acorn = require("acorn");
const grammar = path.join(root, "grammars/es5.ohm");
const random = new Random(seed);
const tally = new Tally();

/** acorn with the listed early errors noted and not thrown, and with strict mode off. */
class Lenient extends acorn.Parser {
  excused = [];

  raise(position, message) {
    const known = EARLY_ERRORS.find(([, pattern]) => pattern.test(message));
    if (known) this.excused.push(`early error: ${known[0]}`);
    else super.raise(position, message);
  }

  raiseRecoverable(position, message) {
    this.raise(position, message);
  }

  // acorn takes `/=` for an operator even where only an operand can follow: `var a\n/=/.test(b)`.
  parseExprAtom(...args) {
    if (this.type === acorn.tokTypes.assign && this.value === "/=") {
      this.excused.push(
        "fault of acorn: a pattern that starts with `=` after an automatic semicolon",
      );
      this.type = acorn.tokTypes.slash;
      this.pos = this.start + 1;
    }
    return super.parseExprAtom(...args);
  }

  strictDirective() {
    return false;
  }
}

function errorOf(action) {
  try {
    action();
    return null;
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    return error.message;
  }
}

function judge(text, accepted) {
  const error = errorOf(() => acorn.parse(text, { ecmaVersion: 5 }));
  if (accepted === !error) return tally.add(accepted ? "both accept" : "both refuse");
  if (!accepted) return tally.disagree(text, "only acorn accepts it");
  const lenient = new Lenient({ ecmaVersion: 5 }, text);
  const syntaxError = errorOf(() => lenient.parse());
  if (syntaxError) return tally.disagree(text, `only we accept it; acorn says: ${syntaxError}`);
  tally.add(lenient.excused[0] ?? "early error: a rule of strict mode");
}

/** The statements of a program that are short enough to read in a report. */
function statementsOf(text) {
  const statements = [];
  const pending = [acorn.parse(text, { ecmaVersion: 5 })];
  for (let node; (node = pending.pop());) {
    if (/(Statement|Declaration)$/.test(node.type) && node.end - node.start <= 400) {
      statements.push(text.slice(node.start, node.end));
    }
    for (const child of Object.values(node).flat()) if (child?.type) pending.push(child);
  }
  return statements;
}

function damage(text) {
  const tokens = [];
  errorOf(() =>
    acorn.parse(text, { ecmaVersion: 5, onToken: tokens, allowReturnOutsideFunction: true }),
  );
  const { start, end } = random.pick(tokens.slice(0, -1)) ?? { start: 0, end: 0 };
  const token = text.slice(start, end);
  const replacement = random.pick([
    () => "",
    () => `${token} ${token}`,
    () => `\n${token}`,
    () => random.pick(PIECES),
    () => `${random.pick(PIECES)} ${token}`,
    () => random.damage(token, [..."\\/'\"([{)]}*+?|^.-exu089\n"]),
  ])();
  return text.slice(0, start) + replacement + text.slice(end);
}

function compare(texts) {
  const folder = scratchFolder();
  for (let start = 0; start < texts.length; start += 1000) {
    const batch = texts.slice(start, start + 1000);
    const files = batch.map((_, index) => path.join(folder, `${index}.js`));
    files.forEach((file, index) => fs.writeFileSync(file, batch[index]));
    const lines = run(program, ["match", "--format", "json", grammar, ...files]).stdout.split("\n");
    batch.forEach((text, index) => judge(text, JSON.parse(lines[index]).ok));
  }
}

const sources = LIBRARIES.flatMap(([name, , ...files]) =>
  files.map((f) => path.join(modules, name, f)),
);
const whole = run(program, ["match", "--format", "none", grammar, ...sources]);
if (!whole.ok) tally.disagree("a whole library", whole.stdout + whole.stderr);
const pools = sources.map((file) => statementsOf(fs.readFileSync(file, "utf8")));
console.log(`${sources.length} files of ${LIBRARIES.length} libraries, then ${count} snippets`);

const corners = JSON.parse(fs.readFileSync(new URL("es5-corners.json", import.meta.url), "utf8"));
const snippets = Array.from({ length: count }, () => {
  if (random.oneIn(5)) return damage(random.pick(corners));
  // A function and a loop around it make `return`, `break` and `continue` legal.
  return `function f() { for (;;) {\n${damage(random.pick(random.pick(pools)))}\n} }`;
});
compare([...corners, ...snippets]);
tally.print();
