// @ts-check
// Lays out the package around a built module, and packs it. `build` runs this.
//
//     node pack.mjs MODULE.wasm OUTPUT_FOLDER

import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { install, root } from "../../tests/peers/support.mjs";

const here = fileURLToPath(new URL(".", import.meta.url));
const [modulePath, output] = process.argv.slice(2).map((argument) => path.resolve(argument));
const folder = path.join(output, "package");
const tools = install("package-build", { binaryen: "123.0.0", esbuild: "0.25.12" });
const esbuild = tools.require("esbuild");

const read = (/** @type {string} */ file) => fs.readFileSync(path.join(root, file), "utf8");
const version = /^version = "(.*)"/m.exec(read("Cargo.toml"))?.[1];
const wasm = shrunk(modulePath);

/**
 * The module after Binaryen, which takes 4% off. Its higher levels take minutes.
 * @param {string} file
 */
function shrunk(file) {
  const result = `${file}.shrunk`;
  if (!fs.existsSync(result) || fs.statSync(result).mtimeMs < fs.statSync(file).mtimeMs) {
    // What Rust uses by default. Stripping has removed the module's own list.
    const features =
      "bulk-memory multivalue mutable-globals nontrapping-float-to-int reference-types sign-ext";
    const flags = features.split(" ").map((feature) => `--enable-${feature}`);
    const program = path.join(tools.modules, "binaryen/bin/wasm-opt");
    execFileSync(process.execPath, [program, ...flags, "-O1", file, "-o", result], {
      stdio: "inherit",
    });
  }
  return fs.readFileSync(result);
}

/**
 * @param {string} file
 * @param {string | Buffer} contents
 */
function write(file, contents) {
  fs.mkdirSync(path.dirname(path.join(folder, file)), { recursive: true });
  fs.writeFileSync(path.join(folder, file), contents);
}

/**
 * One script with all the code, so that the entry points share one engine.
 * @param {string} file
 * @param {"node" | "embedded"} platform
 */
function bundle(file, platform) {
  const constants = {
    MODULE_IN_BASE64: wasm.toString("base64"),
    OHM_GRAMMAR: read("grammars/ohm.ohm"),
    PACKAGE_VERSION: version,
  };
  const resolved = { path: path.join(here, `js/platform/${platform}.js`) };
  return esbuild.build({
    entryPoints: [path.join(here, "js/index.js")],
    outfile: path.join(folder, file),
    absWorkingDir: here,
    bundle: true,
    charset: "utf8",
    // Inlines the constants of the tree's layout, and leaves the names readable in a stack trace.
    minifySyntax: true,
    target: "es2020",
    ...(platform === "node" ? { platform: "node", format: "cjs" } : { format: "esm" }),
    define: Object.fromEntries(
      Object.entries(constants).map(([key, value]) => [key, JSON.stringify(value)]),
    ),
    plugins: [
      {
        name: "platform",
        setup: (/** @type {any} */ build) =>
          build.onResolve({ filter: /^#platform$/ }, () => resolved),
      },
    ],
  });
}

/**
 * Writes the files of one entry point, and gives its conditions for the manifest.
 * @param {string} place Its folder.
 * @param {string} part What it exports of the bundle, as an expression over `all`.
 * @param {object} exported
 * @param {string} types
 */
function entryPoint(place, part, exported, types) {
  const dist = place === "." ? "./dist" : "../dist";
  const named = `export const { ${Object.keys(exported).join(", ")} } = api;\nexport default api;\n`;
  // Programs for version 16 import a default, which compilers look for in two ways.
  write(
    `${place}/index.js`,
    `"use strict";\nconst all = require("${dist}/ohmic.cjs");\nObject.assign(exports, ${part});\n` +
      "Object.defineProperties(exports, { __esModule: { value: true }, default: { value: exports } });\n",
  );
  write(`${place}/index.mjs`, `import api from "./index.js";\n${named}`);
  write(
    `${place}/browser.mjs`,
    `import * as all from "${dist}/ohmic.mjs";\nconst api = ${part};\n${named}`,
  );
  write(`${place}/index.d.ts`, read(`crates/javascript/types/${types}`));
  return {
    types: `${place}/index.d.ts`,
    // Bundlers know this condition. They would leave the .wasm file behind.
    module: `${place}/browser.mjs`,
    require: `${place}/index.js`,
    node: `${place}/index.mjs`,
    default: `${place}/browser.mjs`,
  };
}

fs.rmSync(output, { recursive: true, force: true });
write("dist/ohmic.wasm", wasm);
await Promise.all([bundle("dist/ohmic.cjs", "node"), bundle("dist/ohmic.mjs", "embedded")]);
const all = createRequire(import.meta.url)(path.join(folder, "dist/ohmic.cjs"));
write(
  "v18.js",
  'throw new Error("Ohmic does not support the preview of version 18: it has the API of 17");\n',
);
write("README.md", read("crates/javascript/README.md"));
// Its links lead to pages that are not in the package.
write("MANUAL.md", read("docs/npm.md").replace(/\[([^\]]+)\]\([\w-]+\.md[^)]*\)/g, "$1"));
write("LICENSE", read("LICENSE"));
write("LICENSE-UNICODE", read("crates/grammar/LICENSE-UNICODE"));
const manifest = {
  name: "ohmic",
  version,
  description: "A fast implementation of the Ohm parsing toolkit, with the API of ohm-js",
  keywords: ["parser", "peg", "ohm", "ohm-js", "grammar", "webassembly"],
  license: "MIT AND Unicode-3.0",
  type: "commonjs",
  main: "./index.js",
  module: "./browser.mjs",
  types: "./index.d.ts",
  exports: {
    ".": entryPoint(".", "all", all, "index.d.ts"),
    "./extras": entryPoint("./extras", "all.extras", all.extras, "extras/index.d.ts"),
    "./v18": "./v18.js",
    "./package.json": "./package.json",
  },
  engines: { node: ">=20" },
};
write("package.json", `${JSON.stringify(manifest, null, 2)}\n`);
execFileSync("npm", ["pack", "--silent", "--pack-destination", output], { cwd: folder });
const size = Math.ceil(gzipSync(wasm).length / 1000);
console.log(`${path.join(output, `ohmic-${version}.tgz`)}: the module is ${size} KB gzipped`);
