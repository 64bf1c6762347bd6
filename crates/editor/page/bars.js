// The bars of one trace, loaded as they are opened.

import { counted } from "./dom.js";

/** @import { BarRow, Batch, Term, TraceSource } from "./types.js" */

const ROLES = /** @type {const} */ (["plain", "skip", "reused", "seed", "last-try"]);
const OUTCOMES = /** @type {const} */ (["failed", "matched", "unfinished"]);

/** A bar with more matched parts than this has them in groups. */
const GROUP_SIZE = 25;

export class Bar {
  /** @type {Bar[] | null} Null until they are loaded. */
  children = null;
  isOpen = false;
  /** Whether it leads to the chosen expectation, which makes it show even if it failed. */
  isPinned = false;

  /**
   * @param {Bar | null} parent
   * @param {Term} term
   * @param {BarRow} row
   */
  constructor(parent, term, [id, , role, outcome, start, end, inside]) {
    this.parent = parent;
    this.term = term;
    this.id = id;
    this.role = ROLES[role];
    this.outcome = OUTCOMES[outcome];
    this.start = start;
    this.end = end;
    this.inside = inside;
  }

  /** The same for this bar in the trace of a slightly different grammar. */
  get key() {
    return `${this.start} ${this.end} ${this.outcome} ${this.role} ${this.term.label}`;
  }

  get canOpen() {
    return this.children ? this.children.length > 0 : this.inside !== null;
  }

  /** The bars from the top down to this one. */
  get lineage() {
    const bars = [];
    for (let /** @type {Bar | null} */ bar = this; bar; bar = bar.parent) bars.push(bar);
    return bars.reverse();
  }
}

export class BarStore {
  /** It holds the roots, and is not drawn. */
  top = group(null, []);

  #source;
  /** @type {Map<number, { terms: Term[], rows: BarRow[] }>} */
  #lists = new Map();

  /** @param {TraceSource} source */
  constructor(source) {
    this.#source = source;
    Object.assign(this.top, { children: null, inside: 0, isOpen: true });
  }

  /**
   * Gives these bars their children. Those that an exported trace has left out get none.
   * @param {Bar[]} bars
   */
  async load(bars) {
    const wanted = bars.flatMap((bar) => (bar.children ? [] : (bar.inside ?? [])));
    const missing = wanted.filter((id) => !this.#lists.has(id));
    if (missing.length > 0) this.#take(await this.#source.fetch(missing));
    for (const bar of bars) this.#adopt(bar);
  }

  /**
   * The attempt behind an expectation, if the trace has it.
   * @param {number} expectation
   */
  async locate(expectation) {
    const { path, batch } = await this.#source.locate(expectation);
    this.#take(batch);
    /** @type {Bar | undefined} */
    let bar = this.top;
    for (const id of path) bar = bar && findChild(this.#adopt(bar), id);
    return bar === this.top ? undefined : bar;
  }

  /** @param {Batch} batch */
  #take({ terms, lists }) {
    for (const [id, rows] of Object.entries(lists)) this.#lists.set(Number(id), { terms, rows });
  }

  /** @param {Bar} bar */
  #adopt(bar) {
    const list = bar.inside === null || bar.children ? undefined : this.#lists.get(bar.inside);
    if (list) {
      const children = list.rows.map((row) => new Bar(bar, list.terms[row[1]], row));
      bar.children = inGroups(bar, children);
    }
    return bar;
  }
}

/**
 * @param {Bar} parent
 * @param {number} id
 * @returns {Bar | undefined}
 */
function findChild(parent, id) {
  for (const child of parent.children ?? []) {
    const found = child.term.kind === "group" ? findChild(child, id) : child.id === id && child;
    if (found) return found;
  }
  return undefined;
}

/**
 * Keeps a list of any length narrow enough to draw.
 * @param {Bar} parent
 * @param {Bar[]} bars
 * @returns {Bar[]}
 */
function inGroups(parent, bars) {
  const count = bars.filter(isPart).length;
  if (count <= 2 * GROUP_SIZE) return bars;
  let size = GROUP_SIZE;
  while (count > size * GROUP_SIZE) size *= GROUP_SIZE;
  /** @type {Bar[][]} */
  const chunks = [];
  const lastChunk = Math.ceil(count / size) - 1;
  let seen = 0;
  for (const bar of bars) {
    (chunks[Math.min(lastChunk, Math.floor(seen / size))] ??= []).push(bar);
    seen += Number(isPart(bar));
  }
  return chunks.map((chunk) => group(parent, chunk));
}

/**
 * @param {Bar | null} parent
 * @param {Bar[]} bars
 */
function group(parent, bars) {
  const parts = bars.filter(isPart);
  const [start, end] = [parts[0]?.start ?? 0, parts.at(-1)?.end ?? 0];
  const label = counted(parts.length, "part");
  /** @type {Term} */
  const term = { label, kind: "group", span: null, definition: null, place: null };
  const made = new Bar(parent, term, [-1, 0, 0, 1, start, end, null]);
  for (const bar of bars) bar.parent = made;
  made.children = inGroups(made, bars);
  return made;
}

/** @param {Bar} bar */
function isPart(bar) {
  return bar.outcome === "matched" && bar.role !== "skip";
}
