// `ohmic/extras`

import { inspect } from "../engine/engine.js";
import { unsupported } from "../errors.js";
import { grammars } from "../grammar/load.js";

/** @import { Node } from "../semantics/node.js" */

export { getLineAndColumn, getLineAndColumnMessage } from "../position.js";
export { semanticsForToAST, toAST } from "./to-ast.js";

export const VisitorFamily = unsupported("VisitorFamily", "walk your own trees with functions");

/**
 * The examples in the `//+` and `//-` comments of some grammars.
 * @param {string} source
 * @param {import("../grammar/load.js").Namespace} [namespace]
 */
export function extractExamples(source, namespace) {
  return Object.values(grammars(source, namespace)).flatMap(({ _place }) =>
    inspect(_place, "examples"),
  );
}

/**
 * The nodes in the order of the text, with each iteration replaced by what is in it.
 * @param {Node[]} nodes
 */
export function recoverSourceOrder(nodes) {
  /** @type {(node: Node) => Node[]} */
  const inside = (node) => (node.isIteration() ? node.children.flatMap(inside) : [node]);
  return nodes
    .flatMap(inside)
    .sort(({ source: a }, { source: b }) => a.startIdx - b.startIdx || a.endIdx - b.endIdx);
}
