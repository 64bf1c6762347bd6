// @ts-check
// Measures the built package beside ohm-js, and prints a table in Markdown.
//
//     node crates/javascript/bench.mjs [--json GRAMMAR] [--es5 GRAMMAR] [--only PATTERN] [--seconds N]

import assert from "node:assert";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { parseArgs } from "node:util";
import { gzipSync } from "node:zlib";
import { install, root } from "../../tests/peers/support.mjs";
import { ours, theirs } from "./tests/projects.js";

/** @typedef {typeof ours} Project */

const { values: options } = parseArgs({
  options: {
    json: { type: "string", default: path.join(root, "grammars/json.ohm") },
    es5: { type: "string", default: path.join(root, "grammars/es5.ohm") },
    only: { type: "string", default: "" },
    seconds: { type: "string", default: "2" },
  },
});

const samples = install("javascript-samples", {
  jquery: "3.7.1",
  "mime-db": "1.54.0",
  "world-atlas": "2.0.2",
});
const read = (/** @type {string[]} */ ...parts) => fs.readFileSync(path.resolve(...parts), "utf8");
const FILES = [
  ["mime-db/db.json", options.json],
  ["world-atlas/countries-110m.json", options.json],
  ["jquery/dist/jquery.js", options.es5],
];

/**
 * The processor's best time in milliseconds, of at least two runs. That includes the threads that
 * collect garbage and compile, and leaves out other programs.
 * @param {() => unknown} work
 */
function best(work) {
  const now = () => (process.cpuUsage().user + process.cpuUsage().system) / 1000;
  let least = Infinity;
  for (let runs = 0, spent = 0; runs < 2 || spent < Number(options.seconds) * 1000; runs++) {
    const start = now();
    work();
    const time = now() - start;
    [least, spent] = [Math.min(least, time), spent + time];
  }
  return least;
}

/**
 * @param {string} name
 * @param {(project: Project) => { time: number, answer: unknown }} measure
 */
function row(name, measure) {
  if (!new RegExp(options.only).test(name)) return;
  const [fast, slow] = [measure(ours), measure(theirs)];
  if (JSON.stringify(fast.answer) !== JSON.stringify(slow.answer))
    throw new Error(`${name}: the answers differ`);
  const cells = [
    `${slow.time.toFixed(0)} ms`,
    `${fast.time.toFixed(1)} ms`,
    (slow.time / fast.time).toFixed(1),
  ];
  console.log(`| ${name} | ${cells.join(" | ")} |`);
}

/** @param {() => unknown} work */
function timed(work) {
  let answer;
  return { time: best(() => (answer = work())), answer };
}

/**
 * @param {Project} project
 * @param {string} file
 * @returns {any}
 */
function lastGrammar(project, file) {
  return Object.values(project.require("ohm-js").grammars(read(file))).at(-1);
}

/** A request with many headers and a long body, as Bruno saves it. */
function brunoFile() {
  const headers = Array.from(
    { length: 2000 },
    (_, index) => `  x-header-${index}: {{value}} ${index}`,
  );
  const body = read(samples.modules, "mime-db/db.json").trimEnd().replace(/^/gm, "  ");
  return `meta {\n  name: large\n}\n\nheaders {\n${headers.join("\n")}\n}\n\nbody:json {\n${body}\n}\n`;
}

console.log("| Work | ohm-js | Ohmic | Times as fast |\n|---|---|---|---|");

for (const [file, grammarFile] of FILES) {
  const input = read(samples.modules, file);
  const name = `${path.basename(file)}, ${Math.round(input.length / 1000)} KB`;
  row(`\`match\`: ${name}`, (project) => {
    const grammar = lastGrammar(project, grammarFile);
    return timed(() => assert.ok(grammar.match(input).succeeded()));
  });
  row(`\`match\` and an operation: ${name}`, (project) => {
    const grammar = lastGrammar(project, grammarFile);
    /** @param {any[]} children */
    const sum = (...children) => children.reduce((total, child) => total + child.size(), 1);
    const semantics = grammar.createSemantics().addOperation("size", {
      _nonterminal: sum,
      _iter: sum,
      _terminal() {
        return this.sourceString.length;
      },
    });
    return timed(() => semantics(grammar.match(input)).size());
  });
}

const request = brunoFile();
row(`Bruno's parser: a request of ${Math.round(request.length / 1000)} KB`, (project) => {
  const { bruToJsonV2 } = project.require("@usebruno/lang");
  return timed(() => bruToJsonV2(request));
});

for (const [name, after] of [
  ["loading the package and ES5", ""],
  ["the same, and a first match", '.match("f(1);")'],
]) {
  row(`${name}, in a new process`, ({ folder }) => {
    const script = `const now = () => process.cpuUsage().user + process.cpuUsage().system, start = now();
      Object.values(require("ohm-js").grammars(fs.readFileSync(process.argv[1], "utf8"))).at(-1)${after};
      (now() - start) / 1000`;
    const run = () =>
      Number(
        execFileSync(process.execPath, ["-p", script, path.resolve(options.es5)], { cwd: folder }),
      );
    return { time: Math.min(...Array.from({ length: 5 }, run)), answer: null };
  });
}

const wasm = fs.readFileSync(path.join(ours.modules, "ohmic/dist/ohmic.wasm"));
console.log(`\nThe module is ${Math.ceil(gzipSync(wasm).length / 1000)} KB gzipped.`);
