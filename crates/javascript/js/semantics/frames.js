// The actions that are running, from the innermost outwards.

/**
 * @import { Node } from "./node.js"
 *
 * @typedef {object} Frame
 * @property {Node} node
 * @property {Record<string, unknown> | undefined} args
 * @property {string} label For the stack in an error.
 * @property {Frame | null} outer
 */

/** @type {{ innermost: Frame | null }} */
export const frames = { innermost: null };

/**
 * The latest action that is running at `node`.
 * @param {Node} node
 */
export function frameOf(node) {
  let frame = frames.innermost;
  while (frame !== null && frame.node !== node) frame = frame.outer;
  return frame;
}

/** From the outermost inwards. */
export function frameLabels() {
  const labels = [];
  for (let frame = frames.innermost; frame !== null; frame = frame.outer) labels.push(frame.label);
  return labels.reverse();
}
