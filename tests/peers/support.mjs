// What the comparisons share: options, pinned npm packages, seeded randomness and the verdict.

import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { createRequire } from "node:module";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";

export const root = fileURLToPath(new URL("../..", import.meta.url));

export const target = path.resolve(root, process.env.CARGO_TARGET_DIR ?? "target");

/** Reads `--seed` and `--count`, and `--program` for a binary other than the one in `target`. */
export function options({ count, program, build }) {
  const string = (value) => ({ type: "string", default: String(value) });
  const { values } = parseArgs({
    options: { seed: string(1), count: string(count), program: string(path.join(target, program)) },
  });
  for (const name of ["seed", "count"]) {
    if (!/^\d+$/.test(values[name])) throw new Error(`--${name} takes a whole number`);
  }
  if (!fs.existsSync(values.program)) throw new Error(`no ${values.program}: run \`${build}\``);
  return { seed: Number(values.seed), count: Number(values.count), program: values.program };
}

/** Installs packages under `target/npm/<name>`, once, and gives a `require` and their folder. */
export function install(name, dependencies) {
  const folder = path.join(target, "npm", name);
  const manifest = JSON.stringify({ private: true, dependencies });
  const stamp = path.join(folder, "installed");
  if (!fs.existsSync(stamp) || fs.readFileSync(stamp, "utf8") !== manifest) {
    fs.mkdirSync(folder, { recursive: true });
    fs.writeFileSync(path.join(folder, "package.json"), manifest);
    const flags = ["--ignore-scripts", "--legacy-peer-deps", "--no-audit", "--no-fund"];
    const npm = spawnSync("npm", ["install", "--no-package-lock", "--silent", ...flags], {
      cwd: folder,
      stdio: "inherit",
    });
    if (npm.status !== 0) throw new Error(`npm install failed in ${folder}`);
    fs.writeFileSync(stamp, manifest);
  }
  return { require: createRequire(stamp), modules: path.join(folder, "node_modules") };
}

/** A folder that goes away at exit. */
export function scratchFolder() {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "ohmic-"));
  process.on("exit", () => fs.rmSync(folder, { recursive: true }));
  return folder;
}

/** Runs one of our programs. Exit status 1 means "refused"; any other failure is a crash. */
export function run(program, args, input = "") {
  const result = spawnSync(program, args, { input, encoding: "utf8", maxBuffer: 2 ** 30 });
  if (result.status !== 0 && result.status !== 1) {
    throw new Error(`${program} ended with ${result.error ?? result.status}\n${result.stderr}`);
  }
  return { ok: result.status === 0, stdout: result.stdout, stderr: result.stderr };
}

export class Random {
  constructor(seed) {
    this.state = seed;
  }

  below(limit) {
    this.state = (Math.imul(this.state, 1664525) + 1013904223) >>> 0;
    const mixed = Math.imul(this.state ^ (this.state >>> 16), 0x45d9f3b) >>> 0;
    return Math.floor((mixed / 2 ** 32) * limit);
  }

  oneIn(odds) {
    return this.below(odds) === 0;
  }

  pick(items) {
    return items[this.below(items.length)];
  }

  /** From `least` to `most` results of `make`. */
  some(least, most, make) {
    return Array.from({ length: least + this.below(most - least + 1) }, make);
  }

  /** Deletes one character of `text`, or puts one of `pieces` before it or in its place. */
  damage(text, pieces) {
    const characters = [...text];
    const kind = this.below(3);
    const piece = kind === 0 ? "" : this.pick(pieces);
    characters.splice(this.below(characters.length + 1), kind === 1 ? 0 : 1, piece);
    return characters.join("");
  }
}

/** Counts outcomes by name, and fails the process if any was a disagreement. */
export class Tally {
  counts = new Map();

  add(outcome) {
    this.counts.set(outcome, (this.counts.get(outcome) ?? 0) + 1);
  }

  disagree(input, detail) {
    this.add("DISAGREE");
    process.exitCode = 1;
    if (this.counts.get("DISAGREE") <= 20) console.error(`${JSON.stringify(input)}\n  ${detail}`);
  }

  print() {
    for (const outcome of [...this.counts.keys()].sort()) {
      console.log(`${String(this.counts.get(outcome)).padStart(7)}  ${outcome}`);
    }
  }
}
