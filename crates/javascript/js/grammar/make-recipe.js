// From a recipe back to a grammar. A recipe holds the grammar's text as a rule, and that is loaded.
// One without it is first written out as text.

import { unsupported } from "../errors.js";
import { Grammar } from "./grammar.js";
import { grammar } from "./load.js";
import { parentName } from "./text.js";

const OPERATORS = { define: "=", override: ":=", extend: "+=" };
/** @type {Record<string, [string, string]>} */
const AFFIXES = {
  ...{ star: ["", "*"], plus: ["", "+"], opt: ["", "?"] },
  ...{ not: ["~", ""], lookahead: ["&", ""], lex: ["#", ""] },
};

/**
 * @param {any} recipe As `toRecipe` gives it, or parsed.
 * @returns {Grammar}
 */
export function makeRecipe(recipe) {
  if (recipe instanceof Grammar) return recipe;
  if (typeof recipe === "function") {
    unsupported("recipes that are functions", "load the grammar and add the actions instead")();
  }
  const parsed = typeof recipe === "string" ? JSON.parse(recipe) : recipe;
  if (parsed?.[0] !== "grammar") throw new TypeError("Expected the recipe of a grammar");
  const [, details, name, parentRecipe, start, rules] = parsed;
  const text = details?.source ?? grammarText(name, parentRecipe && `Parent_${name}`, rules);
  const made = grammar(
    text,
    parentRecipe && { [parentName(text) ?? ""]: makeRecipe(parentRecipe) },
  );
  made.defaultStartRule = start ?? made.defaultStartRule;
  return made;
}

/**
 * @param {string} name
 * @param {string | null} parent
 * @param {Record<string, [keyof OPERATORS, object, string | null, string[], any[]]>} rules
 */
function grammarText(name, parent, rules) {
  const lines = Object.entries(rules).map(([rule, [operation, , description, formals, body]]) => {
    const head = rule + angled(formals) + (description ? ` (${description})` : "");
    // `...` is not allowed in parentheses.
    const text = body[0] === "splice" ? [...body[2], ["..."], ...body[3]] : [body];
    return `  ${head} ${OPERATORS[operation]} ${text.map((term) => exprText(term, formals)).join(" | ")}\n`;
  });
  return `${name}${parent ? ` <: ${parent}` : ""} {\n${lines.join("")}}`;
}

/**
 * @param {any[]} recipe
 * @param {string[]} formals
 * @returns {string}
 */
function exprText([kind, , ...parts], formals) {
  const text = (/** @type {any[]} */ part) => exprText(part, formals);
  switch (kind) {
    case "...":
      return kind;
    case "terminal":
      return quoted(parts[0]);
    case "range":
      return parts.map(quoted).join("..");
    case "param":
      return formals[parts[0]];
    case "app":
      return parts[0] + angled((parts[1] ?? []).map(text));
    case "alt":
    case "seq":
      return `(${parts.map(text).join(kind === "alt" ? " | " : " ")})`;
  }
  if (!AFFIXES[kind])
    throw new TypeError(`A recipe cannot have an expression of the kind '${kind}'`);
  return AFFIXES[kind].join(`(${text(parts[0])})`);
}

/** @param {string[]} items */
function angled(items) {
  return items.length > 0 ? `<${items.join(", ")}>` : "";
}

/** @param {string} text */
function quoted(text) {
  // Every escape of JSON is one of Ohmic's.
  return JSON.stringify(text);
}
