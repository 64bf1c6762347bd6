import { counted, element, fill } from "./dom.js";

/** @import { Content } from "./text.js" */
/** @import { OutlineRow, Span } from "./types.js" */
/** @typedef {(path: number[], first: number) => Promise<OutlineRow>} OutlineSource */
/** @typedef {{ span: Span | null, parent?: HTMLElement, activate: () => Promise<void> }} Line */

/** The tree or the AST, as lines that open and close. */
export class Outline {
  /** @type {(span: Span | null) => void} */
  onSpot = () => {};

  #view = element("div", { class: "outline", role: "tree" });
  /** @type {WeakMap<Element, Line>} */
  #lines = new WeakMap();

  /**
   * @param {HTMLElement} host
   * @param {string} label
   */
  constructor(host, label) {
    const view = this.#view;
    view.setAttribute("aria-label", label);
    host.append(view);
    const lineAt = (/** @type {Event} */ { target }) =>
      target instanceof Element ? this.#lines.get(target.closest(".line") ?? view) : undefined;
    const spot = (/** @type {Event} */ event) => this.onSpot(lineAt(event)?.span ?? null);
    view.addEventListener("click", (event) => lineAt(event)?.activate());
    view.addEventListener("mouseover", spot);
    view.addEventListener("mouseleave", spot);
    view.addEventListener("focusin", (event) => {
      view.querySelector("[tabindex='0']")?.setAttribute("tabindex", "-1");
      if (event.target instanceof HTMLElement) event.target.tabIndex = 0;
      spot(event);
    });
    view.addEventListener("keydown", (event) => this.#press(event));
  }

  /**
   * @param {OutlineSource} source
   * @param {Content} input
   */
  async show(source, input) {
    const branch = this.#branch(await source([], 0), [], undefined, { source, input });
    branch.querySelector(".line")?.setAttribute("tabindex", "0");
    this.#view.replaceChildren(branch);
  }

  /** @param {string} reason */
  clear(reason) {
    this.#view.replaceChildren(element("p", { class: "empty" }, reason));
  }

  /**
   * @param {OutlineRow} row
   * @param {number[]} path
   * @param {HTMLElement | undefined} parent
   * @param {{ source: OutlineSource, input: Content }} context
   * @returns {HTMLElement}
   */
  #branch(row, path, parent, context) {
    const line = this.#line(path.length, element("span", { class: row.kind }, row.label));
    if (row.key !== null) line.prepend(element("span", { class: "key" }, `${row.key}: `));
    line.classList.toggle("has-error", row.has_error && !row.is_missing);
    if (row.is_missing) {
      line.append(element("span", { class: "flaw" }, "missing"));
    } else if (row.span && row.kind !== "terminal") {
      line.append(element("span", { class: "excerpt" }, context.input.excerpt(row.span, 60)));
    }
    const hasRows = row.count + row.discarded.length > 0;
    const group = element("div", { role: "group", class: "branches" });
    const more = this.#line(path.length + 1);
    more.classList.add("more");
    let [count, isLoading] = [0, false];

    /** Adds the text that recovery skipped before the next child. */
    const addDiscarded = () => {
      for (const [, span] of row.discarded.filter(([next]) => next === count)) {
        const text = element("span", { class: "discarded" }, context.input.excerpt(span, 60));
        const flaw = element("span", { class: "flaw" }, "discarded");
        const skipped = this.#line(path.length + 1, text, flaw);
        this.#lines.set(skipped, { span, parent: line, activate: async () => {} });
        group.append(skipped);
      }
    };
    const add = (/** @type {OutlineRow[]} */ children) => {
      more.remove();
      for (const child of children) {
        addDiscarded();
        group.append(this.#branch(child, [...path, count++], line, context));
      }
      if (count === row.count) addDiscarded();
      more.textContent = `Show more: ${counted(row.count - count, "item")} left`;
      if (count < row.count) group.append(more);
    };
    const loadMore = async () => {
      if (isLoading) return;
      isLoading = true;
      const { children } = await context.source(path, count).finally(() => (isLoading = false));
      const [hadFocus, last] = [document.activeElement === more, more.previousElementSibling];
      add(children);
      const next = last?.nextElementSibling?.firstElementChild;
      if (hadFocus && next instanceof HTMLElement) next.focus();
    };
    const setOpen = (/** @type {boolean} */ isOpen) => {
      group.hidden = !isOpen;
      if (hasRows) line.setAttribute("aria-expanded", String(isOpen));
    };
    const toggle = async () => {
      if (count === 0 && row.count > 0) await loadMore();
      setOpen(Boolean(group.hidden));
    };
    add(row.children);
    setOpen(count > 0 || row.count === 0);
    this.#lines.set(line, { span: row.span, parent, activate: toggle });
    this.#lines.set(more, { span: null, parent: line, activate: loadMore });
    const branch = element("div", { role: "none" });
    fill(branch, hasRows ? [line, group] : [line]);
    return branch;
  }

  /**
   * @param {number} depth
   * @param {HTMLElement[]} parts
   */
  #line(depth, ...parts) {
    const attributes = { class: "line", role: "treeitem", tabindex: "-1" };
    return element("div", { ...attributes, "aria-level": String(depth + 1) }, ...parts);
  }

  /** @param {KeyboardEvent} event */
  #press(event) {
    const current = event.target;
    const line = current instanceof HTMLElement && this.#lines.get(current);
    if (!line) return;
    const state = current.getAttribute("aria-expanded");
    const move = (/** @type {number} */ step) => {
      const lines = [...this.#view.querySelectorAll(".line:not([hidden] *)")];
      const next = lines[lines.indexOf(current) + step];
      if (next instanceof HTMLElement) next.focus();
    };
    const action = {
      ArrowDown: () => move(1),
      ArrowUp: () => move(-1),
      ArrowRight: () => (state === "false" ? line.activate() : move(1)),
      ArrowLeft: () => (state === "true" ? line.activate() : line.parent?.focus()),
      Enter: line.activate,
      " ": line.activate,
    }[event.key];
    if (!action) return;
    event.preventDefault();
    void action();
  }
}
