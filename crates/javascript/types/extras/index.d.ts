import type {
  Grammar,
  LineAndColumnInfo,
  MatchResult,
  Namespace,
  Node,
  Semantics,
} from "../index.js";

/**
 * The tree as plain data. For a rule's name, `mapping` may have the index of the child to stand in
 * its place, a template of an object, or an action.
 */
export function toAST(result: MatchResult, mapping?: {}): {};

/** A semantics with the operation `toAST(mapping)`. */
export function semanticsForToAST(grammar: Grammar): Semantics;

export function getLineAndColumn(text: string, offset: number): LineAndColumnInfo;

/** The line and column, and an excerpt with each `[start, end]` underlined. */
export function getLineAndColumnMessage(
  text: string,
  offset: number,
  ...ranges: number[][]
): string;

export interface Example {
  grammar: string;
  /** Empty for the default start rule. */
  rule: string;
  example: string;
  shouldMatch: boolean;
}

/** The examples in the `//+` and `//-` comments of some grammars. */
export function extractExamples(source: string, namespace?: Namespace): Example[];

/** The nodes in the order of the text, with each iteration replaced by what is in it. */
export function recoverSourceOrder(nodes: Node[]): Node[];
