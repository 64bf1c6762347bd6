// Two npm projects with the same dependents of ohm-js: `theirs` has ohm-js, and `ours`, outside the
// checkout, has the packed tarball in its place. Run as a script, this installs both.

import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import fs from "node:fs";
import { createRequire } from "node:module";
import os from "node:os";
import path from "node:path";
import { install, root } from "../../../tests/peers/support.mjs";

const DEPENDENTS = {
  "@ohm-js/cli": "2.0.1",
  "@shopify/liquid-html-parser": "2.8.0",
  "@ton-community/tlb-parser": "0.1.5",
  "@usebruno/lang": "0.41.0",
};

const packed = path.resolve(root, process.env.CARGO_TARGET_DIR ?? "target", "npm-package");
const tarballName =
  fs.existsSync(packed) && fs.readdirSync(packed).find((file) => file.endsWith(".tgz"));
if (!tarballName) throw new Error("there is no package: run crates/javascript/build");
const tarball = path.join(packed, tarballName);

function project(folder) {
  const require = createRequire(path.join(folder, "package.json"));
  return { folder, require, modules: path.join(folder, "node_modules") };
}

function installTheirs() {
  const { modules } = install("javascript-peer", { ...DEPENDENTS, "ohm-js": "17.5.0" });
  // Bruno asks for version 16, and works with 17.
  fs.rmSync(path.join(modules, "@usebruno/lang/node_modules/ohm-js"), {
    recursive: true,
    force: true,
  });
  return project(path.dirname(modules));
}

function installOurs() {
  const digest = (data) => createHash("sha256").update(data).digest("hex").slice(0, 16);
  const folder = path.join(os.tmpdir(), `ohmic-user-${digest(root)}`);
  const [stamp, built] = [path.join(folder, "installed"), digest(fs.readFileSync(tarball))];
  if (fs.existsSync(stamp) && fs.readFileSync(stamp, "utf8") === built) return project(folder);
  fs.rmSync(folder, { recursive: true, force: true });
  fs.mkdirSync(folder);
  const copy = `file:${built}.tgz`;
  fs.copyFileSync(tarball, path.join(folder, `${built}.tgz`));
  const dependencies = { ...DEPENDENTS, ohmic: copy, "ohm-js": copy };
  const manifest = { private: true, dependencies, overrides: { "ohm-js": "$ohm-js" } };
  fs.writeFileSync(path.join(folder, "package.json"), JSON.stringify(manifest));
  const flags = [
    "--ignore-scripts",
    "--no-audit",
    "--no-fund",
    "--prefer-offline",
    "--loglevel=error",
  ];
  execFileSync("npm", ["install", ...flags], {
    cwd: folder,
    stdio: ["ignore", "ignore", "inherit"],
  });
  fs.writeFileSync(stamp, built);
  return project(folder);
}

export const [theirs, ours] = [installTheirs(), installOurs()];
