import { matchAgain } from "../engine/engine.js";
import { inputText } from "../grammar/grammar.js";
import { recovered } from "./recovery.js";
import { MatchResult } from "./result.js";
import { traceMatch } from "./trace.js";

/**
 * @import { Limits } from "../engine/types.js"
 * @import { Grammar } from "../grammar/grammar.js"
 */

/** A text that is edited and matched again. The edits between two matches are sent as one. */
export class Matcher {
  /** @param {Grammar} grammar */
  constructor(grammar) {
    this.grammar = grammar;
    this._input = "";
    /** The length of the text at the last match. */
    this._matchedLength = 0;
    /** How much of the start and of the end no edit has touched since. */
    this._sameStart = 0;
    this._sameEnd = 0;
    /** A matcher in the module serves one start rule and one set of limits, which `key` names. */
    this._seat = { slot: 0, key: "" };
  }

  get input() {
    return this._input;
  }

  getInput() {
    return this._input;
  }

  /** @param {unknown} input */
  setInput(input) {
    const text = inputText(input);
    return text === this._input ? this : this.replaceInputRange(0, this._input.length, text);
  }

  /**
   * @param {number} startIdx
   * @param {number} endIdx
   * @param {unknown} replacement
   */
  replaceInputRange(startIdx, endIdx, replacement) {
    const old = this._input;
    const areWhole = Number.isInteger(startIdx) && Number.isInteger(endIdx);
    if (!areWhole || startIdx < 0 || startIdx > endIdx || endIdx > old.length) {
      throw new Error(`Invalid indices: ${startIdx} and ${endIdx}`);
    }
    this._input = old.slice(0, startIdx) + inputText(replacement) + old.slice(endIdx);
    this._sameStart = Math.min(this._sameStart, startIdx);
    this._sameEnd = Math.min(this._sameEnd, old.length - endIdx);
    return this;
  }

  /**
   * @param {string} [startRule]
   * @param {Limits} [limits]
   */
  match(startRule, limits) {
    const [job, input] = [this.grammar._job(startRule, limits), this._input];
    const key = job.start + (job.limits ? JSON.stringify(job.limits) : "");
    if (key !== this._seat.key) this._seat = { slot: 0, key };
    const verdict = matchAgain(job, input, this._seat, this._takeEdit());
    return new MatchResult(this.grammar, job, input, verdict, this);
  }

  /**
   * @param {string} [startRule]
   * @param {Limits} [limits]
   */
  trace(startRule, limits) {
    return traceMatch(this.match(startRule, limits));
  }

  /**
   * @param {string} [startRule]
   * @param {Limits} [limits]
   */
  recover(startRule, limits) {
    return recovered(this.match(startRule, limits), this._seat);
  }

  /** All that has changed since the last call, as one replacement of whole characters. */
  _takeEdit() {
    const [input, oldLength] = [this._input, this._matchedLength];
    let start = this._sameStart;
    let tail = Math.min(this._sameEnd, Math.min(oldLength, input.length) - start);
    // A surrogate beside the edit may have had, or may now have, its other half inside.
    if (/[\uD800-\uDBFF]/.test(input.charAt(start - 1))) start--;
    if (/[\uDC00-\uDFFF]/.test(input.charAt(input.length - tail))) tail--;
    this._matchedLength = this._sameStart = this._sameEnd = input.length;
    const text = input.slice(start, input.length - tail);
    return { start, removed: oldLength - tail - start, text };
  }
}
