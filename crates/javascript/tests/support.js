import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { test } from "node:test";
import { ours, theirs } from "./projects.js";

const api = ({ require }) => ({ ...require("ohm-js"), ...require("ohm-js/extras") });

/** Each has the main entry point and the extras. */
export const [ohm, peer] = [api(ours), api(theirs)];

/** What a function returns, or the first lines of the error that it throws. */
export function outcome(work) {
  try {
    return { value: work() };
  } catch (error) {
    // What follows a note or a hint is advice, which is Ohmic's own.
    const message = error.message.replace(/\s(NOTE|Hint):.*(\n {2}https.*)?/g, "");
    return { name: error.name, message };
  }
}

/** A test that `cases`, which gives a list of functions, fares the same with both packages. */
export function same(name, cases) {
  test(name, () => {
    const [actual, expected] = [cases(ohm), cases(peer)];
    const results = (all) => all.map((work, index) => ({ index, ...outcome(work) }));
    const [got, wanted] = [results(actual), results(expected)];
    assert.ok(wanted.length > 0);
    wanted.forEach((one, index) => assert.deepEqual(got[index], one));
  });
}

/** A node and all below it, as `[name, start, end, ...children]`. */
export function dump(node) {
  const name = node.isOptional() ? "?" : node.ctorName;
  return [name, node.source.startIdx, node.source.endIdx, ...node.children.map(dump)];
}

export function treeOf(result) {
  return dump(result.matcher.grammar.createSemantics()(result));
}

/** Runs Node.js in a project, and gives its output. */
export function runNode({ folder }, args, input) {
  const { status, stdout, stderr } = spawnSync(process.execPath, args, {
    cwd: folder,
    input,
    encoding: "utf8",
  });
  assert.equal(status, 0, stdout + stderr);
  return stdout;
}
