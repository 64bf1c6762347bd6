import { element, fill, ruler } from "./dom.js";
import { Content, difference } from "./text.js";

/** @import { Stretch } from "./highlight.js" */
/** @import { Span } from "./types.js" */
/** @typedef {{ span: Span, style: string, message?: string }} Mark */

/** These two are in code.css too. */
const LINE_HEIGHT = 20;
const CODE_PADDING = 8;

/**
 * A text with line numbers, colours and marks. A transparent textarea does the editing, so that
 * selection, undo, input methods and screen readers work as anywhere else. Only the lines in view
 * are painted behind it.
 */
export class CodeView {
  content = new Content("");
  onEdit = () => {};

  #area;
  #paint = element("pre", { class: "code-paint" });
  #numbers = element("div", { class: "code-numbers" });
  #highlight;
  /** @type {Stretch[]} */
  #tokens = [];
  /** @type {Map<string, (Stretch & { message?: string })[]>} */
  #layers = new Map();
  #lineStarts = [0];
  /** @type {Content | undefined} What the edit that is under way must give. */
  #replacement;
  #isPaintDue = false;

  /**
   * @param {HTMLElement} host
   * @param {{ label: string, placeholder?: string, isReadOnly?: boolean,
   *   highlight?: (text: string) => Stretch[] }} options
   */
  constructor(host, { label, placeholder = "", isReadOnly = false, highlight }) {
    this.#highlight = highlight;
    const quiet = { wrap: "off", spellcheck: "false", autocapitalize: "off", autocomplete: "off" };
    const area = (this.#area = element("textarea", { "aria-label": label, placeholder, ...quiet }));
    area.readOnly = isReadOnly;
    host.classList.add("code");
    host.append(
      element("div", { class: "code-gutter", "aria-hidden": "true" }, this.#numbers),
      element(
        "div",
        { class: "code-body" },
        element("div", { "aria-hidden": "true" }, this.#paint),
        area,
      ),
    );
    area.addEventListener("input", () => this.#takeEdit());
    area.addEventListener("scroll", () => this.#draw());
    area.addEventListener("keydown", (event) => this.#indent(event));
    area.addEventListener("mousemove", (event) => this.#explain(event));
    new ResizeObserver(() => this.#draw()).observe(area);
  }

  /**
   * Shows another text, with no edit event and nothing to undo.
   * @param {string} raw
   */
  load(raw) {
    this.#layers.clear();
    this.#adopt(new Content(raw));
    this.#area.value = this.content.shown;
    this.#area.setSelectionRange(0, 0);
    this.#area.scrollTo(0, 0);
  }

  /**
   * Changes the text as if the user had, so that undo takes it back.
   * @param {string} raw
   */
  replace(raw) {
    const [area, focused, next] = [this.#area, document.activeElement, new Content(raw)];
    const { scrollLeft, scrollTop } = area;
    let { start, oldEnd, newEnd } = difference(this.content.shown, next.shown);
    if (isInsidePair(next.shown, start) || isInsidePair(area.value, start)) start--;
    if (isInsidePair(next.shown, newEnd)) [oldEnd, newEnd] = [oldEnd + 1, newEnd + 1];
    this.#replacement = next;
    area.focus({ preventScroll: true });
    area.setSelectionRange(start, oldEnd);
    document.execCommand("insertText", false, next.shown.slice(start, newEnd));
    if (area.value !== next.shown) area.value = next.shown;
    if (this.content !== next) this.#takeEdit();
    this.#replacement = undefined;
    area.scrollTo(scrollLeft, scrollTop);
    if (focused instanceof HTMLElement) focused.focus({ preventScroll: true });
  }

  /**
   * Sets all the marks of one layer.
   * @param {string} layer
   * @param {Mark[]} marks
   */
  mark(layer, marks) {
    const place = (/** @type {Mark} */ { span, ...rest }) => ({
      start: this.content.index(span[0]),
      end: this.content.index(span[1]),
      ...rest,
    });
    this.#layers.set(layer, marks.map(place));
    this.#drawSoon();
  }

  /**
   * Scrolls to an offset, unless it is in view.
   * @param {number} offset
   */
  reveal(offset) {
    const [area, index] = [this.#area, this.content.index(offset)];
    const line = this.#lineOf(index);
    const top = line * LINE_HEIGHT + CODE_PADDING;
    if (top < area.scrollTop || top + LINE_HEIGHT > area.scrollTop + area.clientHeight) {
      area.scrollTop = top - area.clientHeight / 3;
    }
    const before = this.content.shown.slice(this.#lineStarts[line], index);
    const left = ruler(area)(before.replaceAll("\t", "    "));
    if (left < area.scrollLeft || left + 40 > area.scrollLeft + area.clientWidth) {
      area.scrollLeft = left + 40 < area.clientWidth ? 0 : left - area.clientWidth / 3;
    }
  }

  /**
   * Puts the caret's selection on a span.
   * @param {Span} span
   */
  select([start, end]) {
    this.#area.focus();
    this.#area.setSelectionRange(this.content.index(start), this.content.index(end));
    this.reveal(start);
  }

  #takeEdit() {
    const next = this.#replacement ?? this.content.edited(this.#area.value);
    // Marks move with the text until the server sends new ones.
    const { start, oldEnd, newEnd } = difference(this.content.shown, next.shown);
    const move = (/** @type {number} */ at) => (at > start ? at + newEnd - oldEnd : at);
    for (const [layer, marks] of this.#layers) {
      const kept = marks.filter((mark) => mark.end <= start || mark.start > oldEnd);
      const moved = kept.map((mark) => ({ ...mark, start: move(mark.start), end: move(mark.end) }));
      this.#layers.set(layer, moved);
    }
    this.#adopt(next);
    this.onEdit();
  }

  /** @param {Content} content */
  #adopt(content) {
    this.content = content;
    this.#tokens = this.#highlight?.(content.shown) ?? [];
    this.#lineStarts = [0];
    for (const match of content.shown.matchAll(/\n/g)) this.#lineStarts.push(match.index + 1);
    this.#drawSoon();
  }

  /**
   * Starts a new line as deep as the one before. Tab is left to move the focus.
   * @param {KeyboardEvent} event
   */
  #indent(event) {
    if (event.key !== "Enter" || event.isComposing || !this.#highlight) return;
    const caret = this.#area.selectionStart;
    const line = this.content.shown.slice(this.#lineStarts[this.#lineOf(caret)], caret);
    const indentation = line.slice(0, line.length - line.trimStart().length);
    const text = `\n${indentation}${line.endsWith("{") ? "  " : ""}`;
    if (document.execCommand("insertText", false, text)) event.preventDefault();
  }

  /**
   * The marks lie behind the textarea, so it shows their tooltips for them.
   * @param {MouseEvent} event
   */
  #explain({ clientX: x, clientY: y }) {
    const isUnder = (/** @type {DOMRect} */ box) =>
      x >= box.left - 4 && x <= box.right + 4 && y >= box.top && y <= box.bottom;
    const marks = [...this.#paint.querySelectorAll("[title]")];
    const mark = marks.find((it) => [...it.getClientRects()].some(isUnder));
    this.#area.title = mark?.getAttribute("title") ?? "";
  }

  /** @param {number} index */
  #lineOf(index) {
    return this.#lineStarts.findLastIndex((start) => start <= index);
  }

  #drawSoon() {
    if (this.#isPaintDue) return;
    this.#isPaintDue = true;
    requestAnimationFrame(() => {
      this.#isPaintDue = false;
      this.#draw();
    });
  }

  #draw() {
    const { scrollLeft, scrollTop, clientHeight } = this.#area;
    const [text, starts] = [this.content.shown, this.#lineStarts];
    const first = Math.max(0, Math.floor(scrollTop / LINE_HEIGHT) - 1);
    const after = Math.min(starts.length, first + Math.ceil(clientHeight / LINE_HEIGHT) + 3);
    const [from, to] = [starts[first] ?? text.length, starts[after] ?? text.length];
    const isInView = (/** @type {Stretch} */ it) => it.end >= from && it.start <= to;
    const marks = [...this.#layers.values()].flat().filter(isInView);
    fill(this.#paint, paintStretches(text, from, to, [...this.#tokens.filter(isInView), ...marks]));

    const numbers = starts.slice(first, after).map((start, row) => {
      const end = starts[first + row + 1] ?? Infinity;
      const here = marks.filter((mark) => mark.message && mark.start >= start && mark.start < end);
      const styles = here.map((mark) => `has-${mark.style}`).join(" ");
      return element("div", { class: styles }, String(first + row + 1));
    });
    fill(this.#numbers, numbers);
    const top = first * LINE_HEIGHT - scrollTop;
    this.#numbers.style.width = `${Math.max(2, String(starts.length).length)}ch`;
    this.#numbers.style.transform = `translateY(${top}px)`;
    this.#paint.style.transform = `translate(${-scrollLeft}px, ${top}px)`;
  }
}

/**
 * Cuts a part of `text` wherever a stretch starts or ends.
 * @param {string} text
 * @param {number} from
 * @param {number} to
 * @param {(Stretch & { message?: string })[]} stretches
 */
function paintStretches(text, from, to, stretches) {
  const clamp = (/** @type {number} */ index) => Math.min(to, Math.max(from, index));
  const edges = new Set([from, to, ...stretches.flatMap((it) => [it.start, it.end].map(clamp))]);
  const cuts = [...edges].sort((a, b) => a - b);
  const waiting = stretches.toSorted((a, b) => b.start - a.start);
  /** @type {typeof stretches} */
  let open = [];
  const paint = (/** @type {typeof stretches} */ over, /** @type {string} */ part) => {
    const styles = over.map((it) => it.style).join(" ");
    const span = element("span", { class: part ? styles : `${styles} point` }, part);
    const messages = over.flatMap((it) => it.message ?? []);
    if (messages.length > 0) span.title = messages.join("\n");
    return span;
  };
  return cuts.flatMap((cut, index) => {
    while ((waiting.at(-1)?.start ?? Infinity) <= cut) open.push(...waiting.splice(-1));
    // Nothing, or a line end alone, has no width to underline.
    const isPoint = (/** @type {Stretch} */ it) =>
      it.start === cut && (it.end === cut || text[cut] === "\n");
    const points = open.filter(isPoint).map((it) => paint([it], ""));
    open = open.filter((it) => it.end > cut);
    return cut < to ? [...points, paint(open, text.slice(cut, cuts[index + 1]))] : points;
  });
}

/**
 * @param {string} text
 * @param {number} index
 */
function isInsidePair(text, index) {
  return (text.charCodeAt(index) & 0xfc00) === 0xdc00;
}
