// Runs the actions of one operation or attribute.

import { frameLabels, frames } from "./frames.js";
import { childrenOf, onlyChild } from "./node.js";
import { KIND_MASK, PAYLOAD_SHIFT, RULE, TERMINAL } from "./tree.js";

/**
 * @import { Grammar } from "../grammar/grammar.js"
 * @import { Node } from "./node.js"
 * @typedef {(this: any, ...children: any[]) => unknown} Action
 * @typedef {Record<string, Action>} Actions
 *
 * @typedef {object} Step What an operation does at one sort of node.
 * @property {Action | undefined} action None passes the only child's value on.
 * @property {string} label For the stack in an error.
 */

/** The sorts of node: these two, and then each rule. */
const [TERMINAL_SORT, ITERATION_SORT, FIRST_RULE_SORT] = [0, 1, 2];

/** An object without any prototype would be a hash table, and slow. */
const ARGUMENTS = Object.create(null);
const NO_ARGUMENTS = Object.freeze(Object.create(null));
/** Stands for `undefined` among the values of an attribute. */
const UNDEFINED = Symbol();

export class Operation {
  /**
   * @param {Grammar} grammar
   * @param {"operation" | "attribute"} kind
   * @param {string} name
   * @param {string[]} formals
   * @param {Actions} actions With the inherited ones as its prototype.
   */
  constructor(grammar, kind, name, formals, actions) {
    this.grammar = grammar;
    this.kind = kind;
    this.name = name;
    this.formals = formals;
    this.actions = actions;
    /** @type {(Step | undefined)[]} By sort. */
    this.steps = Array(FIRST_RULE_SORT + grammar._outline.names.length);
    /** Whether a program holds `actions`, and may change them at any time. */
    this.isExposed = false;
    this.method = kind === "operation" ? methodOf(this) : null;
  }

  expose() {
    this.isExposed = true;
    this.steps.fill(undefined);
    return this.actions;
  }

  /**
   * An attribute's value. The tree keeps it, so all its wrappers share it.
   * @param {Node} node
   */
  valueAt(node) {
    const view = node._view;
    if (view.attribute !== this || view.values === null) {
      view.attribute = this;
      view.values = view.tree.table(this);
    }
    const { values } = view;
    const known = values.get(node._address);
    if (known !== undefined) return known === UNDEFINED ? undefined : known;
    const value = run(this, node, NO_ARGUMENTS);
    values.set(node._address, value === undefined ? UNDEFINED : value);
    return value;
  }

  /**
   * @param {number} sort
   * @param {Node} node Of that sort.
   * @returns {Step}
   */
  findStep(sort, node) {
    const [{ actions }, { ctorName }] = [this, node];
    let [action, label] = [actions[ctorName], ctorName];
    if (!action && node.isNonterminal() && actions._nonterminal) {
      [action, label] = [actions._nonterminal, `_nonterminal for '${ctorName}'`];
    } else if (!action) {
      [action, label] = [actions._default, `default action for '${ctorName}'`];
      if (!action && !(node.isNonterminal() && node.numChildren === 1))
        throw this.missing(ctorName);
    }
    const step = { action, label: `  ${this.name} > ${label}` };
    if (!this.isExposed) this.steps[sort] = step;
    return step;
  }

  /** @param {string} ctorName */
  missing(ctorName) {
    const lines = [`Missing semantic action for '${ctorName}' in ${this.kind} '${this.name}'.`];
    if (ctorName === "_iter") {
      lines.push(
        "NOTE: there is no default action for iteration nodes. Add `_iter(...children) {}`.",
      );
    }
    lines.push(
      "Action stack (most recent call last):",
      frameLabels().join("\n"),
      `  ${this.name} > ${ctorName}`,
    );
    return Object.assign(new Error(lines.join("\n")), { name: "missingSemanticAction" });
  }
}

/**
 * The function that a program calls on a node.
 * @param {Operation} operation
 */
function methodOf(operation) {
  const { formals, name } = operation;
  /** @this {Node} */
  return function () {
    if (arguments.length !== formals.length) {
      const counts = `expected ${formals.length}, got ${arguments.length}`;
      throw new Error(`Invalid number of arguments passed to ${name} operation (${counts})`);
    }
    if (formals.length === 0) return run(operation, this, NO_ARGUMENTS);
    const args = Object.create(ARGUMENTS);
    for (let index = 0; index < formals.length; index++) args[formals[index]] = arguments[index];
    return run(operation, this, args);
  };
}

/**
 * @param {Operation} operation
 * @param {Node} node
 * @param {Record<string, unknown>} args
 * @returns {unknown}
 */
function run(operation, node, args) {
  const tag = node._tag;
  const kind = tag & KIND_MASK;
  const sort =
    kind === RULE
      ? FIRST_RULE_SORT + (tag >>> PAYLOAD_SHIFT)
      : kind === TERMINAL
        ? TERMINAL_SORT
        : ITERATION_SORT;
  const step = operation.steps[sort] ?? operation.findStep(sort, node);
  const { action } = step;
  const outer = frames.innermost;
  frames.innermost = { node, args, label: step.label, outer };
  try {
    if (action === undefined) {
      const child = onlyChild(node);
      return operation.method ? run(operation, child, args) : operation.valueAt(child);
    }
    const count = node._view.tree.childCount(tag);
    if (count === 0) return action.call(node);
    if (count === 1) return action.call(node, onlyChild(node));
    return action.apply(node, childrenOf(node, count));
  } finally {
    frames.innermost = outer;
  }
}
