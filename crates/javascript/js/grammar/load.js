// From text to grammars, with parents from a namespace.

import { load } from "../engine/engine.js";
import { errorOf, placed, unexpected } from "../errors.js";
import { builtInParents, builtInRules } from "./built-in.js";
import { Grammar } from "./grammar.js";
import { loadError } from "./load-error.js";
import { isBlank, parentName, parentNames } from "./text.js";

/**
 * @import { Unit } from "../engine/types.js"
 * @typedef {Record<string, Grammar>} Namespace
 */

/**
 * The grammars in `source`, in an object that inherits from `namespace`.
 * @param {unknown} source
 * @param {Namespace | null} [namespace]
 * @returns {Namespace}
 */
export function grammars(source, namespace) {
  const text = sourceText(source);
  const loaded = Object.create(namespace ?? {});
  const unit = load(text, parentsOf(text, loaded));
  if (Array.isArray(unit)) {
    if (isBlank(text)) return loaded;
    throw loadError(unit, text);
  }
  unit.outlines.forEach(({ name, parent, span }, index) => {
    if (loaded[name] instanceof Grammar) {
      const message = `Grammar ${name} is already declared in this namespace`;
      throw errorOf({ code: "duplicate-grammar", message });
    }
    const alias = parent === null ? undefined : parentName(text.slice(...span));
    const superGrammar = alias ? (loaded[alias] ?? builtInParents[alias]) : builtInRules;
    const value = new Grammar({ unit, index }, superGrammar);
    Object.defineProperty(loaded, name, {
      value,
      enumerable: true,
      writable: true,
      configurable: true,
    });
  });
  return loaded;
}

/**
 * The one grammar in `source`.
 * @param {unknown} source
 * @param {Namespace | null} [namespace]
 */
export function grammar(source, namespace) {
  const [first, second] = Object.values(grammars(source, namespace));
  if (!first) throw errorOf({ code: "syntax", message: "Missing grammar definition" });
  if (second) {
    const message = "Found more than one grammar definition -- use ohm.grammars() instead.";
    throw errorOf({ code: "syntax", ...placed(message, second.source.subInterval(0, 1)) });
  }
  return first;
}

/**
 * @param {string} text
 * @param {Namespace} namespace
 * @returns {Unit["parents"]}
 */
function parentsOf(text, namespace) {
  return parentNames(text).flatMap((name) => {
    const parent = namespace[name];
    if (parent instanceof Grammar) return [[name, parent._place]];
    if (/** @type {any} */ (parent)?.rules) {
      throw new TypeError(`The grammar ${name} in the namespace is not from this copy of Ohmic`);
    }
    return [];
  });
}

/** @param {any} source */
function sourceText(source) {
  if (typeof source === "string") return source;
  if (source?.constructor?.isBuffer?.(source)) return String(source);
  throw new TypeError(`Expected string as first argument, got ${unexpected(source)}`);
}
