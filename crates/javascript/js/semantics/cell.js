import { isSyntactic } from "../grammar/text.js";
import { HAS_ERROR, ITERATION, KIND_MASK, MISSING, OPTIONAL, RULE, TERMINAL } from "./tree.js";

/** @import { Tree } from "./tree.js" */

/**
 * A node of a tree, with all that follows from its tag. Wrappers and the nodes below them both
 * have this.
 * @template {{ tree: Tree, cells: Int32Array }} View
 */
export class Cell {
  /**
   * @param {View} view
   * @param {number} address
   */
  constructor(view, address) {
    this._view = view;
    this._address = address;
  }

  get _tag() {
    return this._view.cells[this._address];
  }

  get ctorName() {
    return this._view.tree.nameOf(this._tag);
  }

  isTerminal() {
    return (this._tag & KIND_MASK) === TERMINAL;
  }

  isNonterminal() {
    return (this._tag & KIND_MASK) === RULE;
  }

  isIteration() {
    return (this._tag & KIND_MASK) >= ITERATION;
  }

  isOptional() {
    return (this._tag & KIND_MASK) === OPTIONAL;
  }

  isMissing() {
    return (this._tag & MISSING) !== 0;
  }

  hasError() {
    return (this._tag & HAS_ERROR) !== 0;
  }

  isSyntactic() {
    return this.isNonterminal() && isSyntactic(this.ctorName);
  }

  isLexical() {
    return this.isNonterminal() && !isSyntactic(this.ctorName);
  }
}
