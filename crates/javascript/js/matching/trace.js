// A trace in the shape that ohm-js gives it, from the cells of `src/trace.rs`.

import { trace } from "../engine/engine.js";
import { errorOf } from "../errors.js";
import { Alt, Apply, end, Seq } from "../grammar/pexprs.js";
import { buildExpr } from "../grammar/rules.js";
import { Interval } from "../interval.js";

/**
 * @import { ExprData } from "../engine/types.js"
 * @import { PExpr } from "../grammar/pexprs.js"
 * @import { MatchResult } from "./result.js"
 * @typedef {(this: any, node: Trace, parent: Trace | null, depth: number) => unknown} Visit
 */

const [MATCHED, REUSED, SKIPPING, GROWING] = [1, 2, 4, 8];
const ATTEMPT_SIZE = 8;
const SKIP = {};
/** @type {Record<string, string>} */
const VISIBLE = { " ": "⋅", "\t": "␉", "\n": "␊", "\r": "␍" };

/** One attempt to match one expression. */
class Trace {
  /**
   * @param {string} input
   * @param {number} pos1
   * @param {number} pos2
   * @param {PExpr} expr
   * @param {string} displayString
   * @param {number} flags
   */
  constructor(input, pos1, pos2, expr, displayString, flags) {
    this.input = input;
    this.pos = this.pos1 = pos1;
    this.pos2 = pos2;
    this.expr = expr;
    this.displayString = displayString;
    /** @type {Trace[]} */
    this.children = [];
    this.succeeded = (flags & MATCHED) !== 0;
    this.isMemoized = (flags & REUSED) !== 0;
    this.isImplicitSpaces = false;
    this.isRootNode = false;
    this.isHeadOfLeftRecursion = false;
    this.terminatesLR = false;
    /** @type {Trace | null} The try of a left-recursive rule that got no further. */
    this.terminatingLREntry = null;
  }

  get source() {
    return new Interval(this.input, this.pos1, this.pos2);
  }

  /** What `enter` returns to pass over the children. */
  get SKIP() {
    return SKIP;
  }

  /**
   * Visits every attempt but the root.
   * @param {Visit | { enter?: Visit, exit?: Visit }} visitor
   * @param {unknown} [receiver]
   */
  walk(visitor, receiver) {
    const { enter, exit } =
      typeof visitor === "function" ? { enter: visitor, exit: undefined } : visitor;
    /** @type {[node: Trace, parent: Trace | null, depth: number, isEntered: boolean][]} */
    const pending = [];
    /** @type {(nodes: Trace[], parent: Trace | null, depth: number) => void} */
    const schedule = (nodes, parent, depth) => {
      for (let index = nodes.length - 1; index >= 0; index--) {
        pending.push([nodes[index], parent, depth, false]);
      }
    };
    schedule(this.isRootNode ? this.children : [this], null, 0);
    for (let next; (next = pending.pop());) {
      const [node, parent, depth, isEntered] = next;
      if (isEntered) exit?.call(receiver, node, parent, depth);
      else if (enter?.call(receiver, node, parent, depth) !== SKIP) {
        pending.push([node, parent, depth, true]);
        schedule(node.children, node, depth + 1);
      }
    }
  }

  toString() {
    const visible = (/** @type {string} */ text) =>
      text.replace(/[ \t\n\r]/g, (mark) => VISIBLE[mark]);
    let text = "";
    this.walk((node, _, depth) => {
      // A choice only indents its alternatives.
      if (node.expr instanceof Alt) return;
      const ahead = visible(node.input.slice(node.pos, node.pos + 10)).padEnd(10);
      text += `${ahead} ${"  ".repeat(depth)}${node.succeeded ? "✓" : "✗"} ${node.displayString}`;
      if (node.isHeadOfLeftRecursion) text += " (LR)";
      if (node.succeeded) text += ` ⇒  "${visible(node.input.slice(node.pos1, node.pos2))}"`;
      text += "\n";
    });
    return text;
  }
}

/** @param {MatchResult} result */
export function traceMatch(result) {
  const { input } = result;
  /** @type {{ cells: Int32Array, expressions: { expr: ExprData, text: string }[], isTruncated: boolean }} */
  const { cells, expressions, isTruncated } = trace(result._job, input);
  if (isTruncated)
    throw errorOf({ code: "limit", message: "The match has too many steps to trace" });
  const exprs = expressions.map(({ expr, text }) => {
    const built = buildExpr(expr, "");
    return {
      expr: built,
      text: built instanceof Seq || /\$\d/.test(String(built)) ? text : built.toDisplayString(),
    };
  });

  const start = result.startExpr;
  const root = new Trace(input, 0, result.succeeded() ? input.length : 0, start, String(start), 0);
  Object.assign(root, { isRootNode: true, succeeded: result.succeeded() });
  /** @type {Trace[]} */
  const nodes = [];
  /** @type {{ node: Trace, after: number, flags: number }[]} */
  const open = [{ node: root, after: Infinity, flags: 0 }];
  for (let at = 0; at < cells.length; at += ATTEMPT_SIZE) {
    const [flags, pos1, pos2, number, after, original] = cells.subarray(at, at + ATTEMPT_SIZE);
    while (open[open.length - 1].after <= nodes.length) open.pop();
    const parent = open[open.length - 1];
    const { expr, text } = exprs[number];
    const isEnd = parent.node === root && expr instanceof Apply && expr.ruleName === "end";
    const node = new Trace(input, pos1, pos2, isEnd ? end : expr, text, flags);
    node.isImplicitSpaces = (flags & ~parent.flags & SKIPPING) !== 0;
    if (original < nodes.length) reuse(node, nodes[original]);
    if (flags & GROWING) grow(parent.node, node);
    else parent.node.children.push(node);
    nodes.push(node);
    open.push({ node, after, flags });
  }
  return Object.assign(root, { result });
}

/**
 * Shows how a reused result was worked out.
 * @param {Trace} node
 * @param {Trace} original An earlier application, or the body that gave a left recursion's seed.
 */
function reuse(node, original) {
  const isApplication = original.displayString === node.displayString;
  node.children = isApplication ? original.children : [original];
  node.isHeadOfLeftRecursion = isApplication && original.isHeadOfLeftRecursion;
}

/**
 * A left-recursive application keeps only its longest try, which has the earlier ones inside.
 * @param {Trace} application
 * @param {Trace} body
 */
function grow(application, body) {
  application.isHeadOfLeftRecursion = true;
  if (body.succeeded && body.pos2 > application.children[0].pos2) application.children = [body];
  else application.terminatingLREntry = Object.assign(body, { terminatesLR: true });
}
