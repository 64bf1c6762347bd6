// Compares grammars/es5.ohm with acorn at `ecmaVersion: 5`: on whole libraries, on corner cases,
// and on statements from both with one token damaged.
//
//     node tests/peers/acorn.mjs [--count SNIPPETS] [--seed N] [--program OHMIC]

import fs from "node:fs";
import path from "node:path";
import { damage, errorOf, ES5_PIECES, mendSlash } from "./javascript/snippets.mjs";
import { statementsOf, verdicts } from "./javascript/snippets.mjs";
import { install, options, Random, root, run, Tally } from "./support.mjs";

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
const parse = (text, more) => acorn.parse(text, { ecmaVersion: 5, ...more });
const damaged = (text) => damage(text, { random, pieces: ES5_PIECES, parse });

/** acorn with the listed early errors noted and not thrown, and with strict mode off. */
class Lenient extends mendSlash(acorn.Parser) {
  raise(position, message) {
    const known = EARLY_ERRORS.find(([, pattern]) => pattern.test(message));
    if (known) this.excused.push(`early error: ${known[0]}`);
    else super.raise(position, message);
  }

  raiseRecoverable(position, message) {
    this.raise(position, message);
  }

  strictDirective() {
    return false;
  }
}

function judge(text, accepted) {
  const error = errorOf(() => parse(text));
  if (accepted === !error) return tally.add(accepted ? "both accept" : "both refuse");
  if (!accepted) return tally.disagree(text, "only acorn accepts it");
  const lenient = new Lenient({ ecmaVersion: 5 }, text);
  const syntaxError = errorOf(() => lenient.parse());
  if (syntaxError) return tally.disagree(text, `only we accept it; acorn says: ${syntaxError}`);
  tally.add(lenient.excused[0] ?? "early error: a rule of strict mode");
}

const sources = LIBRARIES.flatMap(([name, , ...files]) =>
  files.map((f) => path.join(modules, name, f)),
);
const whole = run(program, ["match", "--format", "none", grammar, ...sources]);
if (!whole.ok) tally.disagree("a whole library", whole.stdout + whole.stderr);
const programs = sources.map((file) => fs.readFileSync(file, "utf8"));
const pools = programs.map((text) => statementsOf(text, parse(text)));
console.log(`${sources.length} files of ${LIBRARIES.length} libraries, then ${count} snippets`);

const corners = JSON.parse(fs.readFileSync(new URL("es5-corners.json", import.meta.url), "utf8"));
const snippets = Array.from({ length: count }, () => {
  if (random.oneIn(5)) return damaged(random.pick(corners));
  // A function and a loop around it make `return`, `break` and `continue` legal.
  return `function f() { for (;;) {\n${damaged(random.pick(random.pick(pools)))}\n} }`;
});
const texts = [...corners, ...snippets];
verdicts(texts, program, [grammar]).forEach((accepted, index) => judge(texts[index], accepted));
tally.print();
