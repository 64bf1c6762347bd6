// From a tree to plain data, by default rules and a *mapping* that changes them rule by rule.

import { Grammar } from "../grammar/grammar.js";
import { MatchResult } from "../matching/result.js";
import { labelOf } from "../semantics/node.js";
import { Semantics } from "../semantics/semantics.js";

/**
 * @import { Actions } from "../semantics/operation.js"
 * @typedef {Record<string, any>} Mapping
 * @typedef {import("../semantics/node.js").Node & { toAST(mapping: Mapping): unknown, args: { mapping: Mapping } }} Node
 */

const SIGNATURE = "toAST(mapping)";

/** @type {Actions} */
const DEFAULTS = {
  /** @this {Node} */
  _terminal() {
    return this.sourceString;
  },

  /** @this {Node} */
  _iter(...children) {
    const { mapping } = this.args;
    if (this.isOptional()) return children.length > 0 ? children[0].toAST(mapping) : null;
    return children.map((child) => child.toAST(mapping));
  },

  /** @this {Node} */
  _nonterminal(...children) {
    const [{ mapping }, type] = [this.args, this.ctorName];
    if (Object.hasOwn(mapping, type)) return mapped(this, children, mapping);
    if (this._view.tree.labels && children.some(labelOf)) {
      const entries = children
        .filter(labelOf)
        .map((child) => [labelOf(child), child.toAST(mapping)]);
      return { type, ...Object.fromEntries(entries) };
    }
    if (this.isLexical()) return this.sourceString;
    const kept = children.filter((child) => !child.isTerminal());
    return kept.length === 1 ? kept[0].toAST(mapping) : numbered(type, children, mapping);
  },
};

/** @type {Actions} */
const LISTS = {
  listOf: inner,
  NonemptyListOf: items,
  nonemptyListOf: items,
  EmptyListOf: none,
  emptyListOf: none,
};

/**
 * @this {Node}
 * @param {Node} list
 */
function inner(list) {
  return list.toAST(this.args.mapping);
}

/**
 * @this {Node}
 * @param {Node} first
 * @param {Node} _separators
 * @param {Node} rest
 */
function items(first, _separators, rest) {
  const { mapping } = this.args;
  return [first.toAST(mapping), .../** @type {unknown[]} */ (rest.toAST(mapping))];
}

function none() {
  return [];
}

/**
 * An object with the children that are not terminals, by index.
 * @param {string} type
 * @param {Node[]} children
 * @param {Mapping} mapping
 */
function numbered(type, children, mapping) {
  /** @type {Record<string, unknown>} */
  const object = { type };
  children.forEach((child, index) => {
    if (!child.isTerminal()) object[index] = child.toAST(mapping);
  });
  return object;
}

/**
 * What a rule gives if the mapping has a child's index or a template for it.
 * @param {Node} node
 * @param {Node[]} children
 * @param {Mapping} mapping
 */
function mapped(node, children, mapping) {
  const type = node.ctorName;
  const template = mapping[type];
  /** @param {number} index */
  const converted = (index) => {
    if (children[index]) return children[index].toAST(mapping);
    throw new TypeError(
      `The mapping for ${type} asks for child ${index}, but there are ${children.length}`,
    );
  };
  if (typeof template === "number") return converted(template);
  if (!template) return numbered(type, children, mapping);
  /** @type {Record<string, unknown>} */
  const object = { type };
  for (const key in template) {
    const value = template[key];
    if (typeof value === "number") object[key] = converted(value);
    else if (typeof value === "function") object[key] = value.call(node, children);
    else if (typeof value === "string" || typeof value === "boolean" || value === null)
      object[key] = value;
    else if (value instanceof Number) object[key] = Number(value);
    else if (value === undefined) {
      const child = children[Number(key)];
      if (child && !child.isTerminal()) object[key] = child.toAST(mapping);
      else delete object[key];
    }
    // ohm-js leaves any other object out, although its manual says otherwise.
  }
  return object;
}

/**
 * @param {unknown} result
 * @param {Mapping} [mapping] A function in it is the rule's action.
 */
export function toAST(result, mapping) {
  if (!(result instanceof MatchResult) || !result._fetchTree()) {
    throw new Error("toAST() expects a successful MatchResult as first parameter");
  }
  /** @type {[Actions, Mapping]} */
  const [actions, templates] = [{ ...DEFAULTS }, {}];
  const grammar = result._grammar;
  for (const name in LISTS) {
    // A grammar may have given the rule another shape.
    const isUsual = grammar._arity(name) === LISTS[name].length;
    if (isUsual && !Object.hasOwn(mapping ?? {}, name)) actions[name] = LISTS[name];
  }
  for (const [name, value] of Object.entries(mapping ?? {})) {
    if (typeof value === "function") actions[name] = value;
    else templates[name] = value;
  }
  const semantics = new Semantics(grammar, null);
  semantics.add("operation", SIGNATURE, actions);
  return /** @type {Node} */ (semantics.apply(result)).toAST(templates);
}

/**
 * A semantics with the operation `toAST(mapping)`. As in ohm-js, it does not treat lists apart.
 * @param {unknown} grammar
 */
export function semanticsForToAST(grammar) {
  if (!(grammar instanceof Grammar))
    throw new Error("semanticsForToAST() expects a Grammar as parameter");
  return grammar.createSemantics().addOperation(SIGNATURE, DEFAULTS);
}
