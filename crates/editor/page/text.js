/** @import { Span } from "./types.js" */

const LINE_END = /\r\n?|\n/g;

/**
 * A text in its three forms: as the file has it, as a textarea shows it, with every line end
 * turned into LF, and as the UTF-8 bytes that the server's offsets count.
 */
export class Content {
  /** @type {Uint8Array | undefined} */
  #bytes;
  /** @type {Uint32Array | undefined} */
  #indexes;

  /** @param {string} raw */
  constructor(raw) {
    // Half a surrogate pair can be pasted, but cannot be sent or saved.
    this.raw = raw.replace(/\p{Surrogate}/gu, "\uFFFD");
    this.shown = this.raw.replace(/\r\n?/g, "\n");
  }

  get bytes() {
    return (this.#bytes ??= new TextEncoder().encode(this.raw));
  }

  /**
   * The index in `shown` of an offset in bytes.
   * @param {number} offset
   */
  index(offset) {
    const { bytes } = this;
    if (!this.#indexes) {
      this.#indexes = new Uint32Array(bytes.length + 1);
      for (let at = 0, index = 0; at < bytes.length; at++) {
        const isDropped = isContinuation(bytes[at]) || (bytes[at] === 13 && bytes[at + 1] === 10);
        if (!isDropped) index += bytes[at] >= 0xf0 ? 2 : 1;
        this.#indexes[at + 1] = index;
      }
    }
    return this.#indexes[Math.min(offset, bytes.length)];
  }

  /**
   * The offset after the character at `offset`.
   * @param {number} offset
   */
  after(offset) {
    let end = Math.min(offset + 1, this.bytes.length);
    while (isContinuation(this.bytes[end] ?? 0)) end++;
    return end;
  }

  /**
   * The line and column of an offset in bytes, as in `3:14`.
   * @param {number} offset
   */
  position(offset) {
    let [line, column] = [1, 1];
    for (const byte of this.bytes.subarray(0, offset)) {
      if (byte === 10) [line, column] = [line + 1, 1];
      else if (!isContinuation(byte)) column++;
    }
    return `${line}:${column}`;
  }

  /**
   * The text of a span on one line, with its middle left out past `most` characters.
   * @param {Span} span
   * @param {number} most
   */
  excerpt([start, end], most) {
    const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
    const read = (/** @type {number} */ from, /** @type {number} */ to) => [
      ...decoder.decode(this.bytes.subarray(from, to)),
    ];
    const head = read(start, Math.min(end, start + 4 * most + 4));
    if (head.length <= most) return visible(head.join(""));
    const tail = read(Math.max(start, end - 4 * most), end).slice(-Math.floor(most / 4));
    return visible([...head.slice(0, most - tail.length - 1), "…", ...tail].join(""));
  }

  /**
   * This text after an edit in a textarea. Line ends outside the edit stay as they are, and new
   * ones are like the first.
   * @param {string} shown
   */
  edited(shown) {
    if (!this.raw.includes("\r")) return new Content(shown);
    const { start, oldEnd, newEnd } = difference(this.shown, shown);
    const lineEnd = this.raw.includes("\r\n") ? "\r\n" : "\n";
    const inserted = shown.slice(start, newEnd).replace(LINE_END, lineEnd);
    const [from, to] = [this.#rawIndex(start), this.#rawIndex(oldEnd)];
    const result = new Content(this.raw.slice(0, from) + inserted + this.raw.slice(to));
    // A lone CR that has come to stand before an LF would make one line end of two.
    return result.shown === shown ? result : new Content(shown.replace(LINE_END, lineEnd));
  }

  /** @param {number} index */
  #rawIndex(index) {
    let at = 0;
    for (let left = index; left > 0; left--) at += this.raw.startsWith("\r\n", at) ? 2 : 1;
    return at;
  }
}

/**
 * The one stretch in which two texts or lists differ.
 * @param {ArrayLike<string>} before
 * @param {ArrayLike<string>} after
 */
export function difference(before, after) {
  let [start, oldEnd, newEnd] = [0, before.length, after.length];
  while (start < oldEnd && start < newEnd && before[start] === after[start]) start++;
  while (start < oldEnd && start < newEnd && before[oldEnd - 1] === after[newEnd - 1]) {
    oldEnd--;
    newEnd--;
  }
  return { start, oldEnd, newEnd };
}

/**
 * Gives line ends, tabs and other control characters a shape.
 * @param {string} text
 */
export function visible(text) {
  return text.replace(/[\p{Cc}\u2028\u2029\u202A-\u202E\u2066-\u2069]/gu, (character) => {
    if (character === "\n") return "↵";
    if (character === "\t") return "⇥";
    return character === "\r" ? "\\r" : `\\u{${character.charCodeAt(0).toString(16)}}`;
  });
}

/** @param {number} byte */
function isContinuation(byte) {
  return (byte & 0xc0) === 0x80;
}
