// The shapes of the server's JSON. Only `tsc` reads this file.

/** @typedef {[number, number]} Span Offsets in UTF-8 bytes. */

/**
 * @typedef {object} Term An expression with its arguments filled in.
 * @property {string} label
 * @property {"syntactic" | "lexical" | "terminal" | "predicate" | "sequence" | "group"} kind
 * @property {Span | null} span
 * @property {Span | null} definition
 * @property {string | null} place
 */

/**
 * @typedef {[id: number, term: number, role: number, outcome: number, start: number, end: number,
 *   inside: number | null]} BarRow
 * @typedef {{ terms: Term[], lists: Record<string, BarRow[]> }} Batch
 */

/**
 * @typedef {object} TraceSource Where bars come from: the server, or an exported file.
 * @property {(lists: number[]) => Promise<Batch>} fetch
 * @property {(expectation: number) => Promise<{ path: number[], batch: Batch }>} locate
 */

/**
 * @typedef {object} Verdict
 * @property {"match" | "mismatch" | "error"} outcome
 * @property {string} message
 * @property {{ offset: number, position: string, expected: string[] }[]} failures
 */

/**
 * @typedef {object} Problem
 * @property {"error" | "warning"} severity
 * @property {string} message
 * @property {Span | null} span
 * @property {string | null} place
 * @property {string[]} notes
 */

/**
 * @typedef {{ span: Span, text: string }} Edit
 * @typedef {{ errors: (Problem & { repair: Edit[] })[], discarded: Span[], note: string | null }}
 *   Recovery
 */

/**
 * @typedef {{ name: string, parameters: string[], origin: "own" | "inherited" | "built-in" }} Rule
 * @typedef {{ name: string, start: string | null, rules: Rule[] }} Grammar
 */

/**
 * @typedef {object} Example
 * @property {string} grammar
 * @property {string | null} start
 * @property {string} input
 * @property {boolean} matches
 * @property {Span} span
 * @property {boolean | null} passes
 * @property {string} message
 */

/**
 * @typedef {object} OutlineRow A node of the tree, or a value of the AST.
 * @property {string | null} key
 * @property {string} kind
 * @property {string} label
 * @property {Span | null} span
 * @property {boolean} is_missing
 * @property {boolean} has_error
 * @property {[next: number, span: Span][]} discarded
 * @property {number} count
 * @property {OutlineRow[]} children
 */

/**
 * @typedef {{ name: string, text: string }} NamedText
 * @typedef {{ text: string, grammar: string | null, start: string | null, input: string }} Subject
 */

/**
 * @typedef {object} Calls What each call takes and gives.
 * @property {[{}, { file: { name: string, path: string, disk: string | null } | null,
 *   samples: NamedText[], input: string | null }]} open
 * @property {[{}, { disk: string | null }]} read
 * @property {[{ text: string, base: string | null }, { conflict: string | null }]} save
 * @property {[{ text: string }, { grammars: Grammar[] | null, problems: Problem[] }]} check
 * @property {[{ text: string }, { examples: Example[] }]} examples
 * @property {[Subject & { matches: boolean }, { text: string }]} add-example
 * @property {[{ text: string, index: number }, { text: string }]} remove-example
 * @property {[Subject, { run: number, verdict: Verdict }]} match
 * @property {[{ run: number }, Recovery]} recover
 * @property {[{ run: number }, { note: string | null }]} trace
 * @property {[{ run: number, lists: number[] }, Batch]} bars
 * @property {[{ run: number, index: number }, { path: number[], batch: Batch }]} locate
 * @property {[{ run: number, ast: boolean, path: number[], index: number }, OutlineRow]} outline
 */

/**
 * @typedef {object} Exported The data in an exported trace.
 * @property {NamedText} grammar
 * @property {NamedText} input
 * @property {Verdict} verdict
 * @property {boolean} truncated
 * @property {number[][]} paths
 * @property {Batch} batch
 */

export {};
