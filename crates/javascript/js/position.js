// Lines and columns, and excerpts that point at them, as ohm-js gives them.

/**
 * @param {string} text
 * @param {number} start
 */
function lineFrom(text, start) {
  const end = text.indexOf("\n", start);
  const line = text.slice(start, end < 0 ? text.length : end);
  return { line: line.endsWith("\r") ? line.slice(0, -1) : line, next: end + 1 };
}

/**
 * Both count from 1. A carriage return takes no column.
 * @param {string} text
 * @param {number} offset
 */
export function getLineAndColumn(text, offset) {
  let [lineNum, start, previousStart] = [1, 0, 0];
  for (let end = text.indexOf("\n"); end >= 0 && end < offset; end = text.indexOf("\n", start)) {
    previousStart = start;
    start = end + 1;
    lineNum++;
  }
  let colNum = 1;
  for (let index = start; index < offset; index++) if (text[index] !== "\r") colNum++;
  const { line, next } = lineFrom(text, start);
  const prevLine = lineNum > 1 ? lineFrom(text, previousStart).line : null;
  const nextLine = next > 0 ? lineFrom(text, next).line : null;
  return { offset, lineNum, colNum, line, prevLine, nextLine, toString: excerpt };
}

/**
 * The line and its neighbours, with `^` under the place and `~` under each range.
 * @this {{ offset: number, lineNum: number, colNum: number, line: string,
 *          prevLine: string | null, nextLine: string | null }}
 * @param {number[][]} ranges
 * @returns {string}
 */
function excerpt(...ranges) {
  const { offset, lineNum, colNum, line, prevLine, nextLine } = this;
  const marks = Array(line.length + 1).fill(" ");
  const lineStart = offset - colNum + 1;
  for (const [start, end] of ranges) {
    if (!(start >= 0 && start <= end)) throw new Error("range start must be >= 0 and <= end");
    const column = (/** @type {number} */ at) => Math.min(Math.max(at - lineStart, 0), line.length);
    marks.fill("~", column(start), column(end));
  }
  if (colNum <= marks.length) marks[colNum - 1] = "^";

  const width = String(nextLine === null ? lineNum : lineNum + 1).length;
  /** @type {(sign: string, number: number, text: string | null) => string} */
  const row = (sign, number, text) =>
    text === null ? "" : `${sign} ${String(number).padStart(width)} | ${text}\n`;
  return (
    `Line ${lineNum}, col ${colNum}:\n` +
    row(" ", lineNum - 1, prevLine) +
    row(">", lineNum, line) +
    `${" ".repeat(width + 5)}${marks.join("").trimEnd()}\n` +
    row(" ", lineNum + 1, nextLine)
  );
}

/**
 * @param {string} text
 * @param {number} offset
 * @param {number[][]} ranges
 */
export function getLineAndColumnMessage(text, offset, ...ranges) {
  return getLineAndColumn(text, offset).toString(...ranges);
}
