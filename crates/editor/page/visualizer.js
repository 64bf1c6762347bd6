import { button, element, fill } from "./dom.js";
import { Drawing } from "./drawing.js";
import { Explorer } from "./explorer.js";
import { Content } from "./text.js";

/** @import { Bar } from "./bars.js" */
/** @import { TraceSource } from "./types.js" */
/** @typedef {(explorer: Explorer, bar: Bar) => unknown} Action It gets the selected bar. */

const HINT = "Click opens or closes · Double-click zooms · Arrows move · N and P step";
const REMARKS = {
  plain: "",
  skip: "skipped as spaces",
  reused: "result reused",
  seed: "left recursion: the result so far",
  "last-try": "left recursion: this try got no further",
};

/** The controls around the picture of a trace. */
export class Visualizer {
  /** @type {(bar: Bar | undefined) => void} Tells of the bar under the pointer, or the selected. */
  onSpot = () => {};

  #drawing = new Drawing();
  #crumbs = element("nav", { class: "crumbs", "aria-label": "Zoom" });
  #status = element("div", { class: "status", role: "status" });
  #switches = { failures: false, spaces: false };
  #input = new Content("");
  /** @type {Explorer | undefined} */
  #explorer;
  /** @type {Bar | null | undefined} Null if the status line is out of date. */
  #spotted;
  #isStepping = false;
  #note = "";
  /** Actions wait for the server, and must not overtake each other. */
  #queue = Promise.resolve();

  /** @param {HTMLElement} host */
  constructor(host) {
    const failures = this.#switch("failures", "Failed attempts", "F");
    const spaces = this.#switch("spaces", "Skipped spaces", "S");
    /** @type {Record<string, Action>} */
    const keys = {
      ArrowDown: async (explorer, bar) => this.#move(await explorer.firstChild(bar)),
      ArrowUp: (_, bar) => this.#move(bar.parent ?? undefined),
      ArrowLeft: (explorer, bar) => this.#move(explorer.beside(bar, -1)),
      ArrowRight: (explorer, bar) => this.#move(explorer.beside(bar, 1)),
      Home: async (explorer) => this.#move(await this.#first(explorer)),
      Enter: (explorer, bar) => bar.parent && explorer.toggle(bar),
      " ": (explorer, bar) => bar.parent && explorer.toggle(bar),
      n: async (explorer, bar) => this.#move(await explorer.next(bar), true),
      p: async (explorer, bar) => this.#move(await explorer.previous(bar), true),
      z: (explorer, bar) => explorer.zoom(bar),
      Backspace: (explorer) => explorer.zoom(explorer.root.parent ?? explorer.root),
      Escape: (explorer) => {
        [explorer.selected, this.#isStepping] = [undefined, false];
        return explorer.zoom(explorer.root.lineage[0]);
      },
      f: () => failures.box.click(),
      s: () => spaces.box.click(),
    };
    /** @type {(label: string, key: string, title: string) => HTMLElement} */
    const tool = (label, key, title) => button(label, () => this.#act(keys[key]), { title });
    const tools = [
      tool("‹ Back", "p", "Step to the attempt before (P)"),
      tool("Step ›", "n", "Step to the next attempt (N)"),
      tool("Zoom", "z", "Zoom into the selected bar (Z). Backspace and Escape zoom out."),
    ];
    const toolbar = element("div", { class: "toolbar" }, ...tools, this.#crumbs);
    toolbar.append(failures.label, spaces.label);
    host.classList.add("visualizer");
    host.append(toolbar, this.#drawing.view, this.#status);
    this.#listen(keys);
  }

  /**
   * @param {TraceSource} source
   * @param {Content} input
   * @param {{ hasFailed: boolean, note: string | null, signal?: AbortSignal }} options
   */
  async show(source, input, { hasFailed, note, signal }) {
    const explorer = new Explorer(source, this.#switches);
    const isSameInput = input.raw === this.#input.raw;
    await explorer.start(isSameInput ? this.#explorer : undefined);
    if (hasFailed) await explorer.locate(0);
    signal?.throwIfAborted();
    [this.#explorer, this.#input, this.#isStepping] = [explorer, input, false];
    this.#note = note ? `The trace is incomplete: ${note}` : "";
    explorer.selected = undefined;
    this.#draw();
    if (!isSameInput) this.#drawing.view.scrollTo(0, 0);
    if (explorer.target) this.#drawing.scrollTo(explorer.target);
  }

  /**
   * Goes to the attempt behind an expectation.
   * @param {number} expectation
   */
  locate(expectation) {
    this.#drawing.view.focus();
    this.#act(async (explorer) => {
      this.#isStepping = false;
      if (!(await explorer.locate(expectation))) this.#note = "That attempt is not in the trace.";
    });
  }

  /** @param {Record<string, Action>} keys */
  #listen(keys) {
    const { view } = this.#drawing;
    view.addEventListener("keydown", (event) => {
      const action = keys[event.key.length === 1 ? event.key.toLowerCase() : event.key];
      if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      const isFirstMove = !this.#explorer?.selected && event.key.startsWith("Arrow");
      this.#act(isFirstMove ? keys.Home : action);
    });
    view.addEventListener("click", (event) => {
      // The first click of two may have moved the bar from under the pointer.
      if (event.detail === 2) return this.#act(keys.z);
      const bar = this.#drawing.barAt(event);
      this.#act(async (explorer) => {
        [explorer.selected, this.#isStepping] = [bar, false];
        if (bar) await explorer.toggle(bar);
      }, false);
    });
    view.addEventListener("mousemove", (event) => this.#spot(this.#drawing.barAt(event)));
    view.addEventListener("mouseleave", () => this.#spot(undefined));
  }

  /**
   * @param {"failures" | "spaces"} name
   * @param {string} text
   * @param {string} key
   */
  #switch(name, text, key) {
    const box = element("input", { type: "checkbox", role: "switch" });
    box.addEventListener("change", () => {
      this.#switches[name] = box.checked;
      this.#act(() => {});
    });
    const title = `Show ${text.toLowerCase()} (${key})`;
    return { box, label: element("label", { class: "switch", title }, box, text) };
  }

  /** @param {Explorer} explorer */
  async #first(explorer) {
    return explorer.root.parent ? explorer.root : explorer.firstChild(explorer.root);
  }

  /** @param {Bar | undefined} bar */
  #move(bar, isStep = false) {
    this.#isStepping = isStep;
    this.#explorer?.select(bar);
  }

  /** @param {Action} action */
  #act(action, scrolls = true) {
    const run = async () => {
      const explorer = this.#explorer;
      if (!explorer) return;
      await action(explorer, explorer.selected ?? explorer.root);
      if (explorer !== this.#explorer) return;
      this.#draw();
      if (scrolls && explorer.selected) this.#drawing.scrollTo(explorer.selected);
    };
    const done = this.#queue.then(run);
    // The failure is left unhandled on purpose, for the page's one handler to report.
    this.#queue = new Promise((resolve) => void done.finally(resolve));
  }

  #draw() {
    const explorer = this.#explorer;
    if (!explorer) return;
    const { root, shownChildren, target } = explorer;
    this.#drawing.draw(root, { input: this.#input, shownChildren, target });
    if (explorer.selected && !this.#drawing.has(explorer.selected)) explorer.selected = undefined;
    this.#drawing.select(explorer.selected, this.#isStepping);
    this.#spotted = null;
    this.#spot(undefined);

    const lineage = root.lineage;
    const shown = lineage.length > 4 ? [lineage[0], ...lineage.slice(-3)] : lineage;
    const crumb = (/** @type {Bar} */ bar) =>
      button(bar.parent ? bar.term.label : "All", () => {
        this.#drawing.view.focus();
        this.#act(() => explorer.zoom(bar));
      });
    fill(this.#crumbs, root.parent ? shown.map(crumb) : []);
  }

  /** @param {Bar | undefined} hovered */
  #spot(hovered) {
    const bar = hovered ?? this.#explorer?.selected;
    if (bar === this.#spotted) return;
    this.#spotted = bar;
    this.#drawing.light(bar);
    this.onSpot(bar);
    const idle = element("span", { class: this.#note ? "note" : "" }, this.#note || HINT);
    this.#status.replaceChildren(...(bar ? this.#describe(bar) : [idle]));
  }

  /** @param {Bar} bar */
  #describe(bar) {
    const text =
      bar.outcome === "matched" ? ` “${this.#input.excerpt([bar.start, bar.end], 32)}”` : "";
    const isLeftOut = bar.isOpen && !bar.children;
    const facts = [
      `${bar.outcome}${text} at ${this.#input.position(bar.start)}`,
      REMARKS[bar.role],
      isLeftOut ? "its inside did not fit in this file" : "",
      bar.term.place,
    ];
    return [element("code", {}, bar.term.label), ` ${facts.filter(Boolean).join(" · ")}`];
  }
}
