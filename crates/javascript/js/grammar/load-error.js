// The error of a grammar that does not load.

import { describe, errorOf } from "../errors.js";
import { firstName, lastHeading } from "./text.js";

/**
 * @import { Diagnostic } from "../engine/types.js"
 * @typedef {{ name: string, grammar: string, parent: string }} Culprit
 */

/**
 * Programs look for these sentences of ohm-js. The other errors keep Ohmic's wording.
 * @type {Record<string, (culprit: Culprit) => string>}
 */
const WORDINGS = {
  "undeclared-rule": ({ name, grammar }) => `Rule ${name} is not declared in grammar ${grammar}`,
  "undeclared-grammar": ({ name }) => `Grammar ${name} is not declared in this namespace`,
  "duplicate-grammar": ({ name }) => `Grammar ${name} is already declared in this namespace`,
  "duplicate-rule": ({ name, grammar }) =>
    `Duplicate declaration for rule '${name}' in grammar '${grammar}'`,
  "override-undeclared": ({ name, parent }) =>
    `Cannot override rule ${name} because it is not declared in ${parent}`,
  "extend-undeclared": ({ name, parent }) =>
    `Cannot extend rule ${name} because it is not declared in ${parent}`,
  "syntactic-in-lexical": ({ name }) =>
    `Cannot apply syntactic rule ${name} from here (inside a lexical context)`,
};

/**
 * The first error, with all of them in its message and as its `diagnostics`.
 * @param {Diagnostic[]} all
 * @param {string} source
 */
export function loadError(all, source) {
  const diagnostics = all.map((one) => describe(one, source, familiarWording(one, source)));
  const messages = diagnostics.map(({ message }) => message);
  const message = all.length > 1 ? ["Errors:", ...messages].join("\n- ") : messages[0];
  return errorOf({ ...diagnostics[0], message, diagnostics });
}

/**
 * @param {Diagnostic} diagnostic
 * @param {string} source
 */
function familiarWording({ code, span }, source) {
  if (!span || !WORDINGS[code]) return undefined;
  const { name: grammar, parent = "BuiltInRules" } = lastHeading(source.slice(0, span[0]));
  return WORDINGS[code]({ name: firstName(source.slice(...span)), grammar, parent });
}
