// @ts-check
// Measures one job on ohm-js and prints the result, in the JSON of src/job.rs.
// Usage: node --expose-gc ohm.mjs NPM_FOLDER JOB SECONDS

import { readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { performance } from "node:perf_hooks";
import process from "node:process";

/**
 * @typedef {{path: string, name: string | null, start: string | null, primer: string | null}} GrammarFile
 * @typedef {{work: string, grammar: GrammarFile, inputs: string[]}} Job
 * @typedef {{seconds: number, bytes: number | null, nodes?: number}} Measurement
 */

/**
 * The parts of ohm-js that are used. Its raw nodes are much faster to walk than a semantics' wrappers.
 * @typedef {object} RawNode
 * @property {number} matchLength
 * @property {string} ctorName
 * @property {RawNode[]} [children]
 * @property {number[]} childOffsets
 * @property {() => boolean} isNonterminal
 * @typedef {{failed(): boolean, shortMessage: string, _cst: RawNode, _cstOffset: number}} Match
 * @typedef {{match(input: string, start?: string): Match}} Grammar
 * @typedef {object} Ohm
 * @property {(source: string, parents: Record<string, Grammar>) => Record<string, Grammar>} grammars
 * @property {Grammar} ExperimentalIndentationSensitive
 */

/** How long the just-in-time compiler gets, beyond the time that every engine has. */
const WARM_UP_SECONDS = 1;
const BATCH_SECONDS = 0.001;

const [npmFolder, jobText, budgetText] = process.argv.slice(2);
/** @type {Ohm} */
const ohm = createRequire(join(npmFolder, "package.json"))("ohm-js");
process.stdout.write(
  JSON.stringify(measure(JSON.parse(jobText), Number(budgetText) + WARM_UP_SECONDS)),
);

/**
 * @param {Job} job
 * @param {number} budget
 * @returns {Measurement}
 */
function measure({ work, grammar: file, inputs }, budget) {
  const source = readFileSync(file.path, "utf8");
  if (work === "Load") return bestRun(budget, () => load(file, source));

  const match = load(file, source);
  /** @param {string} text */
  const parse = (text) => checked(match(text));
  const texts = inputs.map((path) => readFileSync(path, "utf8"));
  if (work === "Reject") {
    const accepted = inputs.filter((_, index) => !match(texts[index]).failed());
    if (accepted.length > 0) throw new Error(`ohm-js matches ${accepted.join(", ")}`);
    return { seconds: 0, bytes: null };
  }
  if (work === "Parse") return bestRun(budget, () => texts.forEach(parse));
  if (work !== "Visit") throw new Error(`ohm-js has no cell for ${work}`);

  let nodes = 0;
  const measurement = bestRun(budget, () => {
    nodes = visit(parse(texts[0]));
  });
  return { ...measurement, nodes };
}

/**
 * Loads a grammar, parses its primer, and returns a function that matches a text.
 * @param {GrammarFile} file
 * @param {string} source
 * @returns {(text: string) => Match}
 */
function load({ path, name, start, primer }, source) {
  const grammars = ohm.grammars(source, {
    IndentationSensitive: ohm.ExperimentalIndentationSensitive,
  });
  const grammar = name === null ? Object.values(grammars).at(-1) : grammars[name];
  if (!grammar) throw new Error(`${path} has no grammar ${name ?? "at all"}`);
  /** @param {string} text */
  const match = (text) => grammar.match(text, start ?? undefined);
  if (primer !== null) checked(match(primer));
  return match;
}

/** @param {Match} match */
function checked(match) {
  if (match.failed()) throw new Error(match.shortMessage);
  return match;
}

/**
 * Reads the kind, rule and span of every node, and counts the nodes.
 * @param {Match} match
 */
function visit(match) {
  let count = 0;
  let checksum = 0;
  /**
   * @param {RawNode} node
   * @param {number} start
   * @param {number} ruleStart Where the enclosing rule starts, which an iteration's offsets count from.
   */
  const enter = (node, start, ruleStart) => {
    count++;
    checksum = (checksum + node.ctorName.length + start + node.matchLength) | 0;
    const { children } = node;
    if (!children) return;
    const base = node.isNonterminal() ? start : ruleStart;
    for (let index = 0; index < children.length; index++) {
      enter(children[index], base + node.childOffsets[index], base);
    }
  };
  enter(match._cst, match._cstOffset, 0);
  return count;
}

/**
 * The steps of src/timing.rs: the memory of a first run, then the best time of at least three.
 * @param {number} budget
 * @param {() => unknown} run
 * @returns {Measurement}
 */
function bestRun(budget, run) {
  globalThis.gc?.();
  const baseline = resetPeakMemory();
  let seconds = time(run, 1);
  const bytes = baseline === null ? null : Math.max(0, memoryStatus("VmHWM") - baseline);

  const deadline = performance.now() + budget * 1000;
  for (let runs = 1; runs < 3 || performance.now() < deadline; runs++) {
    // A long run leaves gigabytes of garbage, which should not be charged to the next.
    if (seconds > 0.2) globalThis.gc?.();
    seconds = Math.min(seconds, time(run, Math.max(1, Math.floor(BATCH_SECONDS / seconds))));
  }
  return { seconds, bytes };
}

/**
 * The mean seconds of `batch` runs.
 * @param {() => unknown} run
 * @param {number} batch
 */
function time(run, batch) {
  const started = performance.now();
  for (let index = 0; index < batch; index++) run();
  return (performance.now() - started) / 1000 / batch;
}

/** Returns the present resident bytes, or null on a system without Linux's /proc. */
function resetPeakMemory() {
  try {
    writeFileSync("/proc/self/clear_refs", "5");
    return memoryStatus("VmRSS");
  } catch {
    return null;
  }
}

/** @param {string} field */
function memoryStatus(field) {
  const line = readFileSync("/proc/self/status", "utf8").match(
    new RegExp(`^${field}:\\s*(\\d+) kB`, "m"),
  );
  return Number(line?.[1]) * 1024;
}
