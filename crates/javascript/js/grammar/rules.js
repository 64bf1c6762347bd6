// Builds `grammar.rules` from what the module says about a grammar.

import { unsupported } from "../errors.js";
import { Interval } from "../interval.js";
import * as pexprs from "./pexprs.js";
import { ruleHead, withoutCaseName } from "./text.js";

/**
 * @import { ExprData, RuleData, Span } from "../engine/types.js"
 * @import { Grammar } from "./grammar.js"
 * @import { PExpr } from "./pexprs.js"
 *
 * @typedef {object} Rule
 * @property {PExpr} body
 * @property {string[]} formals
 * @property {string | null | undefined} description
 * @property {Interval | undefined} source
 * @property {boolean} primitive
 */

const refuse = unsupported("changing a loaded grammar", "define a subgrammar instead");

/** @type {Record<string, () => PExpr>} */
const PRIMITIVES = {
  any: () => pexprs.any,
  end: () => pexprs.end,
  lower: () => new pexprs.UnicodeChar("Ll"),
  upper: () => new pexprs.UnicodeChar("Lu"),
  unicodeLtmo: () => new pexprs.UnicodeChar("Ltmo"),
  "caseInsensitive<str>": () => new pexprs.CaseInsensitiveTerminal(new pexprs.Param(0)),
  "applySyntactic<app>": () => new pexprs.Param(0),
};

/**
 * The grammar's own rules, in an object that inherits those of its parent.
 * @param {RuleData[]} all
 * @param {string} text That the rules are written in.
 * @param {Grammar | null} parent
 * @returns {Record<string, Rule>}
 */
export function buildRules(all, text, parent) {
  const rules = Object.create(parent?.rules ?? null);
  // A case comes before its rule, as in ohm-js.
  const key = (/** @type {RuleData} */ { span }) =>
    span ? span[1] - 1 / (span[1] - span[0] + 1) : 0;
  for (const data of [...all].sort((first, second) => key(first) - key(second))) {
    const { name, formals, description, span, alternatives } = data;
    const source = span ? new Interval(text, ...span) : undefined;
    const body = buildBody(data, text, parent);
    const primitive = !span && alternatives[0]?.kind === "primitive" && name !== "applySyntactic";
    // What ohm-js has for no description.
    const none = data.isCase ? null : undefined;
    const value = readOnly({
      body,
      formals,
      description: description ?? none,
      source,
      primitive,
    });
    Object.defineProperty(rules, name, { value, enumerable: true });
  }
  return readOnly(rules);
}

/**
 * @template {object} T
 * @param {T} object
 */
function readOnly(object) {
  return new Proxy(object, { set: refuse, deleteProperty: refuse });
}

/**
 * @param {RuleData} rule
 * @param {string} text
 * @param {Grammar | null} parent
 */
function buildBody({ name, span, isCase, alternatives }, text, parent) {
  /** @param {(ExprData | null)[]} some */
  const own = (some) => some.flatMap((data) => (data ? [buildExpr(data, text)] : []));
  if (!span || !parent) return choice(own(alternatives), text, null);
  if (isCase) return choice(own(alternatives), text, alternativeSpan(text, span));
  const { operator, bodyStart } = ruleHead(text.slice(span[0]));
  /** @type {Span} An empty body stands after the spaces that follow its rule. */
  const bodySpan = [span[0] + bodyStart, Math.max(span[0] + bodyStart, span[1])];
  const inherited = alternatives.indexOf(null);
  if (inherited < 0) return choice(own(alternatives), text, bodySpan);
  const [before, after] = [alternatives.slice(0, inherited), alternatives.slice(inherited)].map(
    own,
  );
  const body =
    operator === "+="
      ? new pexprs.Extend(parent, name, choice(before, text, bodySpan))
      : new pexprs.Splice(parent, name, before, after);
  Object.freeze(body.terms);
  return placed(body, text, bodySpan);
}

/**
 * @param {string} text
 * @param {Span} span
 * @returns {Span}
 */
function alternativeSpan(text, [start, end]) {
  return [start, start + withoutCaseName(text.slice(start, end)).length];
}

/**
 * @param {PExpr[]} terms
 * @param {string} text
 * @param {Span | null} span
 */
function choice(terms, text, span) {
  Object.freeze(terms);
  return placed(terms.length === 1 ? terms[0] : new pexprs.Alt(terms), text, span);
}

/**
 * @param {PExpr} expr
 * @param {string} text
 * @param {Span | null} span
 */
function placed(expr, text, span) {
  if (span) expr.source = new Interval(text, ...span);
  return expr;
}

/**
 * @param {ExprData} data
 * @param {string} text
 * @returns {PExpr}
 */
export function buildExpr(data, text) {
  const parts = data.parts.map((part) => buildExpr(part, text));
  Object.freeze(parts);
  if (data.kind === "labelled") return Object.assign(parts[0], { label: data.detail.text });
  const span = data.span && data.kind === "app" ? alternativeSpan(text, data.span) : data.span;
  return placed(construct(data, parts), text, span);
}

/**
 * @param {ExprData} data
 * @param {PExpr[]} parts
 */
function construct({ kind, detail }, parts) {
  switch (kind) {
    case "terminal":
      return new pexprs.Terminal(detail.text);
    case "range":
      return new pexprs.Range(
        String.fromCodePoint(detail.first),
        String.fromCodePoint(detail.last),
      );
    case "app":
      return new pexprs.Apply(detail.text, parts);
    case "param":
      return new pexprs.Param(detail.index);
    case "alt":
      return new pexprs.Alt(parts);
    case "seq":
      return new pexprs.Seq(parts);
    case "iter":
      if (detail.text === "?") return new pexprs.Opt(parts[0]);
      return detail.text === "*" ? new pexprs.Star(parts[0]) : new pexprs.Plus(parts[0]);
    case "counted":
      return new pexprs.Iter(parts[0], detail.text, detail.min);
    case "not":
      return new pexprs.Not(parts[0]);
    case "lookahead":
      return new pexprs.Lookahead(parts[0]);
    case "lex":
      return new pexprs.Lex(parts[0]);
    default:
      return PRIMITIVES[detail.text]?.() ?? new pexprs.Primitive(detail.text);
  }
}
