// Checked, never run. Each expected error shows that a type is not `any`.

import * as ohm from "ohm-js";
import { extractExamples, getLineAndColumn, toAST } from "ohm-js/extras";

const grammar: ohm.Grammar = ohm.grammars("G { number = digit+ }", {}).G;

// As `ohm generateBundles --withTypes` writes them.
interface Actions<T> extends ohm.BaseActionDict<T> {
  number?: (this: ohm.NonterminalNode, digits: ohm.IterationNode) => T;
}
interface Semantics extends ohm.Semantics {
  addOperation<T>(name: string, actions: Actions<T>): this;
}
interface Grammar extends ohm.Grammar {
  createSemantics(): Semantics;
}

const semantics = (grammar as Grammar).createSemantics().addOperation<number>("value(base)", {
  number(digits) {
    return parseInt(digits.source.trimmed().contents, this.args.base);
  },
});
// @ts-expect-error
grammar.createSemantics().addAttribute<number>("text", { digit: (only) => only.sourceString });

export function run(input: string): string | undefined {
  const result = grammar.match(input, "number", { budget: 1000 });
  if (result.failed()) return getLineAndColumn(input, result.getRightmostFailurePosition()).line;
  // @ts-expect-error
  result.getExpectedText();
  return result.succeeded() ? semantics(result).value(10) : result.message;
}

export const ast = toAST(grammar.matcher().replaceInputRange(0, 0, "1").match(), { number: 0 });
export const repairs: string[] = grammar.recover("?").errors.map(({ repair }) => repair[0].text);
export const codes: string[] = grammar.warnings().map(({ code }) => code);
export const isChoice = grammar.rules.number.body instanceof ohm.pexprs.Alt;
// @ts-expect-error
export const example: number = extractExamples("")[0].example;
// @ts-expect-error
grammar.match(1);
