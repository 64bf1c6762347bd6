// The installed tarball: its entry points, its types, its size, and browsers.

import assert from "node:assert/strict";
import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import path from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { ours } from "./projects.js";
import { runNode } from "./support.js";
import { tools } from "./tools.js";

const installed = path.join(ours.modules, "ohmic");

const PROGRAM = `
  const grammar = ohm.grammar('G { Words = word+  word = letter+ }');
  const answer = JSON.stringify([toAST(grammar.match("é 𝒜b")), grammar.match("𝒜 ?").shortMessage]);`;
const ANSWER = '[["é","𝒜b"],"Line 1, col 4: expected end of input or a letter"]';
const imports = (main, extras) =>
  `import * as ohm from "${main}"; import { toAST } from "${extras}";`;
const IMPORTS = imports("ohm-js", "ohm-js/extras");
const REQUIRES = 'const ohm = require("ohm-js"), { toAST } = require("ohm-js/extras");';

function bundled(head, tail, options) {
  const stdin = { contents: head + PROGRAM + tail, resolveDir: ours.folder };
  return tools.require("esbuild").buildSync({ stdin, bundle: true, write: false, ...options })
    .outputFiles[0].text;
}

test("it has no scripts, dependencies or native code, and its module is small", () => {
  const { scripts, dependencies } = ours.require("ohmic/package.json");
  assert.deepEqual([scripts, dependencies], [undefined, undefined]);
  const files = fs.readdirSync(installed, { recursive: true }).filter((file) => file.includes("."));
  assert.deepEqual(
    files.filter((file) => !/\.([cm]?js|ts|json|md)$/.test(file)),
    ["dist/ohmic.wasm"],
  );
  const { length } = gzipSync(fs.readFileSync(path.join(installed, "dist/ohmic.wasm")));
  assert.ok(length <= 400_000, `${length} bytes gzipped`);
});

test("require and import work at once, also mixed, by default, and bundled for Node.js", () => {
  const print = "console.log(answer);";
  const mixed = `import ohm from "ohm-js"; import { createRequire } from "module";
    const { toAST } = createRequire(process.cwd() + "/")("ohm-js/extras");`;
  for (const [type, script] of [
    ["commonjs", REQUIRES + PROGRAM + print],
    ["module", IMPORTS + PROGRAM + print],
    ["module", mixed + PROGRAM + print],
    ["commonjs", bundled(REQUIRES, print, { platform: "node" })],
  ]) {
    assert.equal(runNode(ours, [`--input-type=${type}`], script), `${ANSWER}\n`);
  }
  assert.throws(() => ours.require("ohmic/v18"), /does not support/);
});

test("the declarations check a program, however it finds them", () => {
  const program = fs.readFileSync(new URL("typed.ts", import.meta.url));
  for (const ending of ["ts", "mts"])
    fs.writeFileSync(path.join(ours.folder, `typed.${ending}`), program);
  const tsc = [
    path.join(tools.modules, "typescript/bin/tsc"),
    "--noEmit",
    "--strict",
    "--lib",
    "es2020",
    "--skipDefaultLibCheck",
  ];
  runNode(ours, [...tsc, "--module", "nodenext", "typed.ts", "typed.mts"]);
  runNode(ours, [...tsc, "--module", "commonjs", "typed.ts"]);
});

test("it runs on Chromium's main thread, as it is and bundled", async (context) => {
  const scripts = {
    "/plain.js": `${imports("./browser.mjs", "./extras/browser.mjs")}${PROGRAM}document.title = answer;`,
    "/bundled.js": bundled(IMPORTS, "document.title = answer;", { format: "esm" }),
  };
  for (const file of ["/browser.mjs", "/extras/browser.mjs", "/dist/ohmic.mjs"]) {
    scripts[file] = fs.readFileSync(installed + file);
  }
  const server = http.createServer(({ url }, response) => {
    response.setHeader("content-type", url in scripts ? "text/javascript" : "text/html");
    response.setHeader("content-security-policy", "script-src 'self' 'wasm-unsafe-eval'");
    response.end(scripts[url] ?? `<script type="module" src="${url}.js"></script>`);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  context.after(() => server.close());
  const args = ["gpu", "quic", "background-networking", "component-update", "sync"].map(
    (name) => `--disable-${name}`,
  );
  const browser = await tools
    .require("playwright-core")
    .chromium.launch({ executablePath: process.env.CHROMIUM, args });
  context.after(() => browser.close());
  const [page, errors] = [await browser.newPage(), []];
  page.on("pageerror", (error) => errors.push(error.message));
  for (const name of ["plain", "bundled"]) {
    await page.goto(`http://127.0.0.1:${server.address().port}/${name}`);
    assert.deepEqual([await page.title(), errors], [ANSWER, []]);
  }
});
