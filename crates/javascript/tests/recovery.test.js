import assert from "node:assert/strict";
import { test } from "node:test";
import { dump, ohm } from "./support.js";

const grammar = ohm.grammar('G { Program = Call*  Call = name "(" ")" ";"  name = letter+ }');
const root = grammar.createSemantics();

test("an input that matches has no errors", () => {
  const result = grammar.recover("a();");
  assert.deepEqual([result.succeeded(), result.errors, result.discarded], [true, [], []]);
  assert.equal(root(result).hasError(), false);
});

test("each error has its place in UTF-16 units, and its repairs mend the input", () => {
  const input = "𝒜é(; b(); 😀 c();";
  const result = grammar.recover(input);
  assert.equal(result.message, grammar.match(input).message);
  assert.equal(result.errors.length, 2);
  assert.match(result.errors[1].message, /^Line 1, col 12:\n/);
  assert.deepEqual(
    result.discarded.map(({ contents }) => contents),
    ["😀"],
  );
  const matcher = grammar.matcher().setInput(input);
  for (const { interval, text } of result.errors.flatMap(({ repair }) => repair).reverse()) {
    matcher.replaceInputRange(interval.startIdx, interval.endIdx, text);
  }
  assert.ok(matcher.match().succeeded());

  const [first, second] = root(result).child(0).children;
  assert.deepEqual(
    first.children.map((child) => child.isMissing()),
    [false, false, true, false],
  );
  assert.deepEqual([first.hasError(), second.hasError()], [true, false]);
  assert.deepEqual(ohm.toAST(result), ["𝒜é", "b", "c"]);
});

test("a matcher recovers as a grammar does, and goes on after it", () => {
  const matcher = grammar.matcher().setInput("é(); b();");
  assert.ok(matcher.recover().succeeded());
  const [edited, fresh] = [
    matcher.replaceInputRange(2, 3, "").recover(),
    grammar.recover("é(; b();"),
  ];
  assert.equal(edited.errors.length, 1);
  assert.deepEqual([edited.errors, dump(root(edited))], [fresh.errors, dump(root(fresh))]);
  assert.ok(matcher.replaceInputRange(2, 2, ")").match().succeeded());
});
