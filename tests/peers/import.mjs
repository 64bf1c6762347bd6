// Holds imported grammars against PEG.js, Peggy and Canopy: the same verdict on every input.
//
//     node tests/peers/import.mjs [--seed N] [--count N] [--program target/debug/ohmic]
//
// Each published grammar gets its real inputs and `count` damaged ones. Random grammars then cover
// the rest of each notation, and the predicates that are translated.

import fs from "node:fs";
import path from "node:path";
import { randomGrammar } from "./import/random-grammar.mjs";
import { randomPredicates } from "./import/random-predicates.mjs";
import { Random, Tally, install, options, run, scratchFolder } from "./support.mjs";

const { seed, count, program } = options({
  count: 2000,
  program: "release/ohmic",
  build: "cargo build --release -p ohmic-cli",
});
const { require, modules } = install("import", {
  canopy: "0.4.1",
  "firebase-json": "0.4.0",
  handlebars: "4.7.8",
  jquery: "3.7.1",
  "normalize.css": "8.0.1",
  peggy: "5.1.0",
  pegjs: "0.10.0",
});
const random = new Random(seed);
const tally = new Tally();
const folder = scratchFolder();
const read = (file) => fs.readFileSync(path.join(modules, file), "utf8");

/** Each tool turns a grammar into a function that throws on a text outside its language. */
const tools = {
  pegjs: (grammar) => require("pegjs").generate(grammar, { cache: true }).parse,
  peggy: (grammar) => require("peggy").generate(grammar, { cache: true }).parse,
  canopy(grammar) {
    const canopy = require("canopy");
    const [code] = canopy.compile(grammar, canopy.builders.javascript.create("parser")).values();
    const exports = {};
    new Function("exports", "require", code)(exports, require);
    const actions = new Proxy({}, { get: () => () => ({}) });
    return (text) => exports.parse(text, { actions });
  },
};

function verdict(parse, input) {
  try {
    parse(input);
    return "accepted";
  } catch (error) {
    if (error.name !== "SyntaxError") throw error;
    // Only `error()` in an action gives no expectations. The importer warns of those.
    return error.expected === null ? "refused by an action" : "refused";
  }
}

/** Imports a grammar, and says for each input whether the result matches it. */
function imported(file, inputs) {
  const grammar = path.join(folder, "imported.ohm");
  const { stdout, stderr } = run(program, ["import", file]);
  fs.writeFileSync(grammar, stdout);
  const matches = [];
  for (let start = 0; start < inputs.length; start += 1000) {
    const files = inputs.slice(start, start + 1000).map((input, index) => {
      const name = path.join(folder, `${index}.input`);
      fs.writeFileSync(name, input);
      return name;
    });
    const failures = run(program, ["match", "--format", "none", grammar, ...files]).stderr;
    const refused = new Set(failures.match(/\d+\.input(?=:\d)/g));
    matches.push(...files.map((name) => !refused.has(path.basename(name))));
  }
  return { matches, warnings: stderr };
}

function compare(name, tool, file, inputs, describe = () => name) {
  const parse = tools[tool](fs.readFileSync(file, "utf8"));
  const { matches, warnings } = imported(file, inputs);
  const seen = new Set();
  inputs.forEach((input, index) => {
    const theirs = verdict(parse, input);
    const agrees =
      theirs === "refused by an action"
        ? warnings.includes("rejecting-action")
        : matches[index] === (theirs === "accepted");
    seen.add(theirs);
    if (agrees) tally.add(`${name}: ${theirs}`);
    else tally.disagree(input, `${theirs} by ${tool} alone: ${describe(input)}`);
  });
  if (!seen.has("accepted") || !seen.has("refused")) throw new Error(`${name}: one-sided inputs`);
  return warnings;
}

function comparePublished(file, tool, real, pieces) {
  const short = real.filter((text) => text.length < 3000);
  const damage = () => random.damage(random.pick(short), [...pieces, "é", "😀", "\n", " "]);
  const inputs = [...real, ...Array.from({ length: count }, damage)];
  compare(path.basename(file), tool, path.join(modules, file), inputs);
}

function sum(depth) {
  const space = () => random.pick(["", "", " ", "\n\t"]);
  const factor = () =>
    depth > 0 && random.oneIn(3) ? `(${space()}${sum(depth - 1)})` : String(random.below(1000));
  const rest = random.some(0, 3, () => space() + random.pick([..."+-*/"]) + space() + factor());
  return factor() + rest.join("");
}

const manifests = ["canopy", "firebase-json", "jquery", "peggy", "pegjs"].map((name) =>
  read(`${name}/package.json`),
);
const json = [...manifests, '[-0.5e+3, 1E2, true, null, {"a": "\\u00e9\\n😀", "b": []}]', '""'];
const commented = ['// rules\n{"a": [1,], /* b */ "b": "two\nlines",}', '{"a": 1, "a": 2}'];
const jsonPieces = [...'{}[]:,"\\/*-+.0eEu\t\0', "//", "null"];
const normalize = read("normalize.css/normalize.css");
const css = [
  ...normalize.split(/(?<=^\})/m),
  normalize,
  '@charset "utf-8"; @IMPORT url( a.css ) print, tv; <!-- @page :first { top: 1IN -2.5e1px } -->',
  "@media tv { a > b.c#d[e|='f'] + *:not(g) { h: rgb(1, 2%, 3\\64 eg) #fff/2kHz ! important } }",
];
const jquerySources = fs
  .readdirSync(path.join(modules, "jquery/src"), { recursive: true })
  .filter((file) => file.endsWith(".js"))
  .sort()
  .map((file) => read(`jquery/src/${file}`));
const metaGrammar = read("canopy/lib/meta_grammar.peg");
const canopyGrammars = [
  metaGrammar,
  ...metaGrammar.split("\n\n").map((rules) => `grammar Part\n${rules}`),
  ...random.some(20, 20, () => randomGrammar(random, "canopy", 2).text),
];

const examples = "pegjs/examples";
const sums = random.some(50, 50, () => sum(3));
comparePublished(`${examples}/arithmetics.pegjs`, "pegjs", sums, [..."()+-*/.0x"]);
comparePublished(`${examples}/json.pegjs`, "pegjs", json, jsonPieces);
comparePublished(`${examples}/css.pegjs`, "pegjs", css, [..."{}()[];:,.#@!\\\"'-%0aU\f", "/*"]);
comparePublished(`${examples}/javascript.pegjs`, "pegjs", jquerySources, [
  ..."{}()[];:,.?=+-!<&/\\\"'0$\u2028",
  ...["/*", "//", " in ", " new ", " var ", "\\u0041"],
]);
const firebase = "firebase-json/src/firebase-json.pegjs";
comparePublished(firebase, "pegjs", [...json, ...commented], jsonPieces);
comparePublished("canopy/lib/meta_grammar.peg", "canopy", canopyGrammars, [
  ..."()[]{}<>/\\\"'`@%#:.,?*!^0a",
  "<-",
]);

const javascript = path.join(folder, "javascript.ohm");
const original = path.join(modules, examples, "javascript.pegjs");
fs.writeFileSync(javascript, run(program, ["import", original]).stdout);
const jquery = path.join(modules, "jquery/dist/jquery.js");
const whole = run(program, ["match", "--format", "none", javascript, jquery]);
if (whole.ok) tally.add("javascript.pegjs: matches jquery.js");
else tally.disagree("jquery.js", whole.stderr);

for (let round = 0; round < count / 50; round++) {
  for (const dialect of ["pegjs", "peggy", "unicode", "canopy"]) {
    const { text, inputs, describe } = randomGrammar(random, dialect, 40);
    const file = path.join(folder, "random");
    const tool = dialect === "unicode" ? "peggy" : dialect;
    fs.writeFileSync(file, text);
    compare(`random grammars for ${tool}`, tool, file, inputs, describe);
  }
  const { text, inputs, describe } = randomPredicates(random, 40);
  const file = path.join(folder, "predicates");
  fs.writeFileSync(file, text);
  const warnings = compare("random predicates for peggy", "peggy", file, inputs, describe);
  if (warnings.includes("warning[")) tally.disagree("a predicate was not translated", warnings);
}
tally.print();
