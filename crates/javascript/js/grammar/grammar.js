import { inspect, match } from "../engine/engine.js";
import { describe, errorOf, unsupported } from "../errors.js";
import { Interval } from "../interval.js";
import { Matcher } from "../matching/matcher.js";
import { recovered } from "../matching/recovery.js";
import { MatchResult } from "../matching/result.js";
import { traceMatch } from "../matching/trace.js";
import { createSemantics } from "../semantics/semantics.js";
import { Apply } from "./pexprs.js";
import { toRecipe } from "./recipe.js";
import { buildRules } from "./rules.js";
import { firstName } from "./text.js";

/**
 * @import { Diagnostic, Job, Limits, Place } from "../engine/types.js"
 * @import { Rule } from "./rules.js"
 */

const LIMITS = ["inputSize", "nesting", "budget"];

export class Grammar {
  /**
   * @param {Place} place
   * @param {Grammar | null} superGrammar
   */
  constructor(place, superGrammar) {
    const { name, start, span } = place.unit.outlines[place.index];
    this.name = name;
    this.superGrammar = superGrammar;
    this.defaultStartRule = start ?? undefined;
    this.source = new Interval(place.unit.text, ...span);
    this._place = place;
    /** @type {Record<string, Rule> | undefined} */
    this._rules = undefined;
    /** @type {Map<string, number> | undefined} */
    this._arities = undefined;
  }

  /** @returns {Record<string, Rule>} */
  get rules() {
    const { unit } = this._place;
    return (this._rules ??= buildRules(
      inspect(this._place, "rules"),
      unit.text,
      this.superGrammar,
    ));
  }

  /**
   * @param {unknown} input
   * @param {string} [startRule]
   * @param {Limits} [limits]
   */
  match(input, startRule, limits) {
    const [job, text] = [this._job(startRule, limits), inputText(input)];
    return new MatchResult(this, job, text, match(job, text));
  }

  /**
   * @param {unknown} input
   * @param {string} [startRule]
   * @param {Limits} [limits]
   */
  trace(input, startRule, limits) {
    return traceMatch(this.match(input, startRule, limits));
  }

  /**
   * @param {unknown} input
   * @param {string} [startRule]
   * @param {Limits} [limits]
   */
  recover(input, startRule, limits) {
    return recovered(this.match(input, startRule, limits));
  }

  matcher() {
    return new Matcher(this);
  }

  createSemantics() {
    return createSemantics(this, undefined);
  }

  /** @param {unknown} superSemantics */
  extendSemantics(superSemantics) {
    return createSemantics(this, superSemantics ?? null);
  }

  /** The likely mistakes in the grammar. */
  warnings() {
    /** @type {Diagnostic[]} */
    const warnings = inspect(this._place, "warnings");
    return warnings.map((warning) => describe(warning, this._place.unit.text));
  }

  isBuiltIn() {
    return false;
  }

  /**
   * Whether both have the same name, start rule, parents and rules.
   * @param {Grammar | null | undefined} other
   * @returns {boolean}
   */
  equals(other) {
    if (other === this) return true;
    if (!other || this.isBuiltIn() || !this.superGrammar?.equals(other.superGrammar)) return false;
    /** @param {Grammar} grammar */
    const summary = ({ name, defaultStartRule, rules }) => {
      const own = Object.keys(rules)
        .sort()
        .map((key) => {
          const { formals, description, body } = rules[key];
          return [key, formals, description, String(body)];
        });
      return JSON.stringify([name, defaultStartRule, own]);
    };
    return summary(this) === summary(other);
  }

  /** @param {string} [superGrammarCode] */
  toRecipe(superGrammarCode) {
    return toRecipe(this, superGrammarCode);
  }

  /** The text of an action dictionary with an empty action for each rule. */
  toOperationActionDictionaryTemplate() {
    const actions = [];
    for (const name in this.rules) {
      const parameters = Array(this.rules[name].body.getArity()).fill("_").join(", ");
      if (name !== "unicodeChar" || !this.rules[name].primitive) {
        actions.push(`\n  ${name}: function(${parameters}) {\n  }`);
      }
    }
    return `{${actions.join(",")}\n}`;
  }

  toAttributeActionDictionaryTemplate() {
    return this.toOperationActionDictionaryTemplate();
  }

  /** @param {string} text */
  parseApplication(text) {
    if (text.includes("<"))
      unsupported("parseApplication with arguments", "pass the text to match")();
    return new Apply(this._job(text).start);
  }

  get _outline() {
    return this._place.unit.outlines[this._place.index];
  }

  /**
   * Undefined if there is no such rule.
   * @param {string} name
   */
  _arity(name) {
    const { names, arities } = this._outline;
    this._arities ??= new Map(names.map((rule, id) => [rule, arities[id]]));
    return this._arities.get(name);
  }

  /**
   * @param {Grammar} ancestor
   * @returns {boolean}
   */
  _inheritsFrom(ancestor) {
    const parent = this.superGrammar;
    return parent !== null && (parent.equals(ancestor) || parent._inheritsFrom(ancestor));
  }

  /**
   * @param {string | undefined} startRule
   * @param {Limits} [limits]
   * @returns {Job}
   */
  _job(startRule, limits) {
    const start = String(startRule || this.defaultStartRule || "");
    if (start === "") {
      const message = "Missing start rule argument -- the grammar has no default start rule.";
      throw errorOf({ code: "start-rule", message });
    }
    if (this._arity(start) === undefined && this._arity(firstName(start.trim())) === undefined) {
      const message = `Rule ${firstName(start.trim())} is not declared in grammar ${this.name}`;
      throw errorOf({ code: "start-rule", message });
    }
    return { place: this._place, start, limits: checkedLimits(limits) };
  }
}

/**
 * As in ohm-js, a Buffer or any other object stands for its text.
 * @param {unknown} input
 */
export function inputText(input) {
  if (typeof input === "string") return input;
  if (input === undefined || input === null)
    throw new TypeError(`Expected a string to match, got ${input}`);
  return String(input);
}

/**
 * A copy, so that a later change has no effect on a result.
 * @param {Limits | undefined} limits
 * @returns {Limits | undefined}
 */
function checkedLimits(limits) {
  if (typeof limits !== "object" || limits === null) return undefined;
  // Matchers in ohm-js take `incremental` here, which makes no difference to a result.
  const given = Object.entries(limits).filter(
    ([key, value]) => key !== "incremental" && value !== undefined,
  );
  for (const [key, value] of given) {
    if (!LIMITS.includes(key)) {
      throw new TypeError(`There is no limit '${key}': the limits are ${LIMITS.join(", ")}`);
    }
    if (typeof value !== "number" || !(value >= 0)) {
      throw new TypeError(`The limit '${key}' must be a number that is not negative`);
    }
  }
  return Object.fromEntries(given);
}
