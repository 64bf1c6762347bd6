// A grammar as a *recipe*: the JSON that the bundles of `ohm generateBundles` hold.

import * as pexprs from "./pexprs.js";

/**
 * @import { Interval } from "../interval.js"
 * @import { Grammar } from "./grammar.js"
 */

/**
 * @param {Grammar} grammar
 * @param {string} [superGrammarCode] JavaScript that stands in the place of the parent's recipe.
 * @returns {string}
 */
export function toRecipe(grammar, superGrammarCode) {
  const { name, source, superGrammar, defaultStartRule } = grammar;
  /** @param {{ source?: Interval }} part */
  const place = (part) => {
    const relative = part.source?.relativeTo(source);
    return relative ? { sourceInterval: [relative.startIdx, relative.endIdx] } : {};
  };
  /** @type {(expr: pexprs.PExpr) => unknown[]} */
  const recipe = (expr) => {
    const [kind, ...rest] = ingredients(expr, recipe);
    return [kind, place(expr), ...rest];
  };
  const rules = Object.entries(grammar.rules).map(([key, rule]) => {
    const { body, description, formals } = rule;
    const isNew = !superGrammar?.rules[key];
    const [operation, written] =
      body instanceof pexprs.Extend ? ["extend", body.body] : [isNew ? "define" : "override", body];
    return [key, [operation, place(rule), isNew ? description : null, formals, recipe(written)]];
  });
  const parent = superGrammar?.isBuiltIn() === false ? superGrammar : null;
  const json = (/** @type {unknown} */ value) =>
    // Older engines do not take these two characters in a string.
    JSON.stringify(value ?? null).replace(
      /[\u2028\u2029]/g,
      (mark) => `\\u${mark.charCodeAt(0).toString(16)}`,
    );
  const head = ["grammar", { source: source.contents }, name].map(json);
  const tail = [defaultStartRule, Object.fromEntries(rules)].map(json);
  return `[${[...head, superGrammarCode ?? parent?.toRecipe() ?? "null", ...tail]}]`;
}

/**
 * @param {pexprs.PExpr} expr
 * @param {(part: pexprs.PExpr) => unknown[]} recipe
 * @returns {unknown[]}
 */
function ingredients(expr, recipe) {
  if (expr instanceof pexprs.Terminal) return ["terminal", expr.obj];
  if (expr instanceof pexprs.Range) return ["range", expr.from, expr.to];
  if (expr instanceof pexprs.Param) return ["param", expr.index];
  if (expr instanceof pexprs.Apply) return ["app", expr.ruleName, expr.args.map(recipe)];
  if (expr instanceof pexprs.Splice) {
    const { terms, expansionPos } = expr;
    const [before, after] = [terms.slice(0, expansionPos), terms.slice(expansionPos + 1)];
    return ["splice", before.map(recipe), after.map(recipe)];
  }
  if (expr instanceof pexprs.Alt) return ["alt", ...expr.terms.map(recipe)];
  if (expr instanceof pexprs.Seq) return ["seq", ...expr.factors.map(recipe)];
  const { Star, Plus, Opt, Not, Lookahead, Lex } = pexprs;
  for (const [name, Kind] of Object.entries({ Star, Plus, Opt, Not, Lookahead, Lex })) {
    if (expr instanceof Kind) return [name.toLowerCase(), recipe(expr.expr)];
  }
  // Ohmic's own syntax has no recipe. It is read back from the grammar's text.
  return ["ohmic", String(expr)];
}
