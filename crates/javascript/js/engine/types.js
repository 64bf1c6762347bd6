// The data that the module sends. Offsets count UTF-16 units.

/**
 * @typedef {[start: number, end: number]} Span
 *
 * @typedef {object} Outline What every program needs of a grammar.
 * @property {string} name
 * @property {string | null} parent
 * @property {Span} span
 * @property {string | null} start The default start rule.
 * @property {string[]} names Of all its rules, by id.
 * @property {number[]} arities
 *
 * @typedef {object} RuleData
 * @property {string} name
 * @property {string[]} formals
 * @property {string | null} description
 * @property {Span | null} span
 * @property {boolean} isCase Whether `-- name` defined it.
 * @property {(ExprData | null)[]} alternatives Null for those that it inherits.
 *
 * @typedef {object} ExprData
 * @property {string} kind
 * @property {{ text: string, first: number, last: number, index: number, min: number }} detail
 * @property {Span | null} span
 * @property {ExprData[]} parts
 *
 * @typedef {{ code: string, message: string, span: Span | null, hints: string[] }} Diagnostic
 *
 * @typedef {{ offset: number, expected: string[] }} Mismatch
 * @typedef {{ offset: number | null, code: string, message: string, hints: string[] }} Halt
 *
 * @typedef {object} Recovery
 * @property {{ diagnostic: Diagnostic, span: Span, repair: { span: Span, text: string }[] }[]} errors
 * @property {Span[]} discarded
 *
 * @typedef {object} Flat A tree: see `src/flat.rs`.
 * @property {Int32Array} cells
 * @property {{ cell: number, label: string }[] | null} labels
 */

/**
 * What the module is told.
 *
 * @typedef {object} Unit A text of grammars, with all that it takes to load it again.
 * @property {string} text
 * @property {[name: string, parent: Place][]} parents
 * @property {Outline[]} outlines
 * @property {number} slot
 *
 * @typedef {{ unit: Unit, index: number }} Place One grammar of a unit.
 *
 * @typedef {{ inputSize?: number, nesting?: number, budget?: number }} Limits
 *
 * @typedef {object} Job What to match with.
 * @property {Place} place
 * @property {string} start
 * @property {Limits | undefined} limits
 */

export {};
