// Loading and inspecting grammars, beside ohm-js.

import assert from "node:assert/strict";
import { test } from "node:test";
import { ohm, outcome, peer, same, treeOf } from "./support.js";

const FAMILY = String.raw`
  P { a = "a"  -- x
        | "b"
      d (a thing) = "q"  u = "u" }
  /* <: Other */ Q /* é😀 */ <: // the parent
    P {
    a := "c" | ... | "d"  -- x
    d += "r" | "s"
    u := ...
    b<x, y> = x y "z" (x | y | "\n") ~x &y #x "a".."z"+ listOf<x, y>? caseInsensitive<"a">*
    e =
  }`;

same("namespaces", ({ grammar, grammars }) => {
  const base = grammar('G { s = "x" }');
  return [
    () => grammar("H <: Alias {}", { Alias: base }).superGrammar === base,
    () =>
      grammar("H <: G {}", Object.create({ G: base }))
        .match("x")
        .succeeded(),
    () => Object.keys(grammars("A {} B <: G {} C <: A {}", { G: base })),
    () => grammars("A {}", { G: base }).G === base,
    () => grammars(FAMILY).Q.superGrammar.superGrammar.name,
    () => Object.keys(grammars(" // nothing")),
    () => grammar(Buffer.from("G {}")).name,
    () => grammar(""),
    () => grammar("G {} H {}"),
    () => grammars("G {}", { G: base }),
    () => grammar(3),
    () => grammar("G {}") === grammar("G {}"),
  ];
});

same("the commonest errors in a grammar", ({ grammar }) =>
  ["G { a = b }", 'G {\n a = "}" // H {\n B = "é" c }', 'G { a := "x" }', 'G { a += "x" }']
    .concat(['G { a = "x" a = "y" }', 'G { a = B  B = "x" }'])
    .map((text) => () => {
      try {
        grammar(text);
      } catch ({ shortMessage, interval, message }) {
        return [shortMessage, interval.startIdx, message.split("\n").slice(0, 2)];
      }
    }),
);

test("an error in a grammar has a code, a hint and the other errors", () => {
  assert.throws(
    () => ohm.grammar("G { a = digt b }"),
    (error) => {
      assert.equal(error.code, "undeclared-rule");
      assert.match(error.message, /\^~~~\nRule digt is not declared in grammar G\nHint: .*`digit`/);
      assert.deepEqual(
        error.diagnostics.map(({ interval }) => interval.contents),
        ["digt", "b"],
      );
      return true;
    },
  );
  assert.throws(() => ohm.grammar("G { a = "), { code: "syntax", message: /^Line 1, col \d+:\n/ });
  assert.throws(() => ohm.grammar("H <: G {}", { G: peer.grammar("G {}") }), /not from this copy/);
});

same("rules and their expressions", ({ grammars, pexprs, ExperimentalIndentationSensitive }) => {
  const { P, Q } = grammars(FAMILY);
  const kinds = (expr) =>
    Object.keys(pexprs).filter((key) => pexprs[key].prototype && expr instanceof pexprs[key]);
  const describe = (expr) => [
    ...[
      kinds(expr).sort(),
      String(expr),
      expr.toDisplayString(),
      expr.getArity(),
      expr.source.contents,
    ],
    ...[expr.obj, expr.from, expr.index, expr.ruleName],
    (expr.terms ?? expr.factors ?? expr.args ?? (expr.expr ? [expr.expr] : [])).map(describe),
  ];
  const reach = (grammar) => {
    const names = [];
    for (const name in grammar.rules) if (name !== "unicodeChar") names.push(name);
    return names.sort();
  };
  return [
    () => Object.keys(Q.rules),
    ...Object.entries(Q.rules).map(([, { formals, description, source, body }]) => () => [
      ...[formals, description ?? null, source.contents, describe(body)],
    ]),
    () => [
      reach(Q),
      reach(ExperimentalIndentationSensitive),
      Object.keys(P.superGrammar.rules).sort(),
    ],
    () =>
      ["a", "e", "spaces", "end", "EmptyListOf"].map((name) => Q.rules[name].body.isNullable(Q)),
    () => [Q.rules.any.body === pexprs.any, String(Q.rules.NonemptyListOf.body)],
    () => [Q, P.superGrammar, ExperimentalIndentationSensitive].map((g) => [g.name, g.isBuiltIn()]),
    () => [Q.defaultStartRule, Q.source.contents, Q.equals(grammars(FAMILY).Q), Q.equals(P)],
    () => JSON.parse(Q.toRecipe()),
    () => Q.toRecipe("parent").includes(',"Q",parent,"a",'),
    () => Q.toOperationActionDictionaryTemplate().split(",\n").slice(0, 4),
  ];
});

test("recipes load in both directions, also without their text", () => {
  const bare = (recipe) =>
    JSON.parse(recipe, (key, value) => (key === "source" ? undefined : value));
  const [ours, theirs] = [ohm, peer].map(({ grammars }) => grammars(FAMILY).Q);
  const { P } = ohm.grammars(FAMILY);
  const withParent = JSON.parse(theirs.toRecipe()).with(3, P);
  const made = [theirs.toRecipe(), bare(theirs.toRecipe()), withParent].map(ohm.makeRecipe);
  for (const grammar of [...made, peer.makeRecipe(ours.toRecipe())]) {
    assert.equal(grammar.superGrammar.name, "P");
    for (const [input, start] of [["c"], ["d"], ["r", "d"], ["aqzaaxyA", "b<a, d>"], ["x", "d"]]) {
      const verdict = (g) =>
        outcome(() => g.match(input, start).message ?? treeOf(g.match(input, start)));
      assert.deepEqual(verdict(grammar), verdict(theirs));
    }
  }
  assert.equal(made[2].superGrammar, P);
});

test("Ohmic's own syntax and warnings", () => {
  const grammar = ohm.grammar(
    'G { Date = year:number<digit> "-" month:digit{2}  number<d> = d{4} }',
  );
  const result = grammar.match("2024-05");
  const root = grammar.createSemantics()(result);
  assert.equal(root.labelled("month").sourceString, "05");
  assert.equal(root.labelled("day"), undefined);
  assert.deepEqual(ohm.toAST(result), { type: "Date", year: "2024", month: ["0", "5"] });
  assert.deepEqual(
    grammar.rules.Date.body.factors.map((part) => [part.label, String(part)]).at(-1),
    ["month", "digit{2}"],
  );
  assert.ok(ohm.makeRecipe(grammar.toRecipe()).match("2024-05").succeeded());

  const quoted = ohm.grammar("G { text = quote:any (~$quote any)* $quote }");
  assert.deepEqual(
    ["😀a😀", "'a😀"].map((input) => quoted.match(input).succeeded()),
    [true, false],
  );
  assert.match(String(quoted.rules.text.body), / \$quote\)$/);

  const lines = ohm.grammar('G <: LogicalLines { Lines = ("(" letter* ")" newline)* }');
  assert.ok(lines.match("(a\n b)\n()\n").succeeded());
  assert.deepEqual([lines.superGrammar.name, "newline" in lines.rules], ["LogicalLines", true]);

  assert.deepEqual(grammar.warnings(), []);
  const [warning] = ohm.grammar('G { /* é😀 */ op = "<" | "<=" }').warnings();
  assert.equal(warning.interval.contents, '"<="');
  assert.match(warning.message, /^Line 1, col 26:/);
});

test("ohmGrammar matches grammars", () => {
  assert.ok(ohm.ohmGrammar.match(FAMILY).succeeded());
  assert.ok(ohm.ohmGrammar.match("G { a = ( }").failed());
});

test("what only version 16 has", () => {
  const base = ohm.namespace({ G: ohm.grammar('G { s = "x" }') });
  const grammar = ohm.grammar("H <: G {}", ohm.extendNamespace(base));
  assert.equal(grammar.createSemantics()(grammar.match("x")).child(0).primitiveValue, "x");
  assert.equal(ohm.util.getLineAndColumn("a\nb", 2).lineNum, 2);
  assert.equal(ohm.extras.toAST(grammar.match("x")), "x");
});

test("what is left out says so", () => {
  const grammar = ohm.grammar('G { s = "x" }');
  for (const work of [
    () => new ohm.VisitorFamily({}),
    () => ohm._buildGrammar(),
    () => ohm.grammarFromScriptElement(),
    () => ohm.makeRecipe(() => {}),
    () => grammar.createSemantics().toRecipe(),
    () => grammar.parseApplication("listOf<s, s>"),
    () => (grammar.rules.s.body = ohm.pexprs.any),
    () => (grammar.rules.t = grammar.rules.s),
  ]) {
    assert.throws(work, { code: "unsupported", message: /^Ohmic does not support / });
  }
});
