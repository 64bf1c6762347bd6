// Connects the panes of the editor.

import { CodeView } from "./code.js";
import { byId, fill, prose } from "./dom.js";
import { ExampleList } from "./examples.js";
import { GrammarFile } from "./file.js";
import { setUpFrame } from "./frame.js";
import { highlightOhm } from "./highlight.js";
import { showProblems } from "./problems.js";
import { Results } from "./results.js";
import { GoneError, Latest, call, pause } from "./server.js";
import { Spotlight } from "./spotlight.js";
import { StartPicker } from "./start.js";
import { Kept } from "./storage.js";
import { difference } from "./text.js";

/** @import { Example } from "./types.js" */
/** @typedef {{ input: string, given: string | null, choice: import("./start.js").Choice }} Desk */

const POLL_MILLISECONDS = 1500;

setUpFrame();
addEventListener("unhandledrejection", (event) => {
  event.preventDefault();
  if (event.reason instanceof GoneError) void match();
  else if (event.reason?.name !== "AbortError") complain(event.reason);
});

const grammar = new CodeView(byId("grammar", HTMLElement), {
  label: "Grammar",
  placeholder: 'Name {\n  Start = "text"\n}',
  highlight: highlightOhm,
});
const input = new CodeView(byId("input", HTMLElement), {
  label: "Input",
  placeholder: "Type or paste a text to match, or choose an example",
});
const results = new Results(input, new Spotlight(grammar, input));
const examples = new ExampleList();
const picker = new StartPicker();
const checking = new Latest();
/** @type {"checking" | "loads" | "broken"} */
let health = "checking";
/** Whether the input is still to be taken from the first example. */
let wantsExample = false;

const opened = await call("open", {});
/** @type {Kept<string>} */
const keptSample = new Kept("sample");
let file = openFile();

grammar.onEdit = () => {
  file.update();
  void check(true);
};
input.onEdit = () => void match(true);
picker.onChange = () => void match();
examples.onChoose = choose;
examples.onRemove = (/** @type {number} */ index) => {
  const text = grammar.content.raw;
  if (health === "loads") void rewrite(text, call("remove-example", { text, index }));
};
onClick("add-match", () => addExample(true));
onClick("add-mismatch", () => addExample(false));
onClick("save", () => file.save());
onClick("revert", () => file.revert());
onClick("dismiss", () => {});
addEventListener("keydown", (event) => {
  if (event.key.toLowerCase() !== "s" || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  void file.save();
});
addEventListener("beforeunload", (event) => file.isAtRisk && event.preventDefault());
if (opened.file) {
  byId("name", HTMLElement).textContent = opened.file.name;
  byId("name", HTMLElement).title = opened.file.path;
  // A save reports what is wrong with the file; a look in passing need not.
  const poll = () => document.hidden || file.poll().catch(() => {});
  setInterval(poll, POLL_MILLISECONDS);
  addEventListener("focus", poll);
} else {
  offerSamples();
}
await check();

/** Shows the file or the chosen sample, with the input that it had last. */
function openFile() {
  const sample = opened.samples.find(({ name }) => name === keptSample.read()) ?? opened.samples[0];
  const source = opened.file ?? { name: sample.name, path: null, disk: sample.text };
  const shown = new GrammarFile(grammar, source);
  const kept = keptDesk(shown).read();
  const desk = opened.input === null || opened.input === kept?.given ? kept : null;
  input.load(desk?.input ?? opened.input ?? "");
  picker.choice = desk?.choice ?? { grammar: null, rule: null, arguments: "" };
  wantsExample = !desk && opened.input === null;
  return shown;
}

/**
 * @param {GrammarFile} owner
 * @returns {Kept<Desk>}
 */
function keptDesk(owner) {
  return new Kept(`desk:${owner.key}`);
}

function offerSamples() {
  const list = byId("samples", HTMLSelectElement);
  const options = opened.samples.map(({ name }) => new Option(name));
  fill(list, options);
  list.value = file.name;
  list.hidden = false;
  list.addEventListener("change", () => {
    keptSample.write(list.value);
    file = openFile();
    void check();
  });
  byId("name", HTMLElement).textContent = "Sample";
  byId("save", HTMLElement).textContent = "Download";
}

async function check(isTyping = false) {
  const [signal, text] = [checking.restart(), grammar.content.raw];
  health = "checking";
  results.suspend();
  if (isTyping) await pause(signal);
  const answer = await call("check", { text }, signal).catch((error) => {
    if (!signal.aborted) results.fade(error.message);
  });
  if (!answer) return;
  const { grammars, problems } = answer;
  showProblems(grammar, problems);
  health = grammars ? "loads" : "broken";
  if (!grammars) {
    examples.fade();
    results.fade(text.trim() ? "the grammar has an error" : "the grammar is empty");
    return;
  }
  picker.show(grammars);
  if (!wantsExample) void match();
  const found = (await call("examples", { text }, signal)).examples;
  examples.show(found);
  examples.follow(subject());
  if (!wantsExample) return;
  const own = found.filter((example) => example.grammar === picker.value.grammar);
  const first = own.find((example) => example.matches && example.input) ?? own.at(0);
  if (first) choose(first, false);
  else void match();
}

async function match(isTyping = false) {
  wantsExample = false;
  keptDesk(file).write({ input: input.content.raw, given: opened.input, choice: picker.choice });
  examples.follow(subject());
  if (health === "loads") await results.match(subject(), isTyping);
}

function subject() {
  return { text: grammar.content.raw, ...picker.value, input: input.content.raw };
}

/** @param {Example} example */
function choose(example, isByUser = true) {
  picker.choice = { grammar: example.grammar, rule: example.start, arguments: "" };
  picker.show();
  if (isByUser) return input.replace(example.input);
  input.load(example.input);
  return void match();
}

/** @param {boolean} matches */
async function addExample(matches) {
  if (health === "broken") throw new Error("an example can be added once the grammar has no error");
  const question = { ...subject(), matches };
  await rewrite(question.text, call("add-example", question));
}

/**
 * Takes the server's change to `text`, unless the user has typed in the meantime.
 * @param {string} text
 * @param {Promise<{ text: string }>} answer
 */
async function rewrite(text, answer) {
  const changed = (await answer).text;
  if (grammar.content.raw !== text) return;
  grammar.replace(changed);
  const before = text.slice(0, difference(text, changed).start);
  grammar.reveal(new TextEncoder().encode(before).length);
}

/**
 * @param {string} id
 * @param {() => unknown} action
 */
function onClick(id, action) {
  byId(id, HTMLElement).addEventListener("click", () => {
    byId("alert", HTMLElement).hidden = true;
    action();
  });
}

/** @param {unknown} reason */
function complain(reason) {
  const message = reason instanceof Error ? reason.message : String(reason);
  fill(byId("alert-text", HTMLElement), prose(message.replace(/^./, (it) => it.toUpperCase())));
  byId("alert", HTMLElement).hidden = false;
}
