import { byId } from "./dom.js";
import { Outline } from "./outline.js";
import { NO_ERRORS, showRecovery, suspendRecovery } from "./recovery.js";
import { Latest, call, pause } from "./server.js";
import { showVerdict } from "./verdict.js";
import { Visualizer } from "./visualizer.js";

/** @import { CodeView } from "./code.js" */
/** @import { Spotlight } from "./spotlight.js" */
/** @import { Content } from "./text.js" */
/** @import { Recovery, Subject, Verdict } from "./types.js" */

const TABS = /** @type {const} */ (["visualizer", "tree", "ast"]);

/** @typedef {typeof TABS[number]} Tab */
/**
 * @typedef {{ run: number, verdict: Verdict, input: Content, recovery: Promise<Recovery>,
 *   loads: Map<Tab, Promise<void>> }} Run
 */

/** The verdict, and the tabs that show a match. A tab is filled only when it is in view. */
export class Results {
  #input;
  #spotlight;
  #visualizer = new Visualizer(byId("visualizer", HTMLElement));
  #outlines = {
    tree: new Outline(byId("tree", HTMLElement), "The tree"),
    ast: new Outline(byId("ast", HTMLElement), "The AST"),
  };
  #task = new Latest();
  /** @type {Tab} */
  #tab = "visualizer";
  /** @type {Run | undefined} */
  #run;

  /**
   * @param {CodeView} input
   * @param {Spotlight} spotlight
   */
  constructor(input, spotlight) {
    this.#input = input;
    this.#spotlight = spotlight;
    this.#visualizer.onSpot = (bar) => spotlight.show(bar);
    this.#outlines.tree.onSpot = (span) =>
      spotlight.show(span ? { start: span[0], end: span[1] } : undefined);
    TABS.forEach((tab, index) => {
      const handle = byId(`${tab}-tab`, HTMLElement);
      handle.addEventListener("click", () => this.#open(tab));
      handle.addEventListener("keydown", (event) => {
        const step = { ArrowLeft: TABS.length - 1, ArrowRight: 1 }[event.key];
        if (!step) return;
        const next = byId(`${TABS[(index + step) % TABS.length]}-tab`, HTMLElement);
        next.focus();
        next.click();
      });
    });
  }

  /** Stops work on a match that an edit has made obsolete. What is drawn stays, out of reach. */
  suspend() {
    this.#run = undefined;
    this.#spotlight.show();
    suspendRecovery();
    for (const tab of TABS) setState(tab, "busy");
    return this.#task.restart();
  }

  /** @param {string} message Why there is nothing to match with. */
  fade(message) {
    this.suspend();
    this.#showVerdict({ outcome: "error", message, failures: [] });
    showRecovery(this.#input, NO_ERRORS);
    for (const tab of TABS) setState(tab, "stale");
  }

  /**
   * @param {Subject} subject
   * @param {boolean} isTyping
   */
  async match(subject, isTyping) {
    const [signal, input] = [this.suspend(), this.#input.content];
    if (isTyping) await pause(signal);
    const answer = await call("match", subject, signal).catch((error) => {
      if (!signal.aborted) this.fade(error.message);
    });
    if (!answer) return;
    const { run, verdict } = answer;
    const hasFailed = verdict.outcome === "mismatch";
    const recovery = hasFailed ? call("recover", { run }, signal) : Promise.resolve(NO_ERRORS);
    this.#run = { run, verdict, input, recovery, loads: new Map() };
    this.#showVerdict(verdict);
    const listed = recovery.then((found) => signal.aborted || showRecovery(this.#input, found));
    await Promise.all([listed, this.#open(this.#tab)]);
  }

  /** @param {Verdict} verdict */
  #showVerdict(verdict) {
    showVerdict(byId("verdict", HTMLElement), this.#input, verdict, async (expectation) => {
      await this.#open("visualizer");
      if (this.#run) this.#visualizer.locate(expectation);
    });
  }

  /** @param {Tab} chosen */
  async #open(chosen) {
    this.#tab = chosen;
    for (const tab of TABS) {
      const handle = byId(`${tab}-tab`, HTMLElement);
      handle.setAttribute("aria-selected", String(tab === chosen));
      handle.tabIndex = tab === chosen ? 0 : -1;
      byId(tab, HTMLElement).classList.toggle("behind", tab !== chosen);
    }
    const run = this.#run;
    if (!run) return;
    if (!run.loads.has(chosen)) run.loads.set(chosen, this.#load(chosen, run));
    try {
      await run.loads.get(chosen);
    } catch (error) {
      if (run === this.#run) setState(chosen, "stale");
      throw error;
    }
  }

  /**
   * @param {Tab} tab
   * @param {Run} current
   */
  async #load(tab, { run, verdict, input, recovery }) {
    const { signal } = this.#task;
    if (tab !== "visualizer") {
      const outline = this.#outlines[tab];
      /** @type {import("./outline.js").OutlineSource} */
      const source = (path, index) =>
        call("outline", { run, ast: tab === "ast", path, index }, signal);
      const isRecovered =
        tab === "tree" && verdict.outcome === "mismatch" && !(await recovery).note;
      if (verdict.outcome === "match" || isRecovered) await outline.show(source, input);
      else if (tab === "ast") outline.clear("There is an AST only when the input matches.");
      else outline.clear("There is no tree, since the match was cut off.");
    } else {
      const { note } = await call("trace", { run }, signal);
      /** @type {import("./types.js").TraceSource} */
      const source = {
        fetch: (lists) => call("bars", { run, lists }, signal),
        locate: (index) => call("locate", { run, index }, signal),
      };
      const hasFailed = verdict.outcome === "mismatch";
      await this.#visualizer.show(source, input, { hasFailed, note, signal });
    }
    if (!signal.aborted) setState(tab, "ready");
  }
}

/**
 * @param {Tab} tab
 * @param {"ready" | "busy" | "stale"} state
 */
function setState(tab, state) {
  const panel = byId(tab, HTMLElement);
  panel.dataset.state = state;
  panel.inert = state !== "ready";
}
