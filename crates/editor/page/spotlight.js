/** @import { CodeView } from "./code.js" */
/** @import { Span, Term } from "./types.js" */

/** A pointer that only crosses a bar should not scroll the panes. */
const DWELL_MILLISECONDS = 150;

/** Lights up a part of the input, and the part of the grammar that it has to do with. */
export class Spotlight {
  #grammar;
  #input;
  #timer = 0;

  /**
   * @param {CodeView} grammar
   * @param {CodeView} input
   */
  constructor(grammar, input) {
    this.#grammar = grammar;
    this.#input = input;
  }

  /** @param {{ start: number, end: number, term?: Term }} [subject] */
  show(subject) {
    const [use, definition] = [subject?.term?.span, subject?.term?.definition];
    /** @type {(span: Span | null | undefined, style: string) => { span: Span, style: string }[]} */
    const marks = (span, style) => (span ? [{ span, style }] : []);
    this.#grammar.mark("spotlight", [...marks(definition, "glow"), ...marks(use, "lit")]);
    this.#input.mark("spotlight", marks(subject && [subject.start, subject.end], "lit"));

    clearTimeout(this.#timer);
    if (!subject) return;
    this.#timer = window.setTimeout(() => {
      const place = use ?? definition;
      if (place) this.#grammar.reveal(place[0]);
      this.#input.reveal(subject.start);
    }, DWELL_MILLISECONDS);
  }
}
