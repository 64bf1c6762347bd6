// The grammars that come with the package. Each is loaded when it is first used, so that importing
// the package costs nothing.

import { inspect, load } from "../engine/engine.js";
import { Grammar } from "./grammar.js";
import { buildRules } from "./rules.js";

/** @import { RuleData } from "../engine/types.js" */

/** The rules that ohm-js keeps in the topmost grammar. */
const PROTO_RULES = /^(any|end|caseInsensitive|lower|upper|unicodeLtmo|unicodeChar|spaces?)$/;

/**
 * A grammar whose own rules are some of the built-in ones.
 * @param {string} text
 * @param {(name: string) => boolean} isOwn
 * @param {Grammar | null} parent
 */
function withBuiltInRules(text, isOwn, parent) {
  const grammar = new Grammar(placeOf(text), parent);
  /** @type {() => RuleData[]} */
  const all = () => inspect(grammar._place, "built-in rules");
  const own = () => all().filter(({ name }) => isOwn(name));
  return Object.defineProperty(grammar, "rules", {
    get: () => (grammar._rules ??= buildRules(own(), text, parent)),
  });
}

/** @param {string} text Of one grammar, with no error. */
function placeOf(text) {
  const unit = load(text, []);
  if (Array.isArray(unit)) throw new Error(`A built-in grammar has an error: ${unit[0].message}`);
  return { unit, index: 0 };
}

/**
 * A grammar that is made when one of its properties is first read.
 * @param {() => Grammar} make
 * @returns {Grammar}
 */
function deferred(make) {
  const grammar = Object.create(Grammar.prototype);
  const keys = ["name", "superGrammar", "defaultStartRule", "source", "rules", "_place"];
  /** @type {any} */
  let made;
  for (const key of keys) {
    const get = () => (made ??= make())[key];
    Object.defineProperty(grammar, key, { get, configurable: true });
  }
  return grammar;
}

const protoRules = deferred(() =>
  withBuiltInRules("ProtoBuiltInRules {}", (name) => PROTO_RULES.test(name), null),
);

export const builtInRules = deferred(() =>
  withBuiltInRules("BuiltInRules {}", (name) => !PROTO_RULES.test(name), protoRules),
);

protoRules.isBuiltIn = builtInRules.isBuiltIn = () => true;

/**
 * A parent that needs no namespace.
 * @param {string} name
 * @param {string[]} overridden
 */
function builtInParent(name, overridden) {
  /** @param {string} rule */
  const isOwn = (rule) => overridden.includes(rule) || builtInRules._arity(rule) === undefined;
  return deferred(() => withBuiltInRules(`${name} <: ${name} {}`, isOwn, builtInRules));
}

export const indentationSensitive = builtInParent("IndentationSensitive", ["any"]);

/** @type {Record<string, Grammar>} */
export const builtInParents = {
  IndentationSensitive: indentationSensitive,
  LogicalLines: builtInParent("LogicalLines", []),
};

/** Ohm's own syntax. */
export const ohmGrammar = deferred(() => new Grammar(placeOf(OHM_GRAMMAR), builtInRules));
