// A family of operations and attributes for one grammar.

import { unexpected, unsupported } from "../errors.js";
import { MatchResult } from "../matching/result.js";
import { checkActions, parseSignature } from "./check.js";
import { memberNumber, RESERVED } from "./members.js";
import { Node, View } from "./node.js";
import { Operation } from "./operation.js";

/**
 * @import { Grammar } from "../grammar/grammar.js"
 * @import { Actions } from "./operation.js"
 * @typedef {Operation["kind"]} Kind
 */

/** @type {Actions} */
const AS_ITERATION = Object.assign(Object.create(null), {
  NonemptyListOf: listAsIteration,
  nonemptyListOf: listAsIteration,
  EmptyListOf: emptyAsIteration,
  emptyListOf: emptyAsIteration,
  /** @this {Node} */
  _iter() {
    return this;
  },
});

/**
 * @this {Node}
 * @param {Node} first
 * @param {Node} _separators
 * @param {Node} rest
 */
function listAsIteration(first, _separators, rest) {
  return this.iteration([first].concat(rest.children));
}

/** @this {Node} */
function emptyAsIteration() {
  return this.iteration();
}

const AS_ITERATION_NUMBER = memberNumber("asIteration");

export class Semantics {
  /**
   * @param {Grammar} grammar
   * @param {Semantics | null} parent
   */
  constructor(grammar, parent) {
    this.grammar = grammar;
    this.super = parent;
    /** @type {Map<string, Operation>} What it added or extended. */
    this.own = new Map();
    /** @type {(Operation | undefined)[]} By number: its own, and those that it has inherited so far. */
    this.members = Array(AS_ITERATION_NUMBER + 1);
    this.hasCheckedInherited = parent === null;
  }

  /**
   * The member of this name. One that it inherits is made anew, for its own grammar.
   * @param {string} name
   * @returns {Operation | undefined}
   */
  find(name) {
    const number = memberNumber(name);
    const known = this.members[number];
    if (known) return known;
    const inherited = this.inherited(name);
    if (!inherited) return undefined;
    const { kind, formals, actions } = inherited;
    return (this.members[number] = new Operation(this.grammar, kind, name, formals, actions));
  }

  /**
   * @param {string} name
   * @returns {Pick<Operation, "kind" | "formals" | "actions"> | undefined}
   */
  inherited(name) {
    if (this.super || name !== "asIteration") return this.super?.find(name);
    return { kind: "operation", formals: [], actions: AS_ITERATION };
  }

  /**
   * @param {Kind} kind
   * @param {string} signature
   * @param {Actions} actions
   */
  add(kind, signature, actions) {
    const { name, formals } = parseSignature(String(signature), kind === "operation");
    if (RESERVED.has(name)) throw new Error(`Cannot add ${kind} '${name}': that's a reserved name`);
    const other = this.find(name);
    if (other) {
      throw new Error(
        `Cannot add ${kind} '${name}': an ${other.kind} with that name already exists`,
      );
    }
    this.define(new Operation(this.grammar, kind, name, formals, dictionary(actions, null)));
  }

  /**
   * @param {Kind} kind
   * @param {string} signature
   * @param {Actions} actions
   */
  extend(kind, signature, actions) {
    const { name } = parseSignature(String(signature), false);
    const inherited = this.inherited(name);
    if (inherited?.kind !== kind) {
      throw new Error(`Cannot extend ${kind} '${name}': did not inherit an ${kind} with that name`);
    }
    if (this.own.has(name)) throw new Error(`Cannot extend ${kind} '${name}' again`);
    const all = dictionary(actions, inherited.actions);
    this.define(new Operation(this.grammar, kind, name, inherited.formals, all));
  }

  /** @param {Operation} operation */
  define(operation) {
    checkActions(operation);
    this.own.set(operation.name, operation);
    this.members[memberNumber(operation.name)] = operation;
  }

  /** @param {string} name */
  remove(name) {
    const operation = this.own.get(name);
    this.own.delete(name);
    this.members[memberNumber(name)] = undefined;
    return operation;
  }

  /** @param {Kind} kind */
  names(kind) {
    return [...this.own.values()].filter((member) => member.kind === kind).map(({ name }) => name);
  }

  /**
   * The wrapper of a result's root.
   * @param {unknown} result
   */
  apply(result) {
    if (!(result instanceof MatchResult)) {
      throw new TypeError(`Semantics expected a MatchResult, but got ${unexpected(result)}`);
    }
    const tree = result._fetchTree();
    if (!tree) throw new TypeError(`cannot apply Semantics to ${result}`);
    if (tree.grammar !== this.grammar) {
      const [theirs, ours] = [tree.grammar.name, this.grammar.name];
      throw new Error(
        `Cannot use a MatchResult from grammar '${theirs}' with a semantics for '${ours}'`,
      );
    }
    if (!this.hasCheckedInherited) this.checkInherited();
    return new Node(new View(this, tree), 0);
  }

  /** A subgrammar may have changed a rule's arity. Until now, an extension could still mend that. */
  checkInherited() {
    for (let ancestor = this.super; ancestor; ancestor = ancestor.super) {
      for (const name of ancestor.own.keys())
        checkActions(/** @type {Operation} */ (this.find(name)));
    }
    this.hasCheckedInherited = true;
  }
}

/**
 * A copy of the actions that a program gave, before those that they extend.
 * @param {Actions} actions
 * @param {Actions | null} inherited
 * @returns {Actions}
 */
function dictionary(actions, inherited) {
  if (actions === undefined || actions === null) {
    throw new TypeError(`Expected a dictionary of actions, got ${actions}`);
  }
  return Object.assign(Object.create(inherited), actions);
}

/**
 * What a program gets: a function of a result, with methods.
 * @param {Grammar} grammar
 * @param {any} extended Another such function, or undefined for none.
 */
export function createSemantics(grammar, extended) {
  /** @type {Semantics | null} */
  const parent = extended === undefined ? null : extended?._getSemantics?.();
  if (parent !== null && !(parent instanceof Semantics)) {
    throw new TypeError(`Expected a semantics to extend, got ${unexpected(extended)}`);
  }
  if (parent && !grammar.equals(parent.grammar) && !grammar._inheritsFrom(parent.grammar)) {
    const [theirs, ours] = [parent.grammar.name, grammar.name];
    throw new Error(
      `Cannot extend a semantics for grammar '${theirs}' for use with grammar '${ours}' (not a sub-grammar)`,
    );
  }
  const semantics = new Semantics(grammar, parent);
  const apply = (/** @type {unknown} */ result) => semantics.apply(result);
  /** @type {(verb: "add" | "extend", kind: Kind) => (name: string, actions: Actions) => any} */
  const chained = (verb, kind) => (name, actions) => {
    semantics[verb](kind, name, actions);
    return apply;
  };
  return Object.assign(apply, {
    addOperation: chained("add", "operation"),
    addAttribute: chained("add", "attribute"),
    extendOperation: chained("extend", "operation"),
    extendAttribute: chained("extend", "attribute"),
    getOperationNames: () => semantics.names("operation"),
    getAttributeNames: () => semantics.names("attribute"),
    getGrammar: () => grammar,
    toString: () => `[semantics for ${grammar.name}]`,
    toRecipe: unsupported("the recipe of a semantics", "keep its actions in a module instead"),
    _getSemantics: () => semantics,
    _remove: (/** @type {string} */ name) => semantics.remove(name),
    _getActionDict(/** @type {string} */ name) {
      const member = semantics.find(name);
      if (!member) throw new Error(`There is no operation or attribute '${name}' in ${apply}`);
      return member.expose();
    },
  });
}
