import { byId, counted, element, fill, prose } from "./dom.js";

/** @import { CodeView } from "./code.js" */
/** @import { Problem } from "./types.js" */

const MOST_LISTED = 100;

/**
 * Underlines the grammar's errors and warnings, and lists them below it.
 * @param {CodeView} view
 * @param {Problem[]} problems
 */
export function showProblems(view, problems) {
  underline(view, "problems", problems);
  const rows = problems.slice(0, MOST_LISTED).map((problem) => problemRow(view, problem));
  fill(byId("problems", HTMLElement), rows);

  const errors = problems.filter((problem) => problem.severity === "error").length;
  const summary = byId("health", HTMLElement);
  summary.className = `summary ${errors ? "bad" : problems.length ? "doubtful" : "good"}`;
  summary.textContent = errors
    ? counted(errors, "error")
    : problems.length
      ? counted(problems.length, "warning")
      : "No problems";
}

/**
 * @param {CodeView} view
 * @param {string} layer
 * @param {Problem[]} problems
 */
export function underline(view, layer, problems) {
  view.mark(
    layer,
    problems.flatMap(({ span, severity, message }) =>
      span ? [{ span, style: severity, message }] : [],
    ),
  );
}

/**
 * An item for a list, which leads to the problem's place in `view`.
 * @param {CodeView} view
 * @param {Problem} problem
 */
export function problemRow(view, { severity, message, span, place, notes }) {
  const row = element(
    "button",
    { type: "button", class: `problem is-${severity}` },
    element("span", { class: "place" }, `${severity} ${place ?? ""}`),
    element(
      "span",
      {},
      ...prose(message),
      ...notes.map((it) => element("small", {}, ...prose(it))),
    ),
  );
  row.addEventListener("click", () => span && view.select(span));
  return element("li", {}, row);
}
