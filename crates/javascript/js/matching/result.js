import { flatten } from "../engine/engine.js";
import { Apply, end, Seq } from "../grammar/pexprs.js";
import { Interval } from "../interval.js";
import { getLineAndColumn, getLineAndColumnMessage } from "../position.js";
import { cstNode } from "../semantics/cst.js";
import { Tree } from "../semantics/tree.js";
import { Failure } from "./failure.js";

/**
 * @import { Job, Mismatch } from "../engine/types.js"
 * @import { Grammar } from "../grammar/grammar.js"
 * @import { Matcher } from "./matcher.js"
 */

/** What a match gave. Its tree stays in WebAssembly until a semantics is applied to it. */
export class MatchResult {
  /**
   * @param {Grammar} grammar
   * @param {Job} job
   * @param {string} input
   * @param {number | Mismatch} verdict The number of the tree, or why there is none.
   * @param {Matcher} [matcher]
   */
  constructor(grammar, job, input, verdict, matcher) {
    const isMatch = typeof verdict === "number";
    this.input = input;
    this._rightmostFailurePosition = isMatch ? -1 : verdict.offset;
    this._expected = isMatch ? null : verdict.expected;
    this._treeNumber = isMatch ? verdict : 0;
    /** @type {Tree | null} */
    this._tree = null;
    this._grammar = grammar;
    this._job = job;
    this._matcher = matcher;
  }

  succeeded() {
    return this._expected === null;
  }

  failed() {
    return this._expected !== null;
  }

  /** @returns {Matcher} */
  get matcher() {
    return (this._matcher ??= this._grammar.matcher().setInput(this.input));
  }

  get startExpr() {
    return new Seq([new Apply(this._job.start), end]);
  }

  /** @returns {string | undefined} */
  get message() {
    if (this.succeeded()) return undefined;
    const excerpt = getLineAndColumnMessage(this.input, this._rightmostFailurePosition);
    return `${excerpt}Expected ${this.getExpectedText()}`;
  }

  set message(value) {
    Object.defineProperty(this, "message", { value, writable: true, enumerable: true });
  }

  /** @returns {string | undefined} */
  get shortMessage() {
    if (this.succeeded()) return undefined;
    const { lineNum, colNum } = getLineAndColumn(this.input, this._rightmostFailurePosition);
    return `Line ${lineNum}, col ${colNum}: expected ${this.getExpectedText()}`;
  }

  set shortMessage(value) {
    Object.defineProperty(this, "shortMessage", { value, writable: true, enumerable: true });
  }

  getRightmostFailurePosition() {
    return this._rightmostFailurePosition;
  }

  getRightmostFailures() {
    return (this._expected ?? []).map((text) => new Failure(text, this._grammar));
  }

  getExpectedText() {
    const texts = this._expected;
    if (!texts) throw new Error("cannot get expected text of a successful MatchResult");
    if (texts.length <= 2) return texts.join(" or ");
    return `${texts.slice(0, -1).join(", ")}, or ${texts.at(-1)}`;
  }

  getInterval() {
    return new Interval(this.input, this._rightmostFailurePosition, this._rightmostFailurePosition);
  }

  toString() {
    const position = this._rightmostFailurePosition;
    return this.succeeded() ? "[match succeeded]" : `[match failed at position ${position}]`;
  }

  get _rightmostFailures() {
    return this.getRightmostFailures();
  }

  get _cst() {
    const tree = this._fetchTree();
    return tree ? cstNode(tree, 0) : undefined;
  }

  get _cstOffset() {
    return this._fetchTree()?.cells[1];
  }

  /** The tree, if there is one. */
  _fetchTree() {
    if (this._tree === null && this.succeeded()) {
      const flat = flatten(this._job, this.input, this._treeNumber);
      this._tree = new Tree(this._grammar, this.input, flat);
    }
    return this._tree;
  }
}
