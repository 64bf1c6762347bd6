// One instance of the WebAssembly module, and how data gets in and out. See `src/lib.rs`.

import { moduleBytes, TextDecoder, TextEncoder } from "#platform";

const encoder = new TextEncoder();
const decoder = new TextDecoder();

/** @type {WebAssembly.Module | undefined} Code that has been optimized outlives an instance. */
let compiled;

export class Instance {
  constructor() {
    compiled ??= new WebAssembly.Module(moduleBytes());
    const { exports } = new WebAssembly.Instance(compiled);
    this.memory = /** @type {WebAssembly.Memory} */ (exports.memory);
    this.calls = /** @type {Record<string, (...numbers: number[]) => number>} */ (exports);
    this.calls.ohmic_start();
  }

  /**
   * Puts a text in the inbox. A lone surrogate becomes U+FFFD, which is one UTF-16 unit too.
   * @param {string} text
   */
  write(text) {
    // Most texts are ASCII, and fit at the first try.
    const { read, written } = encoder.encodeInto(text, this.inbox(text.length));
    if (read === text.length) return;
    const rest = text.slice(read);
    const room = this.inbox(written + 3 * rest.length).subarray(written);
    this.calls.ohmic_inbox(written + encoder.encodeInto(rest, room).written);
  }

  /** @returns {any} The JSON that the last call left, or null. */
  reply() {
    return JSON.parse(this.replyText() || "null");
  }

  replyText() {
    const length = this.calls.ohmic_reply_len() >>> 0;
    if (length === 0) return "";
    const address = this.calls.ohmic_reply() >>> 0;
    return decoder.decode(new Uint8Array(this.memory.buffer, address, length));
  }

  /** A copy of the cells, which the garbage collector owns. */
  cells() {
    const address = this.calls.ohmic_cells() >>> 0;
    return new Int32Array(this.memory.buffer, address, this.calls.ohmic_cells_len()).slice();
  }

  /** @param {number} length */
  inbox(length) {
    // The call may grow the memory, which replaces its buffer.
    const address = this.calls.ohmic_inbox(length) >>> 0;
    return new Uint8Array(this.memory.buffer, address, length);
  }
}
