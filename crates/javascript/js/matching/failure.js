import { Apply, end, Primitive, Terminal } from "../grammar/pexprs.js";

/** @import { Grammar } from "../grammar/grammar.js" */

const STRING = String.raw`"(?:[^"\\]|\\.)*"`;
const TERMINAL = new RegExp(`^${STRING}$`);
const RANGE = new RegExp(`^${STRING}\\.\\.${STRING}$`);

/** One thing that could have come where a match failed. */
export class Failure {
  /**
   * @param {string} wording As it stands in a message.
   * @param {Grammar} grammar
   */
  constructor(wording, grammar) {
    const value = TERMINAL.test(wording) ? unquoted(wording) : undefined;
    this.text = value ?? wording;
    this.type = value !== undefined ? "string" : RANGE.test(wording) ? "code" : "description";
    /** ohm-js also lists what was only optional, with this set, and leaves it out of messages. */
    this.fluffy = false;
    // The engine keeps only the wording, so this is found from that, and only when it is read.
    Object.defineProperty(this, "pexpr", { get: () => exprOf(this, grammar) });
  }

  getPExpr() {
    return Reflect.get(this, "pexpr");
  }

  getText() {
    return this.text;
  }

  getType() {
    return this.type;
  }

  isDescription() {
    return this.type === "description";
  }

  isStringTerminal() {
    return this.type === "string";
  }

  isCode() {
    return this.type === "code";
  }

  isFluffy() {
    return this.fluffy;
  }

  toKey() {
    return `${this}#${this.type}`;
  }

  toString() {
    return this.isStringTerminal() ? JSON.stringify(this.text) : this.text;
  }
}

/**
 * @param {Failure} failure
 * @param {Grammar} grammar
 */
function exprOf({ type, text }, { rules }) {
  if (type === "string") return new Terminal(text);
  if (text === "end of input") return end;
  for (const name in rules) if (rules[name].description === text) return new Apply(name);
  return new Primitive(text);
}

/**
 * @param {string} wording
 * @returns {string | undefined} Nothing for a description that only looks like a terminal.
 */
function unquoted(wording) {
  try {
    return JSON.parse(wording);
  } catch {
    return undefined;
  }
}
