// Operations and attributes, or *members*, as properties of nodes. Each name that any semantics
// uses has a number, and one accessor on the prototype of all nodes. The accessor finds the member
// of that number in the node's own semantics, and otherwise acts as if it were not there.

import { Node } from "./node.js";

/** @type {Map<string, number>} */
const numbers = new Map();

/** What a node has in ohm-js too, and so cannot name a member. */
export const RESERVED = new Set(
  [
    "constructor child children ctorName numChildren sourceString iteration isIteration isTerminal",
    "isNonterminal isSyntactic isLexical isOptional _children _forgetMemoizedResultFor",
    "_view _address _tag _below",
  ].flatMap((names) => names.split(" ")),
);

/** A member may have these names, but the node's own property hides it. */
const HIDDEN = ["source", "args", "_node", "_semantics"];

/** @param {string} name */
export function memberNumber(name) {
  let number = numbers.get(name);
  if (number === undefined) {
    numbers.set(name, (number = numbers.size));
    if (!HIDDEN.includes(name)) install(name, number);
  }
  return number;
}

/**
 * @param {string} name
 * @param {number} number
 */
function install(name, number) {
  // What the name meant before, as with `toString`.
  const earlier = Object.create(Object.getPrototypeOf(Node.prototype));
  const descriptor = Object.getOwnPropertyDescriptor(Node.prototype, name);
  if (descriptor) Object.defineProperty(earlier, name, descriptor);
  Object.defineProperty(Node.prototype, name, {
    configurable: true,
    /** @this {Node} */
    get() {
      const view = this._view;
      const member = view?.members[number] ?? view?.semantics.find(name);
      if (member === undefined) return Reflect.get(earlier, name, this);
      return member.method ?? member.valueAt(this);
    },
    /** @this {Node} */
    set(value) {
      if (this._view.semantics.find(name)?.kind === "attribute") return;
      Object.defineProperty(this, name, {
        value,
        writable: true,
        enumerable: true,
        configurable: true,
      });
    },
  });
}
