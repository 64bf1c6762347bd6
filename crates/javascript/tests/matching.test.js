// Results, intervals, matchers and traces, beside ohm-js.

import assert from "node:assert/strict";
import { test } from "node:test";
import { Random } from "../../../tests/peers/support.mjs";
import { ohm, same, treeOf } from "./support.js";

const LIST = String.raw`G {
  List = "[" ListOf<Item, ","> "]"
  Item = List | word | number | "a".."c" | caseInsensitive<"é!"> | "\n\"" | other
  word = letter+
  other = ~("]" | "," | "[" | digit | "?") any
  number (a number) = digit+
}`;

function verdict(result) {
  if (result.succeeded()) return [String(result), result.message, treeOf(result)];
  const failures = result.getRightmostFailures().filter((failure) => !failure.isFluffy());
  return [
    ...[String(result), result.message, result.shortMessage, result.getExpectedText()],
    ...[
      result.getRightmostFailurePosition(),
      result._rightmostFailurePosition,
      { ...result.getInterval() },
    ],
    failures.map((failure) => [
      failure.type,
      failure.getText(),
      String(failure),
      failure.toKey(),
      failure.pexpr.ruleName,
    ]),
  ];
}

same("trees and failures count UTF-16 units", ({ grammar }) => {
  const list = grammar(LIST);
  const inputs = [
    " [a, [1]] \n",
    "[😀, é, €, 𝒜x]",
    "[\uD83D, \uDE00]",
    "\uFEFF[]",
    "[\0]",
    "",
    "[😀,\r\n ?]\nx",
    "[1 2]",
  ];
  return inputs.map((input) => () => verdict(list.match(input)));
});

same("start rules and other inputs than strings", ({ grammar }) => {
  const list = grammar(LIST);
  return [
    ...["word", "Item", 'ListOf<word, ";">', "", "nothing"].map(
      (start) => () => verdict(list.match("a; b", start)),
    ),
    ...[12, Buffer.from("34")].map((input) => () => verdict(list.match(input, "number"))),
    () => grammar("G {}").match(""),
    () => list.match("[]").getExpectedText(),
    () => [list.match("[]").matcher.getInput(), String(list.match("[]").startExpr)],
    () => verdict(Object.assign(grammar(LIST), { defaultStartRule: "word" }).match("a")),
  ];
});

same("the order of expectations", ({ grammar }) =>
  ['"x" | "y" | "x" | "z"', 'b | "y" | b | "z"  b = "u" | "v"', '"x"? "y" | "z" "w" | "x" "x"'].map(
    (body) => () => grammar(`G { a = ${body} }`).match("q").shortMessage,
  ),
);

same("the order of expectations through left recursion", ({ grammar }) => {
  const level = (name, next) =>
    `${name} = ${name} "${name.toLowerCase()}" ${next} -- more\n | ${next}\n`;
  const tower = grammar(
    `G { S = A "x" | A "y"\n${["AB", "BC", "CD", "Dn"].map((pair) => level(...pair)).join("")} n = "1" }`,
  );
  return ["1 ?", "1a1 ?", "1b1 ?", "1d1c1 ?", "1a ?"].map(
    (input) => () => tower.match(input).shortMessage,
  );
});

same("indentation", ({ grammar, ExperimentalIndentationSensitive: Base }) => {
  const blocks = grammar('G <: Base { Block = "é" indent Block+ dedent -- open\n | "x" }', {
    Base,
  });
  return ["é\n  x\n  é\n    x\n", "é\nx"].map((input) => () => verdict(blocks.match(input)));
});

same("lines, columns and excerpts", ({ getLineAndColumn, getLineAndColumnMessage }) =>
  ["", "ab\r\ncd\r\nef", "\n\na\rb\n", "1\n2\n3\n4\n5\n6\n7\n8\n9\n\t😀"].flatMap((text) =>
    Array.from({ length: text.length + 2 }, (_, offset) => () => [
      JSON.stringify(getLineAndColumn(text, offset)),
      getLineAndColumnMessage(text, offset),
      offset <= text.length &&
        getLineAndColumnMessage(text, offset, [offset, offset + 3], [0, offset]),
    ]),
  ),
);

same("intervals", ({ grammar }) => {
  const any = grammar("G { all = any* }");
  const source = (text) => any.createSemantics()(any.match(text)).source;
  const whole = source("a  b\nc");
  const parts = [0, 1, 2, 3, 4].flatMap((start) =>
    [0, 1, 2].map((length) => whole.subInterval(start, length)),
  );
  const plain = (value) => JSON.stringify(value, ["startIdx", "endIdx", "lineNum", "colNum"]);
  return [
    () => [Object.keys(whole), whole.sourceString, whole.length],
    () => whole.coverageWith(source("other")),
    ...parts.map((part) => () => [
      plain([part.trimmed(), part.collapsedLeft(), part.collapsedRight(), part.getLineAndColumn()]),
      ...[part.contents, part.getLineAndColumnMessage()],
    ]),
    ...["minus", "coverageWith", "relativeTo"].flatMap((method) =>
      parts.flatMap((first) => parts.map((second) => () => plain(first[method](second)))),
    ),
  ];
});

same("matchers", ({ grammar }) => {
  const matcher = grammar(LIST).matcher();
  return [
    () => [matcher.getInput(), matcher.setInput("[a, 1]") === matcher, verdict(matcher.match())],
    () => verdict(matcher.replaceInputRange(1, 2, "[😀]").match()),
    () => [matcher.getInput(), matcher.match().matcher === matcher],
    () => matcher.replaceInputRange(2, 1, ""),
    () => matcher.replaceInputRange(0, 99, ""),
    () => matcher.match(undefined, { incremental: false }).succeeded(),
  ];
});

test("after any edits, many matchers agree with fresh matches, and old results stay", () => {
  const [list, random] = [ohm.grammar(LIST), new Random(1)];
  const pieces = ["", "", "a", "é", "😀", "\uD83D", "\uDE00", ",", ", 1", "[]", " "];
  // There are more than the module keeps.
  const matchers = Array.from({ length: 20 }, () => list.matcher());
  const results = [];
  for (let turn = 0; turn < 3000; turn++) {
    const matcher = matchers[random.oneIn(4) ? random.below(20) : 0];
    if (random.oneIn(4)) matcher.setInput("[😀, [é, 12], 𝒜b]");
    for (let edits = random.below(3); edits > 0; edits--) {
      const { length } = matcher.getInput();
      const start = random.below(length + 1);
      matcher.replaceInputRange(
        start,
        Math.min(length, start + random.below(3)),
        random.pick(pieces),
      );
    }
    const start = random.oneIn(20) ? "Item" : undefined;
    const result = matcher.match(start);
    if (random.oneIn(2)) verdict(result);
    results.push([result, matcher.getInput(), start]);
  }
  assert.ok(results.filter(([result]) => result.succeeded()).length > 300);
  for (const [result, input, start] of results) {
    assert.deepEqual(verdict(result), verdict(list.match(input, start)), JSON.stringify(input));
  }
});

same("traces", ({ grammar }) => {
  const sums = grammar(
    'G { E = E "+" n -- plus\n | n  n = "1" | "😀" | "3".."4"  a = b "x" | b "y"  b = any }',
  );
  const walked = (trace) => {
    const events = [];
    trace.walk({
      enter(node, parent, depth) {
        // ohm-js has no entry below a left recursion's first, failing seed.
        if (!node) return trace.SKIP;
        const { startIdx, endIdx } = node.source;
        events.push([
          node.succeeded,
          node.isImplicitSpaces,
          parent?.pos,
          depth,
          startIdx,
          node.succeeded && endIdx,
        ]);
        if (node.isImplicitSpaces) return trace.SKIP;
      },
      exit: (node) => events.push(node.pos),
    });
    return events;
  };
  return [[" 1 + 😀"], ["1+\n"], ["1z", "a"]].flatMap(([input, start]) => [
    () => String(sums.trace(input, start)),
    () => walked(sums.trace(input, start)),
    () => sums.matcher().setInput(input).trace(start).result.succeeded(),
  ]);
});
