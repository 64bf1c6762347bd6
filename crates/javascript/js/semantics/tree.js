// A tree in one flat buffer. `src/flat.rs` has the layout. A node's *address* is the position of
// its cell's first number.

/**
 * @import { Flat } from "../engine/types.js"
 * @import { Grammar } from "../grammar/grammar.js"
 */

export const CELL_SIZE = 4;
export const START = 1;
export const END = 2;
export const FIRST_CHILD = 3;

export const KIND_MASK = 3;
export const RULE = 0;
export const TERMINAL = 1;
export const ITERATION = 2;
export const OPTIONAL = 3;
export const MISSING = 4;
export const HAS_ERROR = 8;
export const PAYLOAD_SHIFT = 4;

const PAGE_BITS = 8;
const PAGE_MASK = (1 << PAGE_BITS) - 1;

export class Tree {
  /**
   * @param {Grammar} grammar
   * @param {string} input
   * @param {Flat} flat
   */
  constructor(grammar, input, { cells, labels }) {
    const { names, arities } = grammar._outline;
    this.grammar = grammar;
    this.input = input;
    this.cells = cells;
    this.names = names;
    this.arities = arities;
    /** By address. */
    this.labels = labels && new Map(labels.map(({ cell, label }) => [cell * CELL_SIZE, label]));
    /** @type {Map<unknown, NodeTable> | null} */
    this.tables = null;
  }

  /** @param {number} tag */
  nameOf(tag) {
    const kind = tag & KIND_MASK;
    if (kind === RULE) return this.names[tag >>> PAYLOAD_SHIFT];
    return kind === TERMINAL ? "_terminal" : "_iter";
  }

  /** @param {number} tag */
  childCount(tag) {
    const payload = tag >>> PAYLOAD_SHIFT;
    return (tag & KIND_MASK) === RULE ? this.arities[payload] : payload;
  }

  /**
   * The values that `owner` keeps for this tree's nodes.
   * @param {unknown} owner
   */
  table(owner) {
    this.tables ??= new Map();
    let table = this.tables.get(owner);
    if (!table) this.tables.set(owner, (table = new NodeTable()));
    return table;
  }
}

/** A value for each of some nodes. It is in pages, since most nodes of a token never get one. */
export class NodeTable {
  constructor() {
    /** @type {unknown[][]} */
    this.pages = [];
  }

  /** @param {number} address */
  get(address) {
    return this.pages[address >>> PAGE_BITS]?.[(address & PAGE_MASK) / CELL_SIZE];
  }

  /**
   * @param {number} address
   * @param {unknown} value
   */
  set(address, value) {
    const number = address >>> PAGE_BITS;
    // A gap would turn the array into a hash table.
    while (this.pages.length <= number) this.pages.push(NO_PAGE);
    if (this.pages[number] === NO_PAGE) this.pages[number] = Array((PAGE_MASK + 1) / CELL_SIZE);
    this.pages[number][(address & PAGE_MASK) / CELL_SIZE] = value;
  }
}

/** @type {unknown[]} */
const NO_PAGE = Array((PAGE_MASK + 1) / CELL_SIZE);
