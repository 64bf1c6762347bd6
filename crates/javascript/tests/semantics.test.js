// Operations, attributes, nodes and the extras, beside ohm-js.

import assert from "node:assert/strict";
import { test } from "node:test";
import { dump, ohm, same } from "./support.js";

const SUMS = `G {
  Start = ListOf<Sum, ","> "!"? (";" word)*
  Sum = Sum "+" number  -- plus
      | number
  number = digit+
  word = listOf<letter, ".">
  Pair = number number
  Empty =
}`;

/** A grammar, and a function that applies one new operation `run` to an input. */
function setUp({ grammar }) {
  const g = grammar(SUMS);
  const root = (semantics, input = "1 + 2, 3 ! ; a.b", start) => semantics(g.match(input, start));
  const run = (actions, ...input) =>
    root(g.createSemantics().addOperation("run", actions), ...input).run();
  return { g, root, run };
}

same("checks of names and actions", (api) => {
  const { g } = setUp(api);
  const add =
    (name, actions = {}) =>
    () =>
      g.createSemantics().addOperation(name, actions).getOperationNames();
  return [
    add("o", { nothing() {}, Start(_a) {}, Pair: 3, number(..._all) {}, Sum: undefined }),
    ...["_iter", "_nonterminal", "_terminal", "_default"].map((name) =>
      add("o", { [name](_a) {} }),
    ),
    ...[
      "children",
      "sourceString",
      "asIteration",
      "toString",
      "é2",
      "o( a , b )",
      "o()",
      "o(a,)",
      "$",
    ].map((name) => add(name)),
    () => g.createSemantics().addAttribute("o(a)", {}),
    () => g.createSemantics().addAttribute("o", { nothing() {} }),
    () => g.createSemantics().addAttribute("o", {}).addOperation("o", {}),
    () => g.createSemantics()(g.match("?")),
    () => g.createSemantics()("1"),
    () => g.createSemantics()(api.grammar(SUMS).match("1")),
    () => [String(g.createSemantics()), g.createSemantics().getGrammar() === g],
  ];
});

same("special, default and missing actions", (api) => {
  const { run } = setUp(api);
  function all(...children) {
    return [this.ctorName, this.sourceString, children.map((child) => child.run())];
  }
  return [
    () => run({ _nonterminal: all, _iter: all, _terminal: all }),
    () => run({ _default: all }),
    () => run({ number: (digits) => digits.numChildren }, "123", "Sum"),
    () => run({}),
    () => run({}, "", "Empty"),
    () => run({}, "1", "Sum"),
    () => run({ _nonterminal: all, _iter: all }),
    () => run({ _nonterminal: all, _iter: all }, "1+1+1+1+1+1+1+1+1"),
    () => run(Object.create({ Empty() {} }), "", "Empty"),
  ];
});

same("arguments", (api) => {
  const { g, root } = setUp(api);
  const semantics = g.createSemantics().addOperation("sum(base, scale)", {
    Sum_plus(left, _, right) {
      const inner = this.other();
      return [left.sum(this.args.base + 1, 2), right.args, inner, { ...this.args }];
    },
    number(_) {
      return this.args.base + this.args.scale * this.sourceString;
    },
  });
  semantics.addOperation("other", {
    _nonterminal() {
      return { ...this.args };
    },
  });
  const node = root(semantics, "1 + 2 + 3", "Sum");
  return [() => node.sum(10, 1), () => node.args, () => node.sum(1), () => node.other(1)];
});

same("attributes are kept for each node and semantics", (api) => {
  const { g } = setUp(api);
  let count = 0;
  const actions = { number: (_) => ++count, Pair: (a, b) => void [a.serial, b.serial, ++count] };
  const [first, second] = [0, 1].map(() => g.createSemantics().addAttribute("serial", actions));
  const pair = g.match("1 2", "Pair");
  return [
    () => [first(pair).serial, first(pair).serial, count, first(pair).child(1).serial],
    () => [second(pair).child(1).serial, g.extendSemantics(first)(pair).child(1).serial],
    () => [first(pair)._forgetMemoizedResultFor("serial"), first(pair).child(0).serial],
    () => [first.getAttributeNames(), g.createSemantics()(pair).serial],
  ];
});

same("extension", (api) => {
  const { g } = setUp(api);
  const sub = api.grammar('H <: G { Sum += "-" number -- minus\n Pair := number }', { G: g });
  const base = () =>
    g.createSemantics().addOperation("value(scale)", {
      Sum_plus(a, _, b) {
        return a.value(this.args.scale) + b.value(this.args.scale);
      },
      number(_) {
        return this.sourceString * this.args.scale;
      },
    });
  const value = (semantics) => semantics(sub.match("-1 + 2", "Sum")).value(10);
  const minus = { Sum_minus: (_, number) => -number.value(1) };
  return [
    () => value(sub.extendSemantics(base()).extendOperation("value", minus)),
    () => value(sub.extendSemantics(sub.extendSemantics(base()).extendOperation("value", minus))),
    () => value(sub.extendSemantics(base())),
    () => value(base()),
    () => value(sub.extendSemantics(base().addOperation("pair", { Pair(_a, _b) {} }))),
    () => sub.extendSemantics(base()).extendOperation("value", {}).extendOperation("value", {}),
    () => sub.extendSemantics(base()).extendAttribute("value", {}),
    () => sub.extendSemantics(base()).addOperation("value", {}),
    () => g.extendSemantics(sub.createSemantics()),
    () => {
      const parent = base();
      const child = sub.extendSemantics(parent);
      parent.addAttribute("late", { number: (_) => "late" });
      return child(sub.match("1", "Sum")).late;
    },
  ];
});

same("nodes", (api) => {
  const { g, root } = setUp(api);
  const node = root(g.createSemantics());
  const tests = [
    "isTerminal",
    "isNonterminal",
    "isIteration",
    "isOptional",
    "isSyntactic",
    "isLexical",
  ];
  const every = (one) => [one, ...one.children.flatMap(every)];
  const items = (list) => [
    list.ctorName,
    list.isOptional(),
    list.numChildren,
    list.children.map(dump),
  ];
  const swapped = g.createSemantics().extendOperation("asIteration", {
    Pair(a, b) {
      return this.iteration([b, a]);
    },
  });
  return [
    () => every(node).map((one) => [one.numChildren, ...tests.map((name) => one[name]())]),
    () => [node.child(9), node.child(-1), String(node), node.child(0) === node.children[0]],
    () => items(node.child(0).asIteration()),
    () => items(root(g.createSemantics(), "").child(0).asIteration()),
    () => items(node.child(3).child(0).asIteration()),
    () => items(node.child(2).asIteration()),
    () => items(root(swapped, "1 2", "Pair").asIteration()),
    () => node.asIteration(),
    () => [node.children.pop().ctorName, node.children.length],
    () =>
      every(node).map(({ _node }) => [
        _node.ctorName,
        _node.ruleName,
        _node.matchLength,
        _node.childOffsets,
      ]),
    () => [node._node.children[0] === node.child(0)._node, node._node.firstChild().ctorName],
    () =>
      JSON.parse(
        JSON.stringify(g.match(" 1; a")._cst, (key, value) =>
          key === "grammar" ? undefined : value,
        ),
      ),
  ];
});

test("one semantics does not see the members of another", () => {
  const { g, root } = setUp(ohm);
  const names = ["toString", "labelled", "value"];
  const rich = g.createSemantics();
  for (const name of names) rich.addOperation(name, { _nonterminal: () => name });
  assert.deepEqual(
    names.map((name) => root(rich)[name]()),
    names,
  );
  const plain = root(g.createSemantics());
  assert.deepEqual(
    [String(plain), plain.labelled("x"), plain.value],
    ["[semantics wrapper for G]", undefined, undefined],
  );
  plain.child(0).value = 7;
  assert.equal(plain.child(0).value, 7);
});

test("a list as an iteration has a source and attributes", () => {
  const { g, root } = setUp(ohm);
  let count = 0;
  const list = root(g.createSemantics().addAttribute("serial", { _iter: () => ++count }))
    .child(0)
    .asIteration();
  assert.deepEqual([list.sourceString, list.serial, list.serial], ["1 + 2, 3", 1, 1]);
});

same("toAST", (api) => {
  const { g } = setUp(api);
  const result = g.match("1 + 2, 3 ! ; a.b ;");
  const template = {
    ...{
      left: 0,
      text: "s",
      yes: true,
      nothing: null,
      boxed: new Number(3),
      object: {},
      2: undefined,
      gone: undefined,
    },
    computed(children) {
      return [this.ctorName, children[2].toAST(this.args.mapping), Object.keys(this.args.mapping)];
    },
  };
  const mappings = [
    ...[
      undefined,
      { Sum_plus: template },
      { Sum_plus: { type: undefined, a: 1 } },
      { Sum_plus: { type: 1 } },
    ],
    ...[
      { Sum_plus: 2 },
      { Sum_plus: [2, 0] },
      { Sum_plus: undefined },
      { word: 0, number: 0 },
      { unknown: 1 },
    ],
    ...[
      { NonemptyListOf: 1 },
      { EmptyListOf: { a: "b" }, ListOf: { items: 0 } },
      { unknown() {} },
      { number() {} },
    ],
    ...[{ _terminal: () => "T" }, { _iter: () => "I" }, { _nonterminal: () => "N" }],
    {
      Sum_plus: (left, _, right) => [left.toAST({}), right.toAST({ number: 0 })],
      digit: (_) => "D",
    },
  ];
  return [
    ...mappings.map((mapping) => () => api.toAST(result, mapping)),
    () => ["Empty", "Start"].map((start) => api.toAST(g.match("", start))),
    () => api.semanticsForToAST(g)(result).toAST({ Sum_plus: 0 }),
  ];
});

same("the other extras", ({ grammar, extractExamples, recoverSourceOrder }) => {
  const g = grammar('G { S = (a b+)* c? &d d  a = "a"  b = "b"  c = "c"  d = "d" }');
  const examples =
    'G {\n //+ "a", "é"\n //- "c\\n"\n s = "a"\n //- "end"\n}\nH <: G {\n//+ "q"\n s += "q" }';
  return [
    () => recoverSourceOrder(g.createSemantics()(g.match("abb ab c d")).children).map(dump),
    () => extractExamples(examples),
  ];
});
