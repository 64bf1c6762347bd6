// The start of an exported trace.

import { CodeView } from "./code.js";
import { byId } from "./dom.js";
import { setUpFrame } from "./frame.js";
import { highlightOhm } from "./highlight.js";
import { Spotlight } from "./spotlight.js";
import { showVerdict } from "./verdict.js";
import { Visualizer } from "./visualizer.js";

/** @param {import("./types.js").Exported} data */
async function showExport({ grammar, input, verdict, truncated, paths, batch }) {
  setUpFrame();
  const title = `${input.name} in ${grammar.name}`;
  document.title = `${title} · Ohmic`;
  byId("name", HTMLElement).textContent = title;

  const options = { label: "Grammar", isReadOnly: true, highlight: highlightOhm };
  const grammarView = new CodeView(byId("grammar", HTMLElement), options);
  const inputView = new CodeView(byId("input", HTMLElement), { label: "Input", isReadOnly: true });
  grammarView.load(grammar.text);
  inputView.load(input.text);

  const visualizer = new Visualizer(byId("visualizer", HTMLElement));
  const spotlight = new Spotlight(grammarView, inputView);
  visualizer.onSpot = (bar) => spotlight.show(bar);
  showVerdict(byId("verdict", HTMLElement), inputView, verdict, (it) => visualizer.locate(it));
  if (verdict.failures.length > 0) inputView.reveal(verdict.failures[0].offset);

  const some = (/** @type {number[]} */ ids) => ({
    terms: batch.terms,
    lists: Object.fromEntries(
      ids.filter((id) => batch.lists[id]).map((id) => [id, batch.lists[id]]),
    ),
  });
  await visualizer.show(
    {
      fetch: async (ids) => some(ids),
      locate: async (expectation) => ({ path: paths[expectation], batch }),
    },
    inputView.content,
    {
      hasFailed: verdict.outcome === "mismatch",
      note: truncated ? "the later attempts did not fit" : null,
    },
  );
}

await showExport(JSON.parse(byId("data", HTMLScriptElement).text));
