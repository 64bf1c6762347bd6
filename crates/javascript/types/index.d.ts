/** Loads the one grammar in `source`. Its parent, if it names one, is sought in `namespace`. */
export function grammar(source: string, namespace?: Namespace): Grammar;

/** Loads every grammar in `source`, into an object that inherits from `namespace`. */
export function grammars(source: string, namespace?: Namespace): Namespace;

/** Loads a grammar from what {@link Grammar.toRecipe} gave, as a grammar bundle does. */
export function makeRecipe(recipe: string | unknown[]): Grammar;

/** A grammar of Ohm's syntax. Its rules are not named as in ohm-js. */
export const ohmGrammar: Grammar;

/** The parent that gives a grammar `indent` and `dedent`. */
export const ExperimentalIndentationSensitive: Grammar;

/** The release of ohm-js whose API this is. */
export const version: string;

/** The version of this package. */
export const ohmicVersion: string;

/** Grammars by the names that other grammars know them by. */
export interface Namespace {
  [name: string]: Grammar;
}

export interface Grammar {
  name: string;
  superGrammar: Grammar;
  defaultStartRule: string | undefined;
  /** Where it is written. */
  source: Interval;
  /** Its own rules, and through the prototype those that it inherits. They cannot be changed. */
  rules: { [name: string]: RuleInfo };

  /** Matches the whole of `input`. A start rule may have arguments: `ListOf<item, ",">`. */
  match(input: string, startRule?: string, limits?: Limits): MatchResult;
  /** As `match`, but goes on after each syntax error, so that there is always a tree. */
  recover(input: string, startRule?: string, limits?: Limits): RecoveredResult;
  /** As `match`, and keeps every step. */
  trace(input: string, startRule?: string, limits?: Limits): Trace;
  /** An empty text, to edit and match again. */
  matcher(): Matcher;

  createSemantics(): Semantics;
  /** A semantics that inherits from one for this grammar or an ancestor. */
  extendSemantics(superSemantics: Semantics): Semantics;

  /** The likely mistakes in the grammar. */
  warnings(): Diagnostic[];
  /** Whether it is one of the two that hold the built-in rules. */
  isBuiltIn(): boolean;
  /** The grammar as JSON, for {@link makeRecipe}. */
  toRecipe(superGrammarCode?: string): string;
}

/** Bounds on one match. Past one, the match throws an error whose `code` is `limit`. */
export interface Limits {
  /** The most bytes of input, as UTF-8. */
  inputSize?: number;
  /** How many rule applications may be open at once. */
  nesting?: number;
  /** The most steps: about one for each application, turn of a loop or scanned byte. */
  budget?: number;
}

/** An error or a warning, with its place. */
export interface Diagnostic {
  /** A stable name for its kind, such as `undeclared-rule`. */
  code: string;
  /** With an excerpt of the text, and the hints. */
  message: string;
  shortMessage: string;
  interval: Interval | undefined;
  hints: string[];
}

/** What loading throws: the first error, and a list of them all. */
export interface GrammarError extends Error, Diagnostic {
  diagnostics?: Diagnostic[];
}

/** A text that is matched again after edits, reusing what they cannot have changed. */
export interface Matcher {
  grammar: Grammar;
  getInput(): string;
  setInput(input: string): Matcher;
  replaceInputRange(startIdx: number, endIdx: number, replacement: string): Matcher;
  match(startRule?: string, limits?: Limits): MatchResult;
  recover(startRule?: string, limits?: Limits): RecoveredResult;
  trace(startRule?: string, limits?: Limits): Trace;
}

export interface MatchResult {
  matcher: Matcher;
  input: string;
  succeeded(): this is SucceededMatchResult;
  failed(): this is FailedMatchResult;
  /** Set if the match failed. */
  message?: string;
  /** Set if the match failed. */
  shortMessage?: string;
  /** The empty interval at the failure. */
  getInterval(): Interval;
}

export interface SucceededMatchResult extends MatchResult {
  /** Never there. It tells this type from a failed result, so that both branches of a test narrow. */
  readonly _succeeded?: true;
}

export interface FailedMatchResult extends MatchResult {
  /** The line and column, an excerpt of the input, and what was expected. */
  message: string;
  /** The same on one line, with no excerpt. */
  shortMessage: string;
  /** The farthest offset at which something failed. */
  getRightmostFailurePosition(): number;
  getRightmostFailures(): Failure[];
  /** What was expected, as in `"+", "-", or a digit`. */
  getExpectedText(): string;
}

/** One thing that could have come where a match failed. */
export interface Failure {
  text: string;
  type: "description" | "string" | "code";
  getText(): string;
  isDescription(): boolean;
  isStringTerminal(): boolean;
  isCode(): boolean;
}

/** What `match` gives, but a semantics can be applied to it even if it failed. */
export interface RecoveredResult extends MatchResult {
  /** In the order of the text. There are none if the input matches. */
  errors: RecoveredError[];
  /** The text that was skipped to get on. */
  discarded: Interval[];
}

export interface RecoveredError extends Diagnostic {
  interval: Interval;
  /** The replacements that mend it. There are none if there is no quick fix. */
  repair: { interval: Interval; text: string }[];
}

/** One attempt to match one expression. `toString` draws it, with all the attempts below. */
export interface Trace {
  expr: PExpr;
  displayString: string;
  succeeded: boolean;
  source: Interval;
  children: Trace[];
  /** Set on the root. */
  result?: MatchResult;
  isImplicitSpaces: boolean;
  isMemoized: boolean;
  isHeadOfLeftRecursion: boolean;
  /** What `enter` returns to pass over the children. */
  readonly SKIP: object;
  walk(visitor: TraceVisit | { enter?: TraceVisit; exit?: TraceVisit }, receiver?: unknown): void;
}

export type TraceVisit = (attempt: Trace, parent: Trace | null, depth: number) => unknown;

/** A family of operations and attributes for one grammar. Its methods return it, for chaining. */
export interface Semantics {
  /** The root node, which has each operation as a method and each attribute as a property. */
  (result: MatchResult): Dict;

  /** `signature` is a name, with any parameters: `eval(scope)`. Actions find those in `this.args`. */
  addOperation<T>(signature: string, actions: ActionDict<T>): Semantics;
  /** An attribute is worked out at most once for each node. */
  addAttribute<T>(name: string, actions: ActionDict<T>): Semantics;
  /** Adds or replaces actions of an inherited operation. */
  extendOperation<T>(name: string, actions: ActionDict<T>): Semantics;
  /** Adds or replaces actions of an inherited attribute. */
  extendAttribute<T>(name: string, actions: ActionDict<T>): Semantics;

  getOperationNames(): string[];
  getAttributeNames(): string[];
}

export interface Dict {
  [name: string]: any;
}

/** An action gets its node as `this`, and that node's children as its arguments. */
export type Action<T> = (this: Node, ...children: Node[]) => T;

type Unary<T, Child> = (this: NonterminalNode, child: Child) => T;
type ListAction<T> = (
  this: NonterminalNode,
  first: Node,
  separators: IterationNode,
  rest: IterationNode,
) => T;

/** The special actions, and those for the built-in rules. Generated types extend this. */
export interface BaseActionDict<T> {
  _terminal?: (this: TerminalNode) => T;
  _iter?: (this: IterationNode, ...children: Node[]) => T;
  /** For each rule that has no action of its own. */
  _nonterminal?: (this: NonterminalNode, ...children: Node[]) => T;

  digit?: Unary<T, TerminalNode>;
  letter?: Unary<T, NonterminalNode>;
  alnum?: Unary<T, NonterminalNode>;
  hexDigit?: Unary<T, NonterminalNode | TerminalNode>;
  applySyntactic?: Unary<T, Node>;
  ListOf?: Unary<T, NonterminalNode>;
  listOf?: Unary<T, NonterminalNode>;
  NonemptyListOf?: ListAction<T>;
  nonemptyListOf?: ListAction<T>;
  EmptyListOf?: (this: NonterminalNode) => T;
  emptyListOf?: (this: NonterminalNode) => T;
}

/** Actions by rule name. Each must have as many parameters as its rule has children. */
export interface ActionDict<T> extends BaseActionDict<T> {
  [rule: string]: Action<T> | undefined;
}

export interface Node {
  /** The rule's name, or `_terminal`, or `_iter`. */
  ctorName: string;
  source: Interval;
  sourceString: string;
  children: Node[];
  numChildren: number;
  child(index: number): Node;
  /** The child that the grammar labels so, as in `left:Exp`. */
  labelled(label: string): Node | undefined;

  isTerminal(): boolean;
  isNonterminal(): boolean;
  /** Whether it is one column of `e*`, `e+` or `e?`. */
  isIteration(): boolean;
  /** Whether it is one column of `e?`. */
  isOptional(): boolean;
  /** Whether recovery supplied it. It then has no text. */
  isMissing(): boolean;
  /** Whether recovery mended something in it. */
  hasError(): boolean;

  /** The items of a `ListOf` or one of its kin, without the separators. */
  asIteration(): IterationNode;

  /** The operations and attributes of its semantics. */
  [member: string]: any;
}

export interface IterationNode extends Node {}
export interface NonterminalNode extends Node {}
export interface TerminalNode extends Node {}

/** A part of a string. Offsets count UTF-16 units. */
export interface Interval {
  /** The whole string. */
  sourceString: string;
  startIdx: number;
  endIdx: number;
  contents: string;

  /** The empty interval at its start. */
  collapsedLeft(): Interval;
  /** The empty interval at its end. */
  collapsedRight(): Interval;
  /** The smallest interval around this one and the others. */
  coverageWith(...others: Interval[]): Interval;
  /** What is left without `other`: no, one or two intervals. */
  minus(other: Interval): Interval[];
  /** With its offsets counted from the start of `outer`, which must cover it. */
  relativeTo(outer: Interval): Interval;
  /** Without the spaces at both ends. */
  trimmed(): Interval;
  subInterval(offset: number, length: number): Interval;

  getLineAndColumn(): LineAndColumnInfo;
  /** Its line and column, and an excerpt in which it is underlined. */
  getLineAndColumnMessage(): string;
}

/** A place in a text. Lines and columns count from 1. */
export interface LineAndColumnInfo {
  offset: number;
  lineNum: number;
  colNum: number;
  line: string;
  /** Null on the first line. */
  prevLine: string;
  /** Null on the last line. */
  nextLine: string;
  /** An excerpt, with each `[start, end]` underlined. */
  toString(...ranges: number[][]): string;
}

export interface RuleInfo {
  body: PExpr;
  formals: string[];
  description: string;
  source: Interval;
}

/** The classes of parsing expressions, for `instanceof`. */
export const pexprs: {
  any: PExpr;
  end: PExpr;
  PExpr: typeof PExpr;
  Alt: typeof Alt;
  Apply: typeof Apply;
  CaseInsensitiveTerminal: typeof CaseInsensitiveTerminal;
  Extend: typeof Extend;
  Iter: typeof Iter;
  Lex: typeof Lex;
  Lookahead: typeof Lookahead;
  Not: typeof Not;
  Opt: typeof Opt;
  Param: typeof Param;
  Plus: typeof Plus;
  Range: typeof Range;
  Seq: typeof Seq;
  Splice: typeof Splice;
  Star: typeof Star;
  Terminal: typeof Terminal;
  UnicodeChar: typeof UnicodeChar;
};

/** A rule's body, or a part of one. The classes are values only in {@link pexprs}. */
export class PExpr {
  getArity(): number;
  isNullable(grammar?: Grammar): boolean;
  toDisplayString(): string;
  toString(): string;
}
export class Alt extends PExpr {
  terms: PExpr[];
}
export class Seq extends PExpr {
  factors: PExpr[];
}
export class Apply extends PExpr {}
export class CaseInsensitiveTerminal extends PExpr {}
export class Extend extends Alt {}
export class Iter extends PExpr {}
export class Lex extends PExpr {}
export class Lookahead extends PExpr {}
export class Not extends PExpr {}
export class Opt extends Iter {}
export class Param extends PExpr {}
export class Plus extends Iter {}
export class Range extends PExpr {}
export class Splice extends Alt {}
export class Star extends Iter {}
export class Terminal extends PExpr {}
export class UnicodeChar extends PExpr {}

/** From version 16. A plain object does as well. */
export function namespace(grammars?: object): Namespace;
/** From version 16. `Object.create` does as well. */
export function extendNamespace(parent: Namespace, grammars?: object): Namespace;
