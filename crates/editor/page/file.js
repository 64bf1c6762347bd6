import { button, byId, element, fill } from "./dom.js";
import { call } from "./server.js";
import { Kept } from "./storage.js";
import { difference } from "./text.js";

/** @import { CodeView } from "./code.js" */
/** @typedef {{ text: string, origin: string }} Version */
/** @typedef {{ text: string | null, base: string | null, asides: Version[] }} Draft */

const FIRST_GRAMMAR = `Greeting {
  //+ "hello, world"
  //- "hello"
  Sentence = "hello" "," name

  name (a name) = letter+
}
`;

/**
 * The grammar's file, or a sample: what is saved, what is not, and what to do when both change.
 * No version of the text is dropped unless the user discards it.
 */
export class GrammarFile {
  #view;
  #isSample;
  /** @type {Kept<Draft>} */
  #kept;
  #isKept = true;
  /** The text on disk that the edits started from. */
  #base;
  /** @type {string | null} The text on disk, if that has changed while there were edits. */
  #rival = null;
  /** @type {Version[]} What lost in a conflict. */
  #asides;
  /** A read that overlapped a save would take the old text for a change. */
  #queue = Promise.resolve();

  /**
   * Shows the file in `view`, with any work that was left unsaved.
   * @param {CodeView} view
   * @param {{ name: string, path: string | null, disk: string | null }} file A sample has no path.
   */
  constructor(view, { name, path, disk }) {
    this.name = name;
    this.key = path ?? `sample:${name}`;
    this.#view = view;
    this.#isSample = path === null;
    this.#kept = new Kept(`draft:${this.key}`);
    const draft = this.#kept.read();
    const isRestored = typeof draft?.text === "string";
    this.#base = isRestored && path ? draft.base : disk;
    this.#asides = draft?.asides ?? [];
    view.load(draft?.text ?? disk ?? FIRST_GRAMMAR);
    this.#reconcile(disk);
    this.#showVersions();
    this.update(isRestored && this.#isChanged ? "Unsaved changes restored" : undefined);
  }

  /** Whether closing the page would lose something. */
  get isAtRisk() {
    return !this.#isKept && (this.#isChanged || this.#asides.length > 0);
  }

  /**
   * Keeps the work, and shows its state. To be called after each edit.
   * @param {string} [news]
   */
  update(news) {
    const [base, asides, isChanged] = [this.#base, this.#asides, this.#isChanged];
    const text = isChanged && (base !== null || this.#text !== FIRST_GRAMMAR) ? this.#text : null;
    this.#isKept = this.#kept.write(
      text === null && !asides.length ? null : { text, base, asides },
    );
    const [changed, unchanged] = this.#isSample ? ["Changed", ""] : ["Unsaved changes", "Saved"];
    const state = byId("state", HTMLElement);
    state.textContent = news ?? (base === null ? "Not on disk" : isChanged ? changed : unchanged);
    state.classList.toggle("changed", isChanged);
    byId("revert", HTMLElement).hidden = !isChanged || base === null;
    document.title = `${isChanged ? "• " : ""}${this.name} · Ohmic`;
  }

  /** Goes back to the saved text. Undo brings the changes back. */
  revert() {
    this.#base = this.#rival ?? this.#base;
    this.#setRival(null);
    this.#view.replace(this.#base ?? "");
  }

  async save() {
    if (this.#isSample) return download(this.name, this.#text);
    await this.#inTurn(async () => {
      const text = this.#text;
      const { conflict } = await call("save", { text, base: this.#base });
      if (conflict === null) this.#base = text;
      this.#setRival(conflict);
      this.update(conflict === null ? undefined : "Not saved");
    });
  }

  /** Looks whether the file has changed on disk. */
  async poll() {
    if (this.#isSample) return;
    await this.#inTurn(async () => this.#reconcile((await call("read", {})).disk));
  }

  get #text() {
    return this.#view.content.raw;
  }

  get #isChanged() {
    return this.#text !== this.#base;
  }

  /** @param {() => Promise<void>} task */
  #inTurn(task) {
    const done = this.#queue.then(task);
    this.#queue = done.catch(() => {});
    return done;
  }

  /** @param {string | null} disk */
  #reconcile(disk) {
    if (disk === this.#base) return this.#setRival(null);
    if (disk !== null && disk !== this.#text && this.#isChanged) return this.#setRival(disk);
    this.#setRival(null);
    const isReloaded = disk !== null && disk !== this.#text;
    this.#base = disk;
    if (isReloaded) this.#view.replace(disk);
    return this.update(isReloaded ? "Reloaded: the file changed on disk" : undefined);
  }

  /** @param {string | null} rival */
  #setRival(rival) {
    if (rival === this.#rival) return;
    this.#rival = rival;
    this.#showVersions();
  }

  /** @param {string} rival */
  #conflict(rival) {
    /** @param {Version} loser */
    const settle = (loser) => {
      this.#asides.push(loser);
      this.#base = rival;
      this.#setRival(null);
      this.update();
    };
    return this.#banner(
      "conflict",
      `${this.name} has changed on disk, and you have unsaved changes. The version that you do not choose is set aside.`,
      rival,
      button("Save mine", () => {
        settle({ text: rival, origin: "The version that was on disk" });
        return this.save();
      }),
      button("Load from disk", () => {
        settle({ text: this.#text, origin: "Your version" });
        this.#view.replace(rival);
      }),
    );
  }

  /** @param {Version} version */
  #aside(version) {
    /** @param {Version[]} others */
    const replaceBy = (...others) => {
      this.#asides.splice(this.#asides.indexOf(version), 1, ...others);
      this.#showVersions();
      this.update();
    };
    return this.#banner(
      "aside",
      `${version.origin} is set aside in this browser.`,
      version.text,
      button("Swap", () => {
        replaceBy({ text: this.#text, origin: "The other version" });
        this.#view.replace(version.text);
      }),
      button("Download", () => download(this.name, version.text)),
      button("Discard", () => replaceBy()),
    );
  }

  /**
   * @param {string} style
   * @param {string} message
   * @param {string} other The text to compare the editor's with.
   * @param {HTMLElement[]} buttons
   */
  #banner(style, message, other, ...buttons) {
    const lines = element("pre", { hidden: "", tabindex: "0" });
    const compare = button("Compare", () => {
      lines.hidden = !lines.hidden;
      const [mine, theirs] = [this.#text, other].map((text) => text.split(/\r?\n/));
      const { start, oldEnd, newEnd } = difference(mine, theirs);
      lines.replaceChildren(
        `In the editor, from line ${start + 1}:\n`,
        element("del", {}, mine.slice(start, oldEnd).join("\n")),
        "In the other version:\n",
        element("ins", {}, theirs.slice(start, newEnd).join("\n")),
      );
    });
    const actions = element("div", { class: "actions" }, compare, ...buttons);
    return element("div", { class: `banner ${style}` }, element("p", {}, message), actions, lines);
  }

  #showVersions() {
    const conflicts = this.#rival === null ? [] : [this.#conflict(this.#rival)];
    fill(byId("versions", HTMLElement), [
      ...conflicts,
      ...this.#asides.map((it) => this.#aside(it)),
    ]);
  }
}

/**
 * @param {string} name
 * @param {string} text
 */
function download(name, text) {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
