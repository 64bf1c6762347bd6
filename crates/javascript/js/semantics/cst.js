// The nodes that ohm-js keeps below its wrappers. They are not in its documentation, but programs
// reach them as `node._node` and `result._cst`.

import { Cell } from "./cell.js";
import { CELL_SIZE, END, FIRST_CHILD, KIND_MASK, RULE, START } from "./tree.js";

/** @import { Tree } from "./tree.js" */

/** @extends {Cell<{ tree: Tree, cells: Int32Array }>} */
export class CstNode extends Cell {
  /**
   * @param {Tree} tree
   * @param {number} address
   * @param {CstNode[]} [children] Of an iteration that an action made.
   */
  constructor(tree, address, children) {
    const { cells } = tree;
    super({ tree, cells }, address);
    this._children = children;
    this.matchLength = cells[address + END] - cells[address + START];
    if (this.isNonterminal()) this.ruleName = this.ctorName;
    if (this.isIteration()) this.optional = this.isOptional();
  }

  get grammar() {
    return this._view.tree.grammar;
  }

  /** @returns {CstNode[] | undefined} */
  get children() {
    if (this.isTerminal()) return undefined;
    const { tree, cells } = this._view;
    const first = cells[this._address + FIRST_CHILD];
    return (this._children ??= Array.from({ length: this.numChildren() }, (_, index) =>
      cstNode(tree, (first + index) * CELL_SIZE),
    ));
  }

  /** Where each child starts, counted from the nearest rule's node at or above this one. */
  get childOffsets() {
    const { tree, cells } = this._view;
    const origin = cells[enclosingRule(tree, this._address) + START];
    return this.children?.map((child) => child._view.cells[child._address + START] - origin);
  }

  numChildren() {
    return this._view.tree.childCount(this._tag);
  }

  /** @param {number} index */
  childAt(index) {
    return this.children?.[index];
  }

  /** @param {CstNode} child */
  indexOfChild(child) {
    return this.children?.indexOf(child) ?? -1;
  }

  hasChildren() {
    return this.numChildren() > 0;
  }

  hasNoChildren() {
    return this.numChildren() === 0;
  }

  onlyChild() {
    const count = this.numChildren();
    if (count !== 1) throw new Error(`The node ${this.ctorName} has ${count} children, not one`);
    return this.firstChild();
  }

  firstChild() {
    return this.childAt(0);
  }

  lastChild() {
    return this.childAt(this.numChildren() - 1);
  }

  toJSON() {
    const { matchLength, ruleName, children, childOffsets, optional } = this;
    return { matchLength, ruleName, children, childOffsets, optional };
  }
}

/**
 * The same object for the same node, in every semantics.
 * @param {Tree} tree
 * @param {number} address
 */
export function cstNode(tree, address) {
  const table = tree.table(CstNode);
  if (!table.get(address)) table.set(address, new CstNode(tree, address));
  return /** @type {CstNode} */ (table.get(address));
}

/**
 * @param {Tree} tree
 * @param {number} address
 */
function enclosingRule(tree, address) {
  const [{ cells }, owners] = [tree, tree.table(enclosingRule)];
  if (address === 0 || (cells[address] & KIND_MASK) === RULE) return address;
  // A parent's cell comes before its children's, so one pass finds the rule of every iteration.
  for (
    let parent = owners.pages.length > 0 ? cells.length : 0;
    parent < cells.length;
    parent += CELL_SIZE
  ) {
    const first = cells[parent + FIRST_CHILD] * CELL_SIZE;
    const end = first + tree.childCount(cells[parent]) * CELL_SIZE;
    for (let child = first; child < end; child += CELL_SIZE) {
      if ((cells[child] & KIND_MASK) !== RULE) owners.set(child, owners.get(parent) ?? parent);
    }
  }
  return /** @type {number} */ (owners.get(address));
}
