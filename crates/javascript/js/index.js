// `ohmic`. Its types and their documentation are in `types/`.

import { unsupported } from "./errors.js";
import { getLineAndColumn, getLineAndColumnMessage } from "./position.js";

export { grammar, grammars } from "./grammar/load.js";
export {
  indentationSensitive as ExperimentalIndentationSensitive,
  ohmGrammar,
} from "./grammar/built-in.js";
export { makeRecipe } from "./grammar/make-recipe.js";
export { pexprs } from "./grammar/pexprs.js";

/** The release of ohm-js whose API this is. Programs test it to know what they can call. */
export const version = "17.5.0";
export const ohmicVersion = PACKAGE_VERSION;

export const _buildGrammar = unsupported("_buildGrammar", "pass the text to grammar() instead");

// What only version 16 has.

export * as extras from "./extras/index.js";
export const util = { getLineAndColumn, getLineAndColumnMessage };

/**
 * @param {object | null} parent
 * @param {object} [grammars]
 */
export function extendNamespace(parent, grammars) {
  return Object.assign(Object.create(parent), grammars);
}

/** @param {object} [grammars] */
export function createNamespace(grammars) {
  return extendNamespace(null, grammars);
}

export { createNamespace as namespace };

const SCRIPT_ADVICE = "pass the element's textContent to grammar() or grammars()";
export const grammarFromScriptElement = unsupported("grammarFromScriptElement", SCRIPT_ADVICE);
export const grammarsFromScriptElements = unsupported("grammarsFromScriptElements", SCRIPT_ADVICE);
