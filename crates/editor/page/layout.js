// Where each bar and each piece of the input goes.
//
// The input is cut at the edges of the bars that are not open, and each piece is stretched to the
// width of its bar. Text that an attempt reads for a second time, or reads and gives back, is
// repeated above that attempt as an echo.

/** @import { Bar } from "./bars.js" */
/** @import { Content } from "./text.js" */

/**
 * @typedef {object} Box A bar, or a gap between bars.
 * @property {Bar | null} bar
 * @property {string} label
 * @property {{ text: string, style: string } | null} piece The input above it, if it is not open.
 * @property {Box[]} parts
 * @property {number} depth
 * @property {number} left
 * @property {number} width
 */

/**
 * @typedef {object} Scene
 * @property {Content} input
 * @property {(bar: Bar) => Bar[]} shownChildren
 * @property {Bar | undefined} target The attempt behind the chosen expectation.
 * @property {(text: string) => number} measureLabel
 * @property {(text: string) => number} measureInput
 */

/** No more levels are drawn at once. Zooming gets further. */
export const DEEPEST = 160;
const LABEL_MARGIN = 14;
const MARKER_WIDTH = 10;

/**
 * Every box below `root`, parents before children. The top bar of a trace is at depth -1.
 * @param {Bar} root
 * @param {Scene} scene
 */
export function layOut(root, { input, shownChildren, target, measureLabel, measureInput }) {
  /** @type {Box[]} */
  const boxes = [];
  /** How far the input has been shown, not counting echoes. */
  let reach = root.start;

  /**
   * @param {Box} box
   * @param {number} start
   * @param {number} end
   * @param {boolean} isGivenBack
   */
  function addPiece(box, start, end, isGivenBack) {
    const isTarget = box.bar === target;
    const isEcho = isGivenBack || end <= reach;
    if (!isEcho) reach = end;
    let text = input.excerpt([start, end], box.bar?.term.kind === "terminal" ? 40 : 24);
    if (text.trim() === "") text = text.replaceAll(" ", "·");
    if (isTarget && start === end) text = "end";
    const style = isTarget ? "culprit" : isEcho ? "echo" : box.bar ? "" : "between";
    box.piece = { text, style };
    box.width = Math.max(box.width, measureInput(text) + (text.length > 4 ? 20 : 8));
  }

  /**
   * @param {Bar | null} bar
   * @param {number} depth
   */
  function addBox(bar, depth) {
    const label = bar ? shortLabel(bar) : "";
    const margin = LABEL_MARGIN + (bar?.canOpen && !bar.isOpen ? MARKER_WIDTH : 0);
    const width = bar?.parent ? measureLabel(label) + margin : 0;
    /** @type {Box} */
    const box = { bar, label, piece: null, parts: [], depth, left: 0, width };
    boxes.push(box);
    return box;
  }

  /**
   * @param {Bar} bar
   * @param {number} depth
   * @param {boolean} isInGivenBack
   */
  function measure(bar, depth, isInGivenBack) {
    const box = addBox(bar, depth);
    const givesBack = !bar.isPinned && (bar.outcome === "failed" || bar.term.kind === "predicate");
    const isGivenBack = isInGivenBack || givesBack;
    const children = bar.isOpen && depth < DEEPEST ? shownChildren(bar) : [];
    if (children.length === 0 && bar.parent) {
      // Above a failure goes the character at which it was tried.
      const end = bar.outcome === "failed" ? input.after(bar.start) : bar.end;
      addPiece(box, bar.start, end, isGivenBack);
      return box;
    }
    let cursor = bar.start;
    const fillUpTo = (/** @type {number} */ end) => {
      const start = isGivenBack ? cursor : Math.max(cursor, reach);
      if (start >= end) return;
      const gap = addBox(null, depth + 1);
      addPiece(gap, start, end, isGivenBack);
      box.parts.push(gap);
    };
    for (const child of children) {
      fillUpTo(child.start);
      box.parts.push(measure(child, depth + 1, isGivenBack));
      cursor = Math.max(cursor, child.end);
    }
    fillUpTo(bar.parent ? bar.end : input.bytes.length);
    box.width = Math.max(box.width, totalWidth(box.parts));
    return box;
  }

  measure(root, root.parent ? 0 : -1, false);
  // A long label widens the bars below it.
  for (const box of boxes) {
    const spare = (box.width - totalWidth(box.parts)) / box.parts.filter((it) => it.bar).length;
    let left = box.left;
    for (const part of box.parts) {
      part.left = left;
      if (part.bar) part.width += spare;
      left += part.width;
    }
  }
  return boxes;
}

/** @param {Box[]} boxes */
function totalWidth(boxes) {
  return boxes.reduce((sum, box) => sum + box.width, 0);
}

/** @param {Bar} bar */
function shortLabel(bar) {
  const characters = [...bar.term.label];
  const label = characters.length > 48 ? `${characters.slice(0, 47).join("")}…` : bar.term.label;
  const sign = bar.role === "last-try" ? "↻ " : bar.outcome === "failed" ? "✗ " : "";
  return sign + label;
}
