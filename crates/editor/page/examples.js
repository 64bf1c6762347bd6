import { button, byId, element, fill } from "./dom.js";
import { visible } from "./text.js";

/** @import { Example, Subject } from "./types.js" */

/** The list of the grammar's examples. It is one stop for Tab, and the arrow keys move in it. */
export class ExampleList {
  /** @type {(example: Example) => void} */
  onChoose = () => {};
  /** @type {(index: number) => void} */
  onRemove = () => {};

  #list = byId("examples", HTMLElement);
  #summary = byId("score", HTMLElement);
  /** @type {{ example: Example, row: HTMLElement }[]} */
  #rows = [];

  /** @param {Example[]} examples */
  show(examples) {
    const focused = this.#rows.findIndex(({ row }) => row.matches(":focus-within"));
    this.#rows = examples.map((example, index) => ({ example, row: this.#row(example, index) }));
    const rows = this.#rows.map(({ row }) => row);
    fill(this.#list, rows);
    this.#list.classList.remove("stale");
    if (focused >= 0) this.#focus(Math.min(focused, examples.length - 1));

    const failing = examples.filter((example) => example.passes === false).length;
    const passing = examples.filter((example) => example.passes).length;
    const score = failing ? `${failing} of ${examples.length} fail` : `${passing} pass`;
    this.#summary.textContent = examples.length > 0 ? score : "";
    this.#summary.className = `summary ${failing ? "bad" : "good"}`;
    this.#summary.onclick = () => this.#focus(examples.findIndex((it) => !it.passes));
  }

  /** The grammar does not load, so the marks mean nothing. */
  fade() {
    this.#list.classList.add("stale");
    this.#summary.textContent = "";
  }

  /**
   * Marks the example that the input pane holds, if any.
   * @param {Subject} subject
   */
  follow({ grammar, start, input }) {
    const current = this.#rows.find(
      ({ example }) =>
        example.input === input && example.start === start && example.grammar === grammar,
    );
    for (const entry of this.#rows) {
      entry.row.setAttribute("aria-current", String(entry === current));
      const isStop = entry === (current ?? this.#rows[0]);
      for (const it of entry.row.querySelectorAll("button")) it.tabIndex = isStop ? 0 : -1;
    }
    current?.row.scrollIntoView({ block: "nearest" });
  }

  /** @param {number} index */
  #focus(index) {
    this.#rows[index]?.row.querySelector("button")?.focus();
  }

  /**
   * @param {Example} example
   * @param {number} index
   */
  #row(example, index) {
    const { input, matches, passes, start, message } = example;
    const [state, sign] =
      passes === null ? ["unknown", "?"] : passes ? ["passes", "✓"] : ["fails", "✗"];
    const title = `Should ${matches ? "" : "not "}match: ${message}`;
    const choose = element(
      "button",
      { type: "button", class: "example", title },
      element("span", { class: "mark", role: "img", "aria-label": state }, sign),
      element("span", { class: "sign" }, matches ? "+" : "−"),
      element("code", {}, visible(input.slice(0, 200))),
      element("span", { class: "rule" }, start ?? ""),
    );
    choose.addEventListener("click", () => this.onChoose(example));
    const attributes = { class: "remove", title: "Remove", "aria-label": "Remove the example" };
    const remove = button("×", () => this.onRemove(index), attributes);
    const row = element("li", { class: state }, choose, remove);
    row.addEventListener("keydown", (event) => {
      const step = { ArrowUp: -1, ArrowDown: 1 }[event.key];
      if (!step) return;
      event.preventDefault();
      this.#focus(index + step);
    });
    return row;
  }
}
