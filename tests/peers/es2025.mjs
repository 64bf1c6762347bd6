// Compares grammars/es2025.ohm, grammars/jsx.ohm and the example `estree` with acorn: on npm
// packages, on test262-parser-tests, on corner cases, and on statements with one token damaged.
// What acorn accepts must give its ESTree. What it refuses must be refused, or have only errors
// that docs/javascript.md lists.
//
//     node tests/peers/es2025.mjs [--count SNIPPETS] [--seed N] [--program ESTREE]

import fs from "node:fs";
import path from "node:path";
import { excuser } from "./javascript/early-errors.mjs";
import { damage, errorOf, ES5_PIECES, linesFor } from "./javascript/snippets.mjs";
import { statementsOf, verdicts } from "./javascript/snippets.mjs";
import { install, options, Random, root, Tally, target } from "./support.mjs";

// A name, a version, and files or folders. Each is read as a module if it is no valid script.
const PACKAGES = [
  ["alpinejs", "3.17.6", "src", "dist/cdn.min.js"],
  ["chalk", "5.6.2", "source"],
  ["chart.js", "4.6.3", "dist/chart.umd.min.js"],
  ["commander", "14.0.3", "lib"],
  ["eslint-scope", "9.1.3", "lib"],
  ["hono", "4.13.27", "dist/middleware", "dist/utils"],
  ["htmx.org", "4.0.1", "dist/htmx.js", "dist/htmax.min.js"],
  ["immer", "11.2.15", "dist/immer.mjs", "dist/immer.production.mjs"],
  ["jose", "6.3.1", "dist"],
  ["ky", "1.14.3", "distribution"],
  ["lit-html", "3.3.3", "development", "lit-html.js"],
  ["lru-cache", "11.6.2", "dist/esm/index.js", "dist/commonjs/index.min.js"],
  ["luxon", "3.7.2", "src"],
  ["magic-string", "1.5.1", "dist"],
  ["marked", "18.4.2", "bin", "lib/marked.esm.js"],
  ["minimatch", "11.0.18", "dist/commonjs"],
  ["p-queue", "9.3.5", "dist"],
  ["preact", "11.3.0", "src"],
  ["prettier", "3.10.3", "bin", "plugins/babel.mjs", "plugins/markdown.js"],
  ["svelte", "5.61.1", "src/internal/client"],
  ["undici", "7.30.5", "lib/web"],
  ["vue", "3.5.48", "dist/vue.global.prod.js"],
  ["yaml", "2.9.1", "dist"],
  ["zod", "4.6.7", "v4/core"],
];

const PIECES = [
  ...ES5_PIECES,
  ..."async await yield of as from static let import export default extends super".split(" "),
  ..."=> ... ?. ?? **= &&= ??= #a 1n 1_0 0b1 \\u{61} `a` `${ ${ /a/v = , ( ) [ ] { } *".split(" "),
];

const { count, seed, program } = options({
  count: 20000,
  program: "debug/examples/estree",
  build: "cargo build --examples",
});
const { require, modules } = install("es2025", {
  acorn: "8.19.2",
  "acorn-jsx": "5.3.2",
  "test262-parser-tests": "0.0.5",
  ...Object.fromEntries(PACKAGES.map(([name, version]) => [name, version])),
});
const { Parser } = require("acorn");
const random = new Random(seed);
const tally = new Tally();

/** One of our grammars with a start rule, and the acorn that reads the same language. */
class Language {
  constructor(grammar, sourceType) {
    const isJsx = grammar === "JSX";
    const isModule = sourceType === "module";
    const file = path.join(root, "grammars", isJsx ? "jsx.ohm" : "es2025.ohm");
    this.Parser = isJsx ? Parser.extend(require("acorn-jsx")()) : Parser;
    this.options = { ecmaVersion: isJsx ? 2025 : Number(grammar.slice(2)), sourceType };
    this.excuse = excuser(this.Parser, this.options);
    this.matchArguments = [file, "--grammar", grammar, "--rule", isModule ? "Module" : "Program"];
    this.estreeArguments = ["--grammar", grammar, ...(isModule ? ["--module"] : [])];
  }

  parse = (text, more) => this.Parser.parse(text, { ...this.options, ...more });

  errorIn = (text) => errorOf(() => this.parse(text));

  damage = (text) => damage(text, { random, pieces: PIECES, parse: this.parse });

  compare(group, texts) {
    const errors = texts.map(this.errorIn);
    const valid = texts.filter((_, index) => !errors[index]);
    linesFor(valid, program, this.estreeArguments).forEach((line, index) => {
      const text = valid[index];
      const ours = JSON.parse(line || "null");
      // acorn knows a letter of a later Unicode, which this file takes for an invalid character.
      if (!ours && group === "test262 fail") return tally.add(`${group}: only we refuse`);
      const theirs = this.parse(text, { ecmaVersion: 2025 });
      if (!ours && group === "damaged" && meetsLimit(text, theirs)) {
        return tally.add(`${group}: only we refuse, as the manual says`);
      }
      const found = ours ? difference(ours, theirs, "") : "only acorn accepts it";
      if (found) tally.disagree(text.slice(0, 400), `${group}: ${found}`);
      else tally.add(`${group}: the same ESTree`);
    });

    const invalid = texts.filter((_, index) => errors[index]);
    const ohmic = path.join(target, "release/ohmic");
    verdicts(invalid, ohmic, this.matchArguments).forEach((isAccepted, index) => {
      const text = invalid[index];
      const excuse = isAccepted && this.excuse(text);
      if (excuse) tally.add(`what was listed: ${excuse}`);
      if (!isAccepted) tally.add(`${group}: both refuse`);
      else if (excuse) tally.add(`${group}: a listed error`);
      else tally.disagree(text, `${group}: only we accept it; acorn says: ${this.errorIn(text)}`);
    });
  }
}

/** Where two trees first differ, positions aside, or null. */
function difference(ours, theirs, place) {
  // The values that JSON cannot hold.
  const isOpaque = theirs instanceof RegExp || typeof theirs === "bigint" || theirs === Infinity;
  if (!ours || !theirs || typeof ours !== "object" || typeof theirs !== "object" || isOpaque) {
    if (ours === (isOpaque ? null : theirs)) return null;
    return `${place} is ${JSON.stringify(ours)?.slice(0, 80)}, not ${theirs?.type ?? theirs}`;
  }
  if (Array.isArray(ours) !== Array.isArray(theirs)) return `${place} is an array in only one`;
  for (const key of new Set([...Object.keys(ours), ...Object.keys(theirs)])) {
    if (key === "start" || key === "end") continue;
    // acorn-jsx takes text such as `1n` for a big integer too.
    if (key === "bigint" && theirs.type === "JSXText") continue;
    const found = difference(ours[key], theirs[key], `${place}.${key}`);
    if (found) return found;
  }
  return null;
}

/** Whether acorn's tree has one of the two valid things that the manual says may be refused. */
function meetsLimit(text, node) {
  if (!node || typeof node !== "object") return false;
  const spelling = ({ name }) => text.slice(name.start, name.end);
  const { openingElement: opening, closingElement: closing } = node;
  if (closing && spelling(opening) !== spelling(closing)) return true;
  const isName = node.type === "Identifier";
  if (isName && /^((yield|await) *\/|await\n)/.test(text.slice(node.start))) return true;
  return Object.values(node).some((child) => meetsLimit(text, child));
}

function filesIn(place) {
  if (!fs.statSync(place).isDirectory()) return [place];
  const all = fs.readdirSync(place, { recursive: true });
  const names = all.filter((name) => /\.[cm]?js$/.test(name));
  if (names.length === 0) throw new Error(`${place} has no JavaScript`);
  return names.sort().map((name) => path.join(place, name));
}

const read = (file) => fs.readFileSync(file, "utf8");
const script = new Language("ES2025", "script");
const module = new Language("ES2025", "module");

const sources = PACKAGES.flatMap(([name, , ...places]) =>
  places.flatMap((place) => filesIn(path.join(modules, name, place)).map(read)),
);
const scripts = sources.filter((text) => !script.errorIn(text));
const others = sources.filter((text) => !scripts.includes(text));
const megabytes = (Buffer.byteLength(sources.join("")) / 1e6).toFixed(1);
console.log(`${sources.length} files of ${PACKAGES.length} packages, ${megabytes} MB`);
script.compare("packages, scripts", scripts);
module.compare("packages, modules", others);

const suite = {};
for (const folder of ["pass", "fail", "early"]) {
  const files = filesIn(path.join(modules, "test262-parser-tests", folder));
  const texts = (isModule) => files.filter((f) => f.endsWith(".module.js") === isModule).map(read);
  suite[folder] = { scripts: texts(false), modules: texts(true) };
  script.compare(`test262 ${folder}`, suite[folder].scripts);
  module.compare(`test262 ${folder}`, suite[folder].modules);
}

const corners = JSON.parse(read(new URL("es2025-corners.json", import.meta.url)));
const jsx = new Language("JSX", "module");
for (const [language, texts] of [
  [script, corners.scripts],
  [module, corners.modules],
  [jsx, corners.jsx],
]) {
  for (const text of texts.filter(language.errorIn)) tally.disagree(text, language.errorIn(text));
  language.compare("corners", texts);
}

// Each earlier edition must refuse what came later, so it gets the corners one statement at a time.
const cut = (language, texts) => texts.flatMap((text) => statementsOf(text, language.parse(text)));
const short = {
  script: cut(script, corners.scripts),
  module: cut(module, corners.modules),
  jsx: cut(jsx, corners.jsx),
};
for (const edition of ["ES2015", "ES2017", "ES2020", "ES2022"]) {
  for (const kind of ["script", "module"]) {
    new Language(edition, kind).compare("earlier editions", short[kind]);
  }
}

const fromPackages = cut(script, scripts.slice(0, 20));
for (const [language, share, pools] of [
  [script, 0.7, [short.script, short.script, suite.pass.scripts, fromPackages]],
  [module, 0.15, [short.module, suite.pass.modules]],
  [jsx, 0.15, [short.jsx]],
]) {
  const damaged = () => language.damage(random.pick(random.pick(pools)));
  language.compare("damaged", Array.from({ length: count * share }, damaged));
}
tally.print();
