import { getLineAndColumn, getLineAndColumnMessage } from "./position.js";

/** Reused, since many intervals are made. */
const hidden = { value: "" };

/** A part of a string. */
export class Interval {
  /**
   * @param {string} sourceString
   * @param {number} startIdx
   * @param {number} endIdx
   */
  constructor(sourceString, startIdx, endIdx) {
    // Programs compare and serialize ASTs with intervals in them, and do not expect the whole text.
    hidden.value = sourceString;
    Object.defineProperty(this, "_sourceString", hidden);
    hidden.value = "";
    this.startIdx = startIdx;
    this.endIdx = endIdx;
  }

  /**
   * @param {Interval} first
   * @param {Interval[]} others
   */
  static coverage(first, ...others) {
    return first.coverageWith(...others);
  }

  /** @returns {string} */
  get sourceString() {
    return /** @type {any} */ (this)._sourceString;
  }

  get contents() {
    return this.sourceString.slice(this.startIdx, this.endIdx);
  }

  get length() {
    return this.endIdx - this.startIdx;
  }

  collapsedLeft() {
    return new Interval(this.sourceString, this.startIdx, this.startIdx);
  }

  collapsedRight() {
    return new Interval(this.sourceString, this.endIdx, this.endIdx);
  }

  /** @param {Interval[]} others */
  coverageWith(...others) {
    let { startIdx, endIdx } = this;
    for (const other of others) {
      requireSameSource(this, other);
      startIdx = Math.min(startIdx, other.startIdx);
      endIdx = Math.max(endIdx, other.endIdx);
    }
    return new Interval(this.sourceString, startIdx, endIdx);
  }

  getLineAndColumn() {
    return getLineAndColumn(this.sourceString, this.startIdx);
  }

  getLineAndColumnMessage() {
    return getLineAndColumnMessage(this.sourceString, this.startIdx, [this.startIdx, this.endIdx]);
  }

  /**
   * What is left of this one without `other`. As in ohm-js, an `other` that has this one inside
   * it and is longer takes nothing away.
   * @param {Interval} other
   * @returns {Interval[]}
   */
  minus(other) {
    requireSameSource(this, other);
    const { sourceString, startIdx, endIdx } = this;
    if (startIdx === other.startIdx && endIdx === other.endIdx) return [];
    const isInside = (/** @type {number} */ offset) => startIdx < offset && offset < endIdx;
    const rest = [];
    if (isInside(other.startIdx)) rest.push(new Interval(sourceString, startIdx, other.startIdx));
    if (isInside(other.endIdx)) rest.push(new Interval(sourceString, other.endIdx, endIdx));
    return rest.length > 0 ? rest : [this];
  }

  /** @param {Interval} outer */
  relativeTo(outer) {
    requireSameSource(this, outer);
    if (this.startIdx < outer.startIdx || this.endIdx > outer.endIdx) {
      throw new Error("other interval does not cover this one");
    }
    const origin = outer.startIdx;
    return new Interval(this.sourceString, this.startIdx - origin, this.endIdx - origin);
  }

  /** As in ohm-js, an interval of nothing but spaces is trimmed from both ends, and so inverted. */
  trimmed() {
    const { contents } = this;
    const startIdx = this.endIdx - contents.trimStart().length;
    return new Interval(this.sourceString, startIdx, this.startIdx + contents.trimEnd().length);
  }

  /**
   * @param {number} offset
   * @param {number} length
   */
  subInterval(offset, length) {
    const startIdx = this.startIdx + offset;
    return new Interval(this.sourceString, startIdx, startIdx + length);
  }
}

/**
 * @param {Interval} first
 * @param {Interval} second
 */
function requireSameSource(first, second) {
  if (first.sourceString !== second.sourceString) throw new Error("Interval sources don't match");
}
