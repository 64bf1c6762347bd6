// Published programs that depend on ohm-js, with the package in its place.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { Random, scratchFolder } from "../../../tests/peers/support.mjs";
import { ours, theirs } from "./projects.js";
import { outcome, runNode } from "./support.js";
import { tools } from "./tools.js";

test("every dependent gets the package", () => {
  for (const name of [
    "@usebruno/lang",
    "@shopify/liquid-html-parser",
    "@ton-community/tlb-parser",
  ]) {
    const found = ours.require.resolve("ohm-js", { paths: [path.join(ours.modules, name)] });
    assert.equal(ours.require(found).ohmicVersion, ours.require("ohmic/package.json").version);
  }
});

/** The names of the specs in `files` that pass, and the files that have one that does not. */
function brunoSpecs(project, files) {
  // Jest looks for no specs inside node_modules.
  const rootDir = path.join(project.folder, "bruno");
  fs.cpSync(path.join(project.modules, "@usebruno/lang"), rootDir, { recursive: true });
  const config = JSON.stringify({ rootDir, transform: {}, cacheDirectory: scratchFolder() });
  const jest = path.join(tools.modules, "jest/bin/jest.js");
  const args = [jest, "--config", config, "--json", "--silent", "--runInBand", ...files];
  const report = JSON.parse(
    spawnSync(process.execPath, args, { encoding: "utf8", maxBuffer: 1 << 28 }).stdout,
  );
  const fileOf = ({ name }) => path.relative(rootDir, name);
  const passed = report.testResults.flatMap((suite) =>
    suite.assertionResults
      .filter(({ status }) => status === "passed")
      .map(({ fullName }) => `${fileOf(suite)}: ${fullName}`),
  );
  return {
    passed,
    failing: report.testResults.filter(({ status }) => status !== "passed").map(fileOf),
  };
}

test("Bruno's specs pass wherever they pass with ohm-js", () => {
  const { passed, failing } = brunoSpecs(ours, []);
  assert.ok(passed.length > 300, `only ${passed.length} passed`);
  const missed =
    failing.length > 0
      ? brunoSpecs(theirs, failing).passed.filter((name) => !passed.includes(name))
      : [];
  assert.deepEqual(missed, []);
  console.log(
    `${passed.length} of Bruno's specs pass; files that fail with ohm-js too: ${failing.length}`,
  );
});

/** Compares a parser on a text, and on damaged copies, whose errors must be the same too. */
function compare(name, parse, text, count) {
  const random = new Random(1);
  const inputs = [
    text,
    ...random.some(count, count, () => random.damage(text, ["{", "%", "<", '"', " ", "é"])),
  ];
  const [actual, expected] = [ours, theirs].map(({ require }) =>
    inputs.map((input) => outcome(() => parse(require(name), input))),
  );
  assert.ok("value" in expected[0] && expected.some((one) => "message" in one));
  expected.forEach((one, index) => assert.deepEqual(actual[index], one));
}

test("Shopify's Liquid parser", () => {
  const page = `<ul class="a {{ b | upcase }}">{% for item in list limit: 2 -%}
    <li data-é='😀'>{{ item.title | default: "x", y: 1 }}<br></li>{% else %}<!-- none -->{% endfor %}</ul>
    {% liquid\n assign n = (1..3)\n if n contains 2 and m\n echo n[0]\n endif\n %}{% raw %}{{{% endraw %}`;
  const withoutCycles = (key, value) =>
    ["source", "parentNode", "prev", "next"].includes(key) ? undefined : value;
  for (const mode of ["strict", "tolerant"]) {
    const parse = (liquid, input) =>
      JSON.stringify(liquid.toLiquidHtmlAST(input, { mode }), withoutCycles);
    compare("@shopify/liquid-html-parser", parse, page, 20);
  }
});

test("the TL-B parser", () => {
  const schema =
    "none$0 {X:Type} = Maybe X;\npair#3f {n:#} {n <= 8} a:(## n) b:^[c:uint8] = Pair (n + 1); // é\n";
  const parse = (tlb, input) => {
    const result = tlb.parse(input);
    if (result.failed()) throw new Error(result.message);
    return JSON.stringify(tlb.ast(input), (key, value) => (key === "parent" ? undefined : value));
  };
  compare("@ton-community/tlb-parser", parse, schema, 5);
});

test("Ohm's command generates the same bundle and types, and the bundle loads", () => {
  const grammars =
    'A { Sum = Sum "+" n -- plus\n | n  n (a number) = digit+ ("." digit+)? }\nB <: A { Sum += ListOf<n, "-"> }';
  const [actual, expected] = [ours, theirs].map((project) => {
    const file = path.join(project.folder, "sums.ohm");
    fs.writeFileSync(file, grammars);
    runNode(project, [
      "node_modules/@ohm-js/cli/index.js",
      "generateBundles",
      "--withTypes",
      "sums.ohm",
    ]);
    return ["js", "d.ts"].map((ending) => fs.readFileSync(`${file}-bundle.${ending}`, "utf8"));
  });
  assert.deepEqual(actual, expected);
  const { A, B } = ours.require("./sums.ohm-bundle.js");
  assert.deepEqual(
    [A.match("1-2").succeeded(), B.match("1-2").succeeded(), B.superGrammar === A],
    [false, true, true],
  );
});
