// Third-party grammars on their own inputs and on damaged ones, beside ohm-js.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { Random, root } from "../../../tests/peers/support.mjs";
import { ohm, peer } from "./support.js";

const real = path.join(root, "../shared/conformance/real");
const DAMAGES = Number(process.env.DAMAGES ?? 1);

/** Gives all that a program can see of a match with one package. */
function observer(api, text, { grammar: name, start }) {
  const all = api.grammars(text);
  const grammar = all[name ?? Object.keys(all).at(-1)];
  function list(...children) {
    const { lines, depth } = this.args;
    const { startIdx, endIdx } = this.source;
    lines.push(`${depth} ${this.ctorName}${this.isOptional() ? "?" : ""} ${startIdx} ${endIdx}`);
    for (const child of children) child.list(lines, depth + 1);
    return lines;
  }
  function leaves(...children) {
    return this.isTerminal()
      ? `${this.sourceString}|`
      : children.map((child) => child.leaves).join("");
  }
  const semantics = grammar
    .createSemantics()
    .addOperation("list(lines, depth)", { _nonterminal: list, _iter: list, _terminal: list })
    .addAttribute("leaves", { _nonterminal: leaves, _iter: leaves, _terminal: leaves });
  const observe = (input) => {
    const result = grammar.match(input, start ?? undefined);
    if (result.failed()) return { message: result.message };
    const node = semantics(result);
    return { operation: node.list([], 0), attribute: node.leaves, ast: api.toAST(result) };
  };
  const rules = Object.entries(grammar.rules).map(([key, { formals, description, body }]) => [
    key,
    formals,
    description,
    String(body),
  ]);
  return { observe, rules };
}

if (!fs.existsSync(real)) console.log("skipped: ../shared/conformance is absent");

for (const name of fs.existsSync(real) ? fs.readdirSync(real) : []) {
  test(name, () => {
    const read = (...file) => fs.readFileSync(path.join(real, name, ...file), "utf8");
    const [actual, expected] = [ohm, peer].map((api) =>
      observer(api, read("grammar.ohm"), JSON.parse(read("source.json"))),
    );
    assert.deepEqual(actual.rules, expected.rules);
    const random = new Random(1);
    for (const file of fs.readdirSync(path.join(real, name, "inputs"))) {
      const input = read("inputs", file);
      // ohm-js is slow to explain a mismatch, so only the start of a file is damaged.
      const damaged = random.some(DAMAGES, DAMAGES, () =>
        random.damage(input.slice(0, 400), ["é", "(", " ", "\n"]),
      );
      for (const text of [input, ...damaged]) {
        const [got, wanted] = [actual.observe(text), expected.observe(text)];
        // Where all that was expected is optional, ohm-js lists nothing.
        if (wanted.message?.endsWith("Expected "))
          got.message = got.message?.slice(0, wanted.message.length);
        assert.deepEqual(got, wanted);
      }
    }
  });
}
