// The calls into WebAssembly. All that the module holds is a cache: a grammar, a matcher or a tree
// that is no longer there is made again from its text. So nothing has to be freed, the memory is
// bounded however many objects a program drops, and after a trap a new instance takes over.

import { haltError } from "../errors.js";
import { Instance } from "./instance.js";
import { Slots } from "./slots.js";

/** @import { Diagnostic, Flat, Job, Mismatch, Place, Recovery, Unit } from "./types.js" */

/**
 * @typedef {{ slot: number }} Seat A matcher's place in the module.
 * @typedef {{ start: number, removed: number, text: string }} Edit
 */

const MOST_UNITS = 128;
const MOST_MATCHERS = 16;
/** An instance never gives memory back, so one that has grown this large is dropped. */
const LARGEST_KEPT_MEMORY = 512 << 20;
const TOPICS = ["rules", "built-in rules", "warnings", "examples"];

/** Numbers the trees, over all instances. */
let treeCount = 0;

class Engine extends Instance {
  constructor() {
    super();
    /** @type {Slots<Unit>} */
    this.units = new Slots(MOST_UNITS);
    /** @type {Slots<Seat>} */
    this.matchers = new Slots(MOST_MATCHERS);
    /** @type {Job | null} */
    this.selected = null;
    /** The number of the tree that the module holds, or 0. */
    this.heldTree = 0;
  }

  /**
   * @param {Unit} unit
   * @param {number} keptSince Keeps the parents that have been loaded for this call.
   * @returns {Diagnostic[] | null} Its errors.
   */
  load(unit, keptSince = this.units.clock) {
    if (this.units.holds(unit)) return null;
    for (const [, parent] of unit.parents) this.load(parent.unit, keptSince);
    for (const [name, parent] of unit.parents) {
      this.write(name);
      this.calls.ohmic_offer(parent.unit.slot, parent.index);
    }
    const slot = this.units.vacancy(keptSince);
    this.write(unit.text);
    if (!this.calls.ohmic_load(slot)) return this.reply();
    if (unit.outlines.length === 0) unit.outlines = this.reply();
    this.units.give(slot, unit);
    // Both may refer to what was in the slot.
    this.selected = null;
    this.heldTree = 0;
    return null;
  }

  /** @param {Job} job */
  select(job) {
    const { place, start, limits } = job;
    this.load(place.unit);
    const { selected } = this;
    if (selected?.place === place && selected.start === start && selected.limits === limits) return;
    const { inputSize = NaN, nesting = NaN, budget = NaN } = limits ?? {};
    this.write(start);
    if (!this.calls.ohmic_select(place.unit.slot, place.index, inputSize, nesting, budget)) {
      throw haltError(this.reply(), start);
    }
    this.selected = job;
  }

  /**
   * @param {number} status Of a call that matched `input`.
   * @param {string} input
   * @returns {number | Mismatch} The number of the tree, or why there is none.
   */
  verdict(status, input) {
    this.heldTree = status ? ++treeCount : 0;
    if (status) return this.heldTree;
    const reply = this.reply();
    this.retireIfLarge();
    if (!reply.expected) throw haltError(reply, input);
    return reply;
  }

  /** @returns {Flat} */
  takeTree() {
    this.heldTree = 0;
    this.calls.ohmic_flatten();
    const flat = { labels: this.reply(), cells: this.cells() };
    this.retireIfLarge();
    return flat;
  }

  retireIfLarge() {
    if (this.memory.buffer.byteLength > LARGEST_KEPT_MEMORY) current = null;
  }
}

/** @type {Engine | null} */
let current = null;

/**
 * @template T
 * @param {(engine: Engine) => T} work
 */
function using(work) {
  const engine = (current ??= new Engine());
  try {
    return work(engine);
  } catch (error) {
    if (/** @type {{ code?: string }} */ (error).code) throw error;
    // A trap or an overflow of the stack may have left the module in any state.
    current = null;
    throw error instanceof WebAssembly.RuntimeError ? trapError(engine, error) : error;
  }
}

/**
 * @param {Engine} engine
 * @param {Error} cause
 */
function trapError(engine, cause) {
  const panic = engine.replyText();
  const [code, message] =
    panic === "" || /capacity overflow|alloc/.test(panic)
      ? ["memory", "Ohmic ran out of memory"]
      : ["internal", `Ohmic has a bug: ${panic}`];
  return Object.assign(new Error(message, { cause }), { code });
}

/**
 * Loads a text of grammars. One that is still in the module with the same parents is shared.
 * @param {string} text
 * @param {Unit["parents"]} parents
 * @returns {Unit | Diagnostic[]}
 */
export function load(text, parents) {
  /** @param {Unit} other */
  const isSame = (other) =>
    other.text === text &&
    other.parents.length === parents.length &&
    other.parents.every(([name, { unit, index }], position) => {
      const [wanted, place] = parents[position];
      return name === wanted && unit === place.unit && index === place.index;
    });
  return using((engine) => {
    const unit = engine.units.owners.find(isSame) ?? { text, parents, outlines: [], slot: 0 };
    return engine.load(unit) ?? unit;
  });
}

/**
 * @param {Place} place
 * @param {"rules" | "built-in rules" | "warnings" | "examples"} topic
 */
export function inspect({ unit, index }, topic) {
  return using((engine) => {
    engine.load(unit);
    engine.calls.ohmic_inspect(unit.slot, index, TOPICS.indexOf(topic));
    return engine.reply();
  });
}

/**
 * @param {Job} job
 * @param {string} input
 */
export function match(job, input) {
  return using((engine) => {
    engine.select(job);
    engine.write(input);
    return engine.verdict(engine.calls.ohmic_parse(), input);
  });
}

/**
 * As `match`, reusing what the last match at `seat` found out.
 * @param {Job} job
 * @param {string} input
 * @param {Seat} seat
 * @param {Edit} edit What has changed since then.
 */
export function matchAgain(job, input, seat, edit) {
  return using((engine) => {
    engine.select(job);
    if (!engine.matchers.holds(seat)) {
      engine.matchers.give(engine.matchers.vacancy(), seat);
      engine.calls.ohmic_open_matcher(seat.slot);
      edit = { start: 0, removed: 0, text: input };
    }
    engine.write(edit.text);
    return engine.verdict(engine.calls.ohmic_edit(seat.slot, edit.start, edit.removed), input);
  });
}

/**
 * Recovers from the errors of an input that has just failed to match.
 * @param {Job} job
 * @param {string} input
 * @param {Seat} [seat] The matcher that tried it.
 * @returns {Recovery & { flat: Flat }}
 */
export function recover(job, input, seat) {
  return using((engine) => {
    engine.select(job);
    const isSeated = seat !== undefined && engine.matchers.holds(seat);
    if (!isSeated) engine.write(input);
    const { calls } = engine;
    engine.verdict(
      isSeated ? calls.ohmic_recover_matcher(seat.slot) : calls.ohmic_recover(),
      input,
    );
    return { ...engine.reply(), flat: engine.takeTree() };
  });
}

/**
 * Fetches a tree. Unless it is the latest, the input is matched again.
 * @param {Job} job
 * @param {string} input
 * @param {number} number What `match` gave.
 * @returns {Flat}
 */
export function flatten(job, input, number) {
  if (current?.heldTree !== number) match({ ...job, limits: withoutBudget(job) }, input);
  return using((engine) => engine.takeTree());
}

/**
 * A matcher may have needed fewer steps than a fresh match does.
 * @param {Job} job
 */
function withoutBudget({ limits }) {
  return limits && { ...limits, budget: undefined };
}

/**
 * See `src/trace.rs`.
 * @param {Job} job
 * @param {string} input
 */
export function trace(job, input) {
  return using((engine) => {
    engine.select(job);
    engine.write(input);
    engine.calls.ohmic_trace();
    const traced = { ...engine.reply(), cells: engine.cells() };
    engine.retireIfLarge();
    return traced;
  });
}
