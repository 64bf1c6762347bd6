// Nothing has to be freed, and the module outlives limits and failed allocations.

import assert from "node:assert/strict";
import { test } from "node:test";
import { ours } from "./projects.js";
import { ohm, runNode, treeOf } from "./support.js";

const LIST = 'G { List = "[" ListOf<(List | word), ","> "]"  word = letter+ }';

/** Runs a function in a process of its own, with the package and a grammar's text. */
function isolated(work, flags) {
  const script = `console.log(JSON.stringify((${work})(require("ohmic"), ${JSON.stringify(LIST)})))`;
  return JSON.parse(runNode(ours, [...flags, "-e", script]));
}

test("memory stays flat in one synchronous loop", () => {
  const sizes = isolated(
    (ohm, text) => {
      const grammar = ohm.grammar(text);
      const count = (...children) => children.reduce((sum, child) => sum + child.count, 1);
      const semantics = grammar
        .createSemantics()
        .addAttribute("count", { _nonterminal: count, _iter: count, _terminal: count });
      const sizes = [];
      for (let turn = 1; turn <= 100_000; turn++) {
        const input = `[é, [b, c]${turn % 5 === 0 ? "?" : "]"}${" ".repeat(500)}`;
        const result =
          turn % 10 === 1 ? grammar.matcher().setInput(input).match() : grammar.match(input);
        if (result.succeeded() && turn % 2 === 0 && semantics(result).count < 9)
          throw new Error("no tree");
        if (turn % 100 === 0)
          ohm.grammar(`${text} // ${turn}`).createSemantics().addOperation("count", {});
        if (turn % 20_000 === 0) {
          // No finalizer can run here. The second collection waits for the buffers of the first.
          globalThis.gc();
          globalThis.gc();
          // The module's memory is a part of `external`.
          const { heapUsed, external } = process.memoryUsage();
          sizes.push(heapUsed + external);
        }
      }
      return sizes;
    },
    ["--expose-gc"],
  );
  // That is under 13 bytes for each match.
  assert.ok(sizes.at(-1) - sizes[0] < 1_000_000, String(sizes));
});

test("grammars, parents and results outlive their place in the module", () => {
  const base = ohm.grammar(LIST);
  const first = ohm.grammar("H <: G { word += digit+ }", { G: base });
  const [result, matcher] = [first.match("[1]"), first.matcher().setInput("[a]")];
  assert.ok(matcher.match().succeeded());
  const many = Object.fromEntries(
    Array.from({ length: 200 }, (_, n) => [`P${n}`, ohm.grammar(`P { n = "${n}" }`)]),
  );
  const children = ohm.grammars(
    Object.keys(many)
      .map((name) => `C${name} <: ${name} {}`)
      .join("\n"),
    many,
  );
  assert.ok(Object.values(children).every((child, n) => child.match(String(n)).succeeded()));
  assert.deepEqual(treeOf(result), treeOf(matcher.replaceInputRange(1, 2, "1").match()));
});

test("a limit is an exception, and the next match works", () => {
  const grammar = ohm.grammar(LIST);
  const deep = "[".repeat(20_000) + "]".repeat(20_000);
  for (const [limits, name] of [
    [{ nesting: 100 }, "nesting"],
    [{ budget: 100 }, "budget"],
    [{ inputSize: 9 }, "input size"],
  ]) {
    const message = new RegExp(`^Line 1, col \\d+: the ${name} limit was reached`);
    assert.throws(() => grammar.match(deep, undefined, limits), { code: "limit", message });
    assert.throws(() => grammar.matcher().setInput(deep).match(undefined, limits), {
      code: "limit",
    });
    assert.ok(grammar.match(deep).succeeded());
  }
  assert.throws(() => grammar.match("[".repeat(3_000_000)), { code: "limit" });
  assert.throws(() => grammar.match("", undefined, { steps: 1 }), /no limit 'steps'/);
  assert.throws(() => grammar.match("", undefined, { budget: "1" }), /must be a number/);
  assert.throws(() => ohm.grammar(`G { a = ${"(".repeat(9999)}"a"${")".repeat(9999)} }`), {
    code: "limit",
  });
  assert.throws(() => ohm.grammar('G { a = many<"x"?>  many<e> = e* }').match("y"), {
    code: "endless-loop",
  });
  assert.ok(grammar.match("[a]").succeeded());
});

test("a failed allocation is an exception, and all that came before still works", () => {
  const outcomes = isolated(
    (ohm, text) => {
      const grammar = ohm.grammar(text);
      const [earlier, matcher] = [grammar.match("[a]"), grammar.matcher().setInput("[b]")];
      const root = grammar.createSemantics();
      const words = (count) => `[${"abcdefgh,".repeat(count)}a]`;
      matcher.match();
      // The input does not fit; its tree does not; only the tree's flat form does not.
      const large = [
        () => grammar.match(words(9e6)),
        () => grammar.match(words(2e6)),
        () => root(grammar.match(words(2e5))),
      ];
      return large.map((work) => {
        try {
          return String(work());
        } catch ({ code }) {
          return [
            code,
            root(earlier).sourceString,
            matcher.replaceInputRange(1, 2, "c").match().succeeded(),
          ];
        }
      });
    },
    ["--wasm-max-mem-pages=1024"],
  );
  assert.deepEqual(outcomes, Array(3).fill(["memory", "[a]", true]));
});

test("an overflow of the stack, in an action or in the module, leaves all in order", () => {
  const grammar = ohm.grammar(LIST);
  const semantics = grammar.createSemantics().addOperation("dive", {
    List(_open, _items, _close) {
      if (grammar.match("[[a, b], ?]").succeeded()) return;
      this.dive();
    },
  });
  const root = semantics(grammar.match("[]"));
  assert.throws(() => root.dive(), RangeError);
  assert.equal(root.args, undefined);
  assert.equal(grammar.match("[a ?").getRightmostFailurePosition(), 3);
});
