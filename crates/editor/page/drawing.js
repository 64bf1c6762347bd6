import { element, fill, ruler } from "./dom.js";
import { layOut } from "./layout.js";

/** @import { Bar } from "./bars.js" */
/** @import { Box, Scene } from "./layout.js" */

/** These two are in visualizer.css too. */
const ROW_HEIGHT = 24;
const STRIP_HEIGHT = 38;

/** The picture: the input in a strip along the top, and the bars below it. */
export class Drawing {
  #strip = element("div", { class: "strip", "aria-hidden": "true" });
  #rows = element("div", { class: "rows" });
  #beam = element("div", { class: "beam" });
  /** @type {Map<Bar, { box: Box, view: HTMLElement }>} In the order of the match. */
  #drawn = new Map();
  /** @type {WeakMap<Element, Bar>} */
  #bars = new WeakMap();

  view = element(
    "div",
    { class: "drawing", role: "tree", tabindex: "0", "aria-label": "The match, as nested bars" },
    element("div", { class: "sheet" }, this.#strip, this.#rows),
  );

  /**
   * @param {Bar} root
   * @param {Omit<Scene, "measureLabel" | "measureInput">} scene
   */
  draw(root, scene) {
    const rulers = { measureLabel: ruler(this.#rows), measureInput: ruler(this.#strip) };
    const boxes = layOut(root, { ...scene, ...rulers });
    /** @type {HTMLElement[]} */
    const pieces = [];
    let depth = 0;
    this.#drawn.clear();
    for (const box of boxes) {
      const { bar, piece } = box;
      if (piece?.text) {
        const view = element("div", { class: `piece ${piece.style}` }, piece.text);
        if (bar) this.#bars.set(view, bar);
        pieces.push(spread(view, box));
      }
      if (!bar?.parent) continue;
      const view = barView(bar, box, `bar-${this.#drawn.size}`);
      view.classList.toggle("culprit", bar === scene.target);
      this.#drawn.set(bar, { box, view });
      this.#bars.set(view, bar);
      depth = Math.max(depth, box.depth);
    }
    fill(this.#strip, [this.#beam, ...pieces]);
    const views = Array.from(this.#drawn.values(), (it) => it.view);
    fill(this.#rows, views);
    this.#rows.style.width = `${boxes[0].width}px`;
    this.#rows.style.height = `${(depth + 1) * ROW_HEIGHT}px`;
  }

  /** @param {Bar} bar */
  has(bar) {
    return this.#drawn.has(bar);
  }

  /**
   * The bar that an event happened on, or on whose piece of input.
   * @param {Event} event
   */
  barAt({ target }) {
    const view = target instanceof Element ? target.closest(".bar, .piece") : null;
    return view ? this.#bars.get(view) : undefined;
  }

  /**
   * Lights up the input above a bar.
   * @param {Bar | undefined} bar
   */
  light(bar) {
    const box = bar && this.#drawn.get(bar)?.box;
    this.#beam.hidden = !box;
    if (box) spread(this.#beam, box);
  }

  /**
   * @param {Bar | undefined} selected
   * @param {boolean} dimsLater Whether to fade the bars that the match has not come to by then.
   */
  select(selected, dimsLater) {
    let isLater = false;
    this.view.removeAttribute("aria-activedescendant");
    for (const [bar, { view }] of this.#drawn) {
      view.classList.toggle("later", isLater && dimsLater);
      view.setAttribute("aria-selected", String(bar === selected));
      if (bar !== selected) continue;
      this.view.setAttribute("aria-activedescendant", view.id);
      isLater = true;
    }
  }

  /** @param {Bar} bar */
  scrollTo(bar) {
    const [view, box] = [this.view, this.#drawn.get(bar)?.box];
    if (!box) return;
    const [top, room] = [box.depth * ROW_HEIGHT, view.clientHeight - STRIP_HEIGHT];
    view.scrollTop = Math.min(
      Math.max(view.scrollTop, top + 3 * ROW_HEIGHT - room),
      top - ROW_HEIGHT,
    );
    const right = box.left + Math.min(box.width + 80, view.clientWidth - 40);
    view.scrollLeft = Math.min(Math.max(view.scrollLeft, right - view.clientWidth), box.left - 24);
  }
}

/**
 * @param {Bar} bar
 * @param {Box} box
 * @param {string} id
 */
function barView(bar, box, id) {
  const attributes = {
    id,
    class: `bar ${bar.term.kind} ${bar.outcome} ${bar.role}`,
    role: "treeitem",
    "aria-level": String(box.depth + 1),
  };
  const view = element("div", attributes, element("span", {}, box.label));
  if (bar.canOpen) view.setAttribute("aria-expanded", String(bar.isOpen));
  view.style.top = `${box.depth * ROW_HEIGHT}px`;
  return spread(view, box);
}

/**
 * @param {HTMLElement} view
 * @param {Box} box
 */
function spread(view, { left, width }) {
  view.style.left = `${Math.round(left)}px`;
  view.style.width = `${Math.round(left + width) - Math.round(left) - 2}px`;
  return view;
}
