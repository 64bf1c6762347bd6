// Compiles programs with the example `es5_plus`, checks with acorn that the output is ES5, and runs
// it. Each must give the stated result, and so must its source wherever Node.js can run that.
// Real ES5 libraries must come out byte for byte.
//
//     node tests/peers/es5-plus.mjs [--program EXAMPLE]

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import vm from "node:vm";
import { install, options, root, run } from "./support.mjs";

// A program, and the value of its last statement.
const CASES = [
  ["[1, 2].map(x => x * 2)", [2, 4]],
  ["(a => b => (c, d) => { return a + b + c + d })(1)(2)(3, 4)", 10],
  ["(() => ({a: 1}))()", { a: 1 }],
  ["(a => // comment\n  a + 1)(1)", 2],
  ["({n: 1, f: function () { return () => () => this.n }}).f().call({n: 2}).call({n: 3})", 1],
  [
    "({n: 1, f: function () { return () => ({n: 2, g: function () { return this.n }}) }}).f()().g()",
    2,
  ],
  ["(function () { 'use strict'; return (() => this === undefined)() })()", true],
  ["(function () { return (() => (() => arguments[0])(2))(3) })(1)", 1],
  [
    "(function () { return (() => [arguments[0], function () { return (() => arguments[0])() }(2)])() })(1)",
    [1, 2],
  ],
  ["(function () { var arguments$_ = 2; return (() => arguments[0] + arguments$_)() })(1)", 3],
  ["(() => ({arguments: 1}).arguments)()", 1],
  ["var f = () => {}\n[1, 2].length", 2],
  ["var a = 1\nx => x\na", 1],
  ["for (var f = x => x, n = 0; n < 2; n++) ; f(n)", 2],
  ["[2 ** 3 ** 2, 2 * 3 ** 2, (-2) ** 2, 2 ** -1, -(2 ** 2)]", [512, 18, 4, 0.5, -4]],
  ["var a = 2; [++a ** 2, a++ ** 2, a]", [9, 9, 4]],
  ["(function () { return(2)**3 })()", 8],
  ["`a${1 + 1}${`b${'c'}`}${(1, 2)}${3, 4}$ {}`", "a2bc24$ {}"],
  ["`\"'\\`\\${}\\\\\\x41\\u0042\\u{1F600}\\0\\\n1\r\n\u2028`", "\"'`${}\\AB😀\x001\n\u2028"],
  ["`${{toString: () => 's', valueOf: () => 'v'}}`", "s"],
  ["var n = 0, o = {toString: () => 'n' + n}; `${o}${n++}${o}`", "n00n1"],
  ["(function () { `use strict`; return this === undefined })()", false],
  ["[typeof`a`, `ab`.length]", ["string", 2]],
  ['((s, a, b) => [s, s.raw, a, b])`x\\n${1}"${2}`', [["x\n", '"', ""], ["x\\n", '"', ""], 1, 2]],
  ["({n: 1, t: function () { return () => this.n }}).t`a`()", 1],
  ["function t() { return Array } new t``(3).length", 3],
  ["3 |> (x => x + 1) |> String", "4"],
  ["3 |> x => x * 2 |> x => [x]", [6]],
  ["0 || 2 |> Math.sqrt |> Math.floor ? 'yes' : 'no'", "yes"],
  ["var o = {n: 1, add: function (x) { return this.n + x }}\n2 |> o.add", 3],
  ["var log = []; (log.push(1), 0) |> (log.push(2), String); log", [1, 2]],
  [
    "(function () { return arguments[0] |> this.f |> arguments[1] }).call({f: x => -x}, 1, String)",
    "-1",
  ],
  ["var value$_ = x => x + 1; 1 |> value$_", 2],
];

const { program } = options({
  count: 0,
  program: "debug/examples/es5_plus",
  build: "cargo build --example es5_plus",
});
const { require, modules } = install("es5-plus", { acorn: "8.19.2", underscore: "1.13.6" });
const acorn = require("acorn");

function compile(source) {
  const { ok, stdout, stderr } = run(program, [], source);
  assert.ok(ok, stderr);
  assert.doesNotThrow(() => acorn.parse(stdout, { ecmaVersion: 5 }), stdout);
  return stdout;
}

const evaluate = (source) => JSON.parse(JSON.stringify(vm.runInNewContext(source)));

for (const [source, expected] of CASES) {
  const compiled = compile(source);
  assert.deepEqual(evaluate(compiled), expected, `${source}\nbecame\n${compiled}`);
  if (!source.includes("|>")) assert.deepEqual(evaluate(source), expected, source);
}

const demo = compile(fs.readFileSync(path.join(root, "examples/es5_plus/demo.es5plus")));
const printed = run(process.execPath, [], demo).stdout;
assert.equal(printed, "radius 1: 3 cm²\nradius 2: 13 cm²\nradius 10: 314 cm²\n");

for (const file of ["underscore-umd.js", "underscore-umd-min.js"]) {
  const source = fs.readFileSync(path.join(modules, "underscore", file), "utf8");
  assert.ok(compile(source) === source, `${file} changed`);
}
console.log(`${CASES.length} programs and the demo give their results; underscore is unchanged`);
