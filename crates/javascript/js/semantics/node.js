// The wrappers that actions get. One is made when it is first asked for, and its parent keeps it,
// so that a program can hang things on it.
//
// Every semantics uses this one class, and its operations and attributes are accessors on the
// shared prototype: see `members.js`. With a class for each semantics, a program that has more
// than four would make every access to a field here a slow, generic one.
//
// Most of the time of a walk goes to the garbage collector, which moves each wrapper twice. So a
// wrapper has three fields, and what few of them need is in tables of the view.

import { Interval } from "../interval.js";
import { Cell } from "./cell.js";
import { CstNode, cstNode } from "./cst.js";
import { frameOf } from "./frames.js";
import {
  CELL_SIZE,
  END,
  FIRST_CHILD,
  ITERATION,
  NodeTable,
  PAYLOAD_SHIFT,
  START,
  Tree,
} from "./tree.js";

/**
 * @import { Operation } from "./operation.js"
 * @import { Semantics } from "./semantics.js"
 */

/** What the wrappers of one call `semantics(result)` share. */
export class View {
  /**
   * @param {Semantics} semantics
   * @param {Tree} tree
   */
  constructor(semantics, tree) {
    this.semantics = semantics;
    this.members = semantics.members;
    this.tree = tree;
    this.cells = tree.cells;
    /** @type {Operation | null} The attribute that was last read, and its values. */
    this.attribute = null;
    /** @type {NodeTable | null} */
    this.values = null;
    /** @type {NodeTable | null} */
    this.intervals = null;
  }
}

/** @type {WeakMap<Node, any>} What a program has stored as `args`, outside any action. */
const storedArgs = new WeakMap();

/** Stands for the first child of an iteration that an action made: no child is in cell 0. */
const MADE_BY_ACTION = 0;

/** @extends {Cell<View>} */
export class Node extends Cell {
  /**
   * @param {View} view
   * @param {number} address
   */
  constructor(view, address) {
    super(view, address);
    /** @type {Node[] | Node | null} An only child needs no array until one is asked for. */
    this._below = null;
  }

  /** The arguments of the operation that is running here. */
  get args() {
    const frame = frameOf(this);
    return frame ? frame.args : storedArgs.get(this);
  }

  set args(value) {
    const frame = frameOf(this);
    if (frame) frame.args = value;
    else storedArgs.set(this, value);
  }

  get numChildren() {
    return this._view.tree.childCount(this._tag);
  }

  get children() {
    return childrenOf(this, this._view.tree.childCount(this._tag));
  }

  /** @param {number} index */
  child(index) {
    const count = this._view.tree.childCount(this._tag);
    if (!(index >= 0 && index < count)) return undefined;
    return count === 1 ? onlyChild(this) : childrenOf(this, count)[index];
  }

  /** @returns {Interval} */
  get source() {
    const [view, address] = [this._view, this._address];
    const intervals = (view.intervals ??= new NodeTable());
    const known = intervals.get(address);
    if (known !== undefined) return /** @type {Interval} */ (known);
    const { cells, tree } = view;
    const interval = new Interval(tree.input, cells[address + START], cells[address + END]);
    intervals.set(address, interval);
    return interval;
  }

  set source(interval) {
    (this._view.intervals ??= new NodeTable()).set(this._address, interval);
    Object.defineProperty(this, "sourceString", {
      get: () => this.source.contents,
      configurable: true,
    });
  }

  get sourceString() {
    const { cells, tree } = this._view;
    return tree.input.slice(cells[this._address + START], cells[this._address + END]);
  }

  /**
   * Makes an iteration of some nodes, as `asIteration` does. It is a tree of one cell, whose source
   * covers theirs.
   * @param {Node[]} children
   */
  iteration(children = []) {
    const { tree, semantics } = this._view;
    const cells = new Int32Array(CELL_SIZE);
    const { _view: firstView, _address: firstAddress } = children[0] ?? this;
    cells[0] = (children.length << PAYLOAD_SHIFT) | ITERATION;
    cells[START] = cells[END] = firstView.cells[firstAddress + START];
    cells[FIRST_CHILD] = MADE_BY_ACTION;
    for (const { _view: view, _address: address } of children) {
      cells[START] = Math.min(cells[START], view.cells[address + START]);
      cells[END] = Math.max(cells[END], view.cells[address + END]);
    }
    const node = new Node(
      new View(semantics, new Tree(tree.grammar, tree.input, { cells, labels: null })),
      0,
    );
    node._below = children;
    return node;
  }

  /**
   * The child that the grammar labels so, as in `left:Exp`.
   * @param {string} label
   */
  labelled(label) {
    return this.isNonterminal()
      ? this.children.find((child) => labelOf(child) === label)
      : undefined;
  }

  toString() {
    return `[semantics wrapper for ${this._view.tree.grammar.name}]`;
  }

  /** What version 16 called the text of a terminal. */
  get primitiveValue() {
    return this.isTerminal() ? this.sourceString : undefined;
  }

  /** @returns {CstNode} */
  get _node() {
    const { tree } = this._view;
    if (!isMadeByAction(this)) return cstNode(tree, this._address);
    return new CstNode(
      tree,
      0,
      this.children.map((child) => child._node),
    );
  }

  get _semantics() {
    return this._view.semantics;
  }

  _children() {
    return this.children;
  }

  /** @param {string} attribute */
  _forgetMemoizedResultFor(attribute) {
    const member = this._view.semantics.find(attribute);
    /** @type {Node[]} */
    const pending = [this];
    for (let node; (node = pending.pop());) {
      node._view.tree.table(member).set(node._address, undefined);
      for (const child of node.children) pending.push(child);
    }
  }

  /** Programs dump nodes to look at them. The view would bring the whole tree with it. */
  toJSON() {
    return { _node: this._node, source: this.source };
  }

  [Symbol.for("nodejs.util.inspect.custom")]() {
    const { ctorName, sourceString, source, numChildren } = this;
    return { ctorName, sourceString, source, numChildren };
  }
}

/**
 * @param {Node} node With one child.
 * @returns {Node}
 */
export function onlyChild(node) {
  const below = node._below;
  if (below !== null) return Array.isArray(below) ? childrenOf(node, 1)[0] : below;
  const view = node._view;
  const address = view.cells[node._address + FIRST_CHILD] * CELL_SIZE;
  return (node._below = new Node(view, address));
}

/**
 * @param {Node} node
 * @param {number} count Of its children.
 * @returns {Node[]}
 */
export function childrenOf(node, count) {
  const below = node._below;
  let children;
  let index = 0;
  if (below === null) {
    children = node._below = new Array(count);
  } else if (!Array.isArray(below)) {
    return (node._below = [below]);
  } else {
    // As in ohm-js, children that a program has popped come back.
    if (below.length >= count || isMadeByAction(node)) return below;
    children = below;
    index = below.length;
  }
  const view = node._view;
  for (const first = view.cells[node._address + FIRST_CHILD]; index < count; index++) {
    children[index] = new Node(view, (first + index) * CELL_SIZE);
  }
  return children;
}

/** @param {Node} node */
function isMadeByAction(node) {
  return node._view.cells[node._address + FIRST_CHILD] === MADE_BY_ACTION;
}

/**
 * The label that a node has in its parent.
 * @param {Node} node
 */
export function labelOf(node) {
  return node._view.tree.labels?.get(node._address);
}
