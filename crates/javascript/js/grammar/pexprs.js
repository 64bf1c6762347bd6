// Parsing expressions, for programs that inspect a grammar's rules. They have the classes and the
// fields of ohm-js. Matching never looks at them.

/**
 * @import { Interval } from "../interval.js"
 * @import { Grammar } from "./grammar.js"
 */

export class PExpr {
  constructor() {
    /** @type {Interval | undefined} */
    this.source;
    /** @type {string | undefined} Set where the grammar says `label:e`. */
    this.label;
  }

  /** How many nodes it gives. */
  getArity() {
    return 1;
  }

  /**
   * Whether it can match the empty text. A parameter counts as consuming.
   * @param {Grammar} grammar
   */
  isNullable(grammar) {
    return isNullable(this, grammar, [], new Map());
  }

  toDisplayString() {
    return this.toString();
  }
}

/** What has no parts and no class of its own: `any`, `end`, `indent`, a back-reference. */
export class Primitive extends PExpr {
  /** @param {string} text */
  constructor(text) {
    super();
    this.text = text;
  }

  toString() {
    return this.text;
  }
}

export const any = new Primitive("any");
export const end = new Primitive("end");

export class Terminal extends PExpr {
  /** @param {string} obj */
  constructor(obj) {
    super();
    this.obj = obj;
  }

  toString() {
    return JSON.stringify(this.obj);
  }
}

export class Range extends PExpr {
  /**
   * @param {string} from
   * @param {string} to
   */
  constructor(from, to) {
    super();
    this.from = from;
    this.to = to;
  }

  toString() {
    return `${JSON.stringify(this.from)}..${JSON.stringify(this.to)}`;
  }
}

export class Param extends PExpr {
  /** @param {number} index */
  constructor(index) {
    super();
    this.index = index;
  }

  toString() {
    return `$${this.index}`;
  }
}

export class Alt extends PExpr {
  /** @param {PExpr[]} terms */
  constructor(terms) {
    super();
    this.terms = terms;
  }

  /** @returns {number} */
  getArity() {
    return this.terms[0]?.getArity() ?? 0;
  }

  toString() {
    return grouped(this.terms, " | ");
  }

  toDisplayString() {
    return this.source?.trimmed().contents ?? this.toString();
  }
}

/** The body of `name += body`. */
export class Extend extends Alt {
  /**
   * @param {Grammar} superGrammar
   * @param {string} name
   * @param {PExpr} body
   */
  constructor(superGrammar, name, body) {
    super([body, superGrammar.rules[name].body]);
    this.superGrammar = superGrammar;
    this.name = name;
    this.body = body;
  }
}

/** The body of `name := before | ... | after`. */
export class Splice extends Alt {
  /**
   * @param {Grammar} superGrammar
   * @param {string} ruleName
   * @param {PExpr[]} before
   * @param {PExpr[]} after
   */
  constructor(superGrammar, ruleName, before, after) {
    super([...before, superGrammar.rules[ruleName].body, ...after]);
    this.superGrammar = superGrammar;
    this.ruleName = ruleName;
    this.expansionPos = before.length;
  }
}

export class Seq extends PExpr {
  /** @param {PExpr[]} factors */
  constructor(factors) {
    super();
    this.factors = factors;
  }

  /** @returns {number} */
  getArity() {
    return this.factors.reduce((sum, factor) => sum + factor.getArity(), 0);
  }

  toString() {
    return grouped(this.factors, " ");
  }

  toDisplayString() {
    return this.source?.trimmed().contents ?? this.toString();
  }
}

class Unary extends PExpr {
  /** @param {PExpr} expr */
  constructor(expr) {
    super();
    this.expr = expr;
  }

  /** @returns {number} */
  getArity() {
    return this.expr.getArity();
  }
}

/** A repetition. One that is of no subclass is counted, as in `e{2,5}`. */
export class Iter extends Unary {
  /**
   * @param {PExpr} expr
   * @param {string} operator
   * @param {number} minNumMatches
   */
  constructor(expr, operator, minNumMatches) {
    super(expr);
    this.operator = operator;
    this.minNumMatches = minNumMatches;
  }

  toString() {
    return this.expr + this.operator;
  }
}

export class Star extends Iter {
  /** @param {PExpr} expr */
  constructor(expr) {
    super(expr, "*", 0);
  }
}

export class Plus extends Iter {
  /** @param {PExpr} expr */
  constructor(expr) {
    super(expr, "+", 1);
  }
}

export class Opt extends Iter {
  /** @param {PExpr} expr */
  constructor(expr) {
    super(expr, "?", 0);
  }
}

export class Not extends Unary {
  getArity() {
    return 0;
  }

  toString() {
    return `~${this.expr}`;
  }
}

export class Lookahead extends Unary {
  toString() {
    return `&${this.expr}`;
  }
}

export class Lex extends Unary {
  toString() {
    return `#(${this.expr})`;
  }
}

export class Apply extends PExpr {
  /**
   * @param {string} ruleName
   * @param {PExpr[]} args
   */
  constructor(ruleName, args = []) {
    super();
    this.ruleName = ruleName;
    this.args = args;
  }

  toString() {
    return this.args.length > 0 ? `${this.ruleName}<${this.args.join(",")}>` : this.ruleName;
  }
}

export class UnicodeChar extends PExpr {
  /** @param {string} categoryOrProp */
  constructor(categoryOrProp) {
    super();
    this.categoryOrProp = categoryOrProp;
  }

  toString() {
    return `\\p{${this.categoryOrProp}}`;
  }

  toDisplayString() {
    return `Unicode [${this.categoryOrProp}] character`;
  }
}

export class CaseInsensitiveTerminal extends PExpr {
  /** @param {PExpr} obj */
  constructor(obj) {
    super();
    this.obj = obj;
  }

  toString() {
    return `${this.obj} (case-insensitive)`;
  }
}

/**
 * @param {PExpr[]} parts
 * @param {string} between
 * @returns {string}
 */
function grouped(parts, between) {
  return parts.length === 1 ? String(parts[0]) : `(${parts.join(between)})`;
}

/**
 * @param {PExpr} expr
 * @param {Grammar} grammar
 * @param {boolean[]} parameters Whether each argument of the enclosing rule is nullable.
 * @param {Map<string, boolean>} known Applications; one that is still open counts as consuming.
 * @returns {boolean}
 */
function isNullable(expr, grammar, parameters, known) {
  const test = (/** @type {PExpr} */ part) => isNullable(part, grammar, parameters, known);
  if (expr instanceof Terminal) return expr.obj === "";
  if (expr instanceof Param) return parameters[expr.index] ?? false;
  if (expr instanceof Alt) return expr.terms.some(test);
  if (expr instanceof Seq) return expr.factors.every(test);
  if (expr instanceof Iter) return expr.minNumMatches === 0;
  if (expr instanceof Lex) return test(expr.expr);
  if (!(expr instanceof Apply)) return expr instanceof Unary || expr === end;
  const args = expr.args.map(test);
  const key = `${expr.ruleName}<${args}>`;
  if (!known.has(key)) {
    known.set(key, false);
    known.set(key, isNullable(grammar.rules[expr.ruleName].body, grammar, args, known));
  }
  return known.get(key) === true;
}

/** The classes as a user sees them. */
export const pexprs = {
  ...{ PExpr, Terminal, Range, Param, Alt, Extend, Splice, Seq, Iter, Star, Plus, Opt },
  ...{ Not, Lookahead, Lex, Apply, UnicodeChar, CaseInsensitiveTerminal, any, end },
};
