// The syntax errors of the input, each with its repair.

import { button, byId, element, fill, prose } from "./dom.js";
import { problemRow, underline } from "./problems.js";

/** @import { CodeView } from "./code.js" */
/** @import { Content } from "./text.js" */
/** @import { Edit, Recovery } from "./types.js" */

/** @type {Recovery} */
export const NO_ERRORS = { errors: [], discarded: [], note: null };

/**
 * Marks the errors and the discarded text in the input, and lists the errors below the verdict.
 * @param {CodeView} input
 * @param {Recovery} recovery
 */
export function showRecovery(input, { errors, discarded, note }) {
  underline(input, "errors", errors);
  input.mark(
    "discarded",
    discarded.map((span) => ({ span, style: "discarded" })),
  );
  const { content } = input;
  const rows = errors.map((error) => {
    const row = problemRow(input, error);
    const fix = () => input.replace(repaired(content, error.repair));
    const title = error.repair.map((edit) => describe(content, edit)).join(", and ");
    if (error.repair.length > 0) row.append(button("Fix", fix, { class: "fix", title }));
    return row;
  });
  if (note)
    rows.push(element("li", { class: "empty" }, ...prose(`Not all errors are known: ${note}`)));
  const list = byId("syntax-errors", HTMLElement);
  fill(list, rows);
  list.inert = false;
}

/** After an edit, the places in the list are those of another text. */
export function suspendRecovery() {
  byId("syntax-errors", HTMLElement).inert = true;
}

/**
 * @param {Content} content
 * @param {Edit[]} edits
 */
function repaired({ bytes }, edits) {
  const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  let [text, done] = ["", 0];
  for (const edit of edits.toSorted((a, b) => a.span[0] - b.span[0])) {
    text += decoder.decode(bytes.subarray(done, edit.span[0])) + edit.text;
    done = edit.span[1];
  }
  return text + decoder.decode(bytes.subarray(done));
}

/**
 * @param {Content} content
 * @param {Edit} edit
 */
function describe(content, { span, text }) {
  const [old, quoted] = [content.excerpt(span, 40), JSON.stringify(text)];
  if (span[0] === span[1]) return `insert ${quoted}`;
  return text ? `replace ${old} with ${quoted}` : `delete ${old}`;
}
