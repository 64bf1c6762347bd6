// The line that says how the match ended.

import { button, element, fill, prose } from "./dom.js";

/** @import { CodeView } from "./code.js" */
/** @import { Verdict } from "./types.js" */

/**
 * Shows the verdict in `host`, and marks the place of a failure in the input.
 * @param {HTMLElement} host
 * @param {CodeView} input
 * @param {Verdict} verdict
 * @param {(expectation: number) => void} locate
 */
export function showVerdict(host, input, { outcome, message, failures }, locate) {
  let count = 0;
  const lists = failures.flatMap(({ offset, position, expected }, index) => {
    const chips = expected.map((text) => {
      const expectation = count++;
      const attributes = { class: "chip", title: "Show the attempt" };
      return button(text, () => locate(expectation), attributes);
    });
    const place = button(position, () => input.select([offset, input.content.after(offset)]), {
      class: "link",
      title: "Go there in the input",
    });
    const lead = index === 0 ? "At " : "Inside that, at ";
    return [element("span", {}, lead, place, " expected"), ...chips];
  });
  const title = { match: "✓ Match", mismatch: "✗ No match", error: "No result" }[outcome];
  // A message of another form has more to say than the list does.
  const isListed = outcome === "mismatch" && message.startsWith("expected");
  const remark = isListed || !message ? [] : [element("span", {}, ...prose(message))];
  host.dataset.outcome = outcome;
  fill(host, [element("strong", {}, title), ...remark, ...lists]);
  input.mark(
    "failure",
    failures.map(({ offset }) => ({
      span: [offset, input.content.after(offset)],
      style: "failure",
      message,
    })),
  );
}
