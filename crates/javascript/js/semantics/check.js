// Checks what a program adds to a semantics, before any input.

import { errorOf, placed } from "../errors.js";
import { Interval } from "../interval.js";

/** @import { Operation } from "./operation.js" */

const NAME = /[\p{L}_][\p{L}\d_]*/uy;
const PLAIN_SIGNATURE = /^([a-z_]\w*)(?:\(([a-z_]\w*)?\))?$/i;

/**
 * Reads `name` or `name(first, second)`.
 * @param {string} text
 * @param {boolean} mayHaveFormals
 */
export function parseSignature(text, mayHaveFormals) {
  // Compiling the class of all letters takes longer than loading a small grammar.
  const plain = PLAIN_SIGNATURE.exec(text);
  if (plain && (mayHaveFormals || plain[1] === text)) {
    return { name: plain[1], formals: plain[2] ? [plain[2]] : [] };
  }
  let at = 0;
  /** @param {RegExp} pattern Sticky. */
  const take = (pattern) => {
    while (text[at] <= " ") at++;
    pattern.lastIndex = at;
    const found = pattern.exec(text)?.[0];
    at += found?.length ?? 0;
    return found;
  };
  /** @type {(pattern: RegExp, what: string) => string} */
  const expect = (pattern, what) => {
    const found = take(pattern);
    if (found !== undefined) return found;
    throw errorOf(placed(`Expected ${what}`, new Interval(text, at, at)));
  };
  const name = expect(NAME, "a name");
  const formals = [];
  if (mayHaveFormals && take(/\(/y) && !take(/\)/y)) {
    do formals.push(expect(NAME, "a name"));
    while (take(/,/y));
    expect(/\)/y, '")" or ","');
  }
  expect(/$/y, "end of input");
  return { name, formals };
}

/**
 * Throws unless each action is a function with the name and the arity of a rule.
 * @param {Operation} operation
 */
export function checkActions({ grammar, kind, name, actions }) {
  const problems = [];
  for (const key in actions) {
    const action = actions[key];
    const takesRest = key === "_iter" || key === "_nonterminal";
    const isSpecial = takesRest || key === "_terminal" || key === "_default";
    const arity = isSpecial ? 0 : grammar._arity(key);
    if (arity === undefined) {
      problems.push(`'${key}' is not a valid semantic action for '${grammar.name}'`);
    } else if (typeof action !== "function") {
      problems.push(`'${key}' must be a function in an action dictionary for '${grammar.name}'`);
    } else if (action.length !== arity) {
      const advice = takesRest
        ? `it should use a rest parameter, e.g. \`${key}(...children) {}\`.`
        : `expected ${arity}, got ${action.length}`;
      problems.push(`Semantic action '${key}' has the wrong arity: ${advice}`);
    }
  }
  if (problems.length === 0) return;
  const heading = `Found errors in the action dictionary of the '${name}' ${kind}:`;
  throw errorOf({ message: [heading, ...problems].join("\n- "), problems });
}
