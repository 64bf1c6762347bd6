import { BarStore } from "./bars.js";
import { DEEPEST } from "./layout.js";

/** @import { Bar } from "./bars.js" */
/** @import { TraceSource } from "./types.js" */
/** @typedef {{ failures: boolean, spaces: boolean }} Switches */

/** How many bars wide, and how many in all, a picture may get by opening unasked. */
const MOST_COLUMNS = 24;
const MOST_UNASKED = 300;

/** What the user has opened, selected and zoomed into, in one trace. It draws nothing. */
export class Explorer {
  /** @type {Bar | undefined} */
  selected;
  /** @type {Bar | undefined} The attempt behind the chosen expectation. */
  target;

  #store;
  #switches;
  /** @type {Map<string, boolean>} Whether the user has opened or closed a bar, by its key. */
  #choices = new Map();

  /**
   * @param {TraceSource} source
   * @param {Switches} switches
   */
  constructor(source, switches) {
    this.#store = new BarStore(source);
    this.#switches = switches;
    /** What the picture is zoomed into. */
    this.root = this.#store.top;
  }

  /**
   * Opens the first bars.
   * @param {Explorer} [former] An exploration of the same input, to go on from where it was.
   */
  async start(former) {
    await this.#store.load([this.root]);
    if (former) this.#choices = former.#choices;
    for (const { key } of former?.root.lineage.slice(1) ?? []) {
      const same = this.root.children?.find((bar) => bar.key === key);
      if (!same) break;
      await this.#store.load([same]);
      same.isOpen = true;
      this.root = same;
    }
    await this.#unfold(this.root, MOST_COLUMNS);
  }

  /**
   * The children that the switches let through.
   * @param {Bar} parent
   */
  shownChildren = (parent) => {
    // Whoever opens a failure or a predicate wants to see what failed in it.
    const isAboutFailure = parent.outcome === "failed" || parent.term.kind === "predicate";
    const leadsOn = parent.isPinned && parent !== this.target;
    const showsFailures = this.#switches.failures || (isAboutFailure && !leadsOn);
    const all = parent.children ?? [];
    // On the way to an expectation, what a failed bar tried afterwards is beside the point.
    const isOnTheWay = parent.outcome === "failed" && !showsFailures;
    const children = all.slice(
      0,
      (isOnTheWay && all.findIndex((it) => it.isPinned) + 1) || Infinity,
    );
    const isShown = (/** @type {Bar | undefined} */ bar) =>
      !bar || bar.outcome !== "failed" || bar.isPinned || showsFailures;
    // Spaces belong to the attempt after them.
    return children.filter((bar, index) =>
      bar.role === "skip" ? this.#switches.spaces && isShown(children[index + 1]) : isShown(bar),
    );
  };

  /** @param {Bar} bar */
  async toggle(bar) {
    if (!bar.canOpen) return;
    this.#choices.set(bar.key, !bar.isOpen);
    if (bar.isOpen) bar.isOpen = false;
    else await this.#unfold(bar, 1);
  }

  /** @param {Bar} bar */
  async zoom(bar) {
    this.root = bar;
    await this.#unfold(bar, MOST_COLUMNS);
  }

  /**
   * Opens the way to the attempt behind an expectation, and says whether the trace has it.
   * @param {number} expectation
   */
  async locate(expectation) {
    const target = await this.#store.locate(expectation);
    for (const bar of this.target?.lineage ?? []) bar.isPinned = false;
    for (const bar of target?.lineage ?? []) bar.isPinned = true;
    this.target = target;
    if (target) this.select(target);
    return target !== undefined;
  }

  /**
   * Selects a bar, and opens and zooms as needed to have it in the picture.
   * @param {Bar | undefined} bar
   */
  select(bar) {
    if (!bar?.parent) return;
    this.selected = bar;
    const lineage = bar.lineage;
    for (const ancestor of lineage.slice(0, -1)) ancestor.isOpen = true;
    const place = lineage.indexOf(this.root);
    if (place < 0 || lineage.length - place > DEEPEST) {
      this.root = lineage[lineage.length > DEEPEST ? lineage.length - DEEPEST / 2 : 0];
    }
  }

  /**
   * The first bar below this one, which opens it.
   * @param {Bar} bar
   */
  async firstChild(bar) {
    await this.#store.load([bar]);
    return this.shownChildren(bar).at(0);
  }

  /**
   * @param {Bar} bar
   * @param {1 | -1} direction
   */
  sibling(bar, direction) {
    const siblings = bar.parent ? this.shownChildren(bar.parent) : [];
    return /** @type {Bar | undefined} */ (siblings[siblings.indexOf(bar) + direction]);
  }

  /**
   * The nearest bar to one side: a sibling, or else an ancestor's.
   * @param {Bar} bar
   * @param {1 | -1} direction
   */
  beside(bar, direction) {
    for (let at = bar; at !== this.root && at.parent; at = at.parent) {
      const sibling = this.sibling(at, direction);
      if (sibling) return sibling;
    }
    return undefined;
  }

  /**
   * The next attempt, in the order of the match.
   * @param {Bar} bar
   */
  async next(bar) {
    return (await this.firstChild(bar)) ?? this.beside(bar, 1);
  }

  /** @param {Bar} bar */
  async previous(bar) {
    if (bar === this.root) return undefined;
    let last = this.sibling(bar, -1);
    if (!last) return bar.parent ?? undefined;
    while (await this.firstChild(last)) last = this.shownChildren(last).at(-1) ?? last;
    return last;
  }

  /**
   * Opens `root`, and then level by level what matched below it, as far as there is room. With
   * room for one column, that is a chain of rules with one child each.
   * @param {Bar} root
   * @param {number} mostColumns
   */
  async #unfold(root, mostColumns) {
    await this.#store.load([root]);
    root.isOpen = true;
    let level = this.shownChildren(root);
    let [columns, count] = [level.length, 0];
    // Tokens stay closed, except where the match is nothing else.
    const isLexical = (root.parent ? root : level[0])?.term.kind === "lexical";
    const opensUnasked = (/** @type {Bar} */ bar) =>
      bar.outcome !== "failed" &&
      bar.role !== "skip" &&
      (bar.term.kind === "syntactic" || (isLexical && bar.term.kind === "lexical"));
    for (let depth = 0; level.length > 0 && depth < DEEPEST / 2; depth++) {
      const wanted = level.filter(
        (bar) => bar.canOpen && (this.#choices.get(bar.key) ?? opensUnasked(bar)),
      );
      await this.#store.load(wanted);
      const isAlone = columns === 1 && mostColumns > 1;
      level = wanted.flatMap((bar) => {
        const children = this.shownChildren(bar);
        const added = Math.max(0, children.length - 1);
        const fits = count < MOST_UNASKED && (columns + added <= mostColumns || isAlone);
        if (!fits && !bar.isOpen && !this.#choices.has(bar.key)) return [];
        bar.isOpen = true;
        [columns, count] = [columns + added, count + children.length];
        return children;
      });
    }
  }
}
