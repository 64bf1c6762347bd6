// What surrounds the panes: the theme, and the dividers between them.

import { byId } from "./dom.js";

export function setUpFrame() {
  const root = document.documentElement;
  root.dataset.theme = remembered("theme") ?? "";
  byId("theme", HTMLButtonElement).addEventListener("click", () => {
    const prefersDark = matchMedia("(prefers-color-scheme: dark)").matches;
    const isDark = root.dataset.theme ? root.dataset.theme === "dark" : prefersDark;
    // Going back to the system's theme follows the system again.
    root.dataset.theme = isDark !== prefersDark ? "" : isDark ? "light" : "dark";
    remembered("theme", root.dataset.theme);
  });
  for (const divider of document.querySelectorAll("[role=separator]")) {
    if (divider instanceof HTMLElement) setUpDivider(divider);
  }
}

/**
 * Makes a divider set the size of the pane before it, by pointer or by arrow keys.
 * @param {HTMLElement} divider
 */
function setUpDivider(divider) {
  const [pane, parent] = [divider.previousElementSibling, divider.parentElement];
  if (!(pane instanceof HTMLElement) || !parent) return;
  const isUpright = divider.getAttribute("aria-orientation") === "vertical";
  const resize = (/** @type {number} */ wanted) => {
    const percent = Math.min(85, Math.max(10, wanted));
    pane.style.flexBasis = `${percent}%`;
    divider.setAttribute("aria-valuenow", percent.toFixed(1));
    remembered(divider.id, percent.toFixed(1));
  };
  const current = () => Number(divider.getAttribute("aria-valuenow"));
  resize(Number(remembered(divider.id)) || current());
  divider.addEventListener("pointerdown", (event) => {
    event.preventDefault();
    divider.setPointerCapture(event.pointerId);
  });
  divider.addEventListener("pointermove", (event) => {
    if (!divider.hasPointerCapture(event.pointerId)) return;
    const { left, top, width, height } = parent.getBoundingClientRect();
    resize(100 * (isUpright ? (event.clientX - left) / width : (event.clientY - top) / height));
  });
  divider.addEventListener("keydown", (event) => {
    const step = { ArrowLeft: -2, ArrowUp: -2, ArrowRight: 2, ArrowDown: 2 }[event.key];
    if (step) resize(current() + step);
  });
}

/**
 * Reads a preference, after setting it if there is a value.
 * @param {string} name
 * @param {string} [value]
 */
function remembered(name, value) {
  try {
    if (value !== undefined) localStorage.setItem(`ohmic:${name}`, value);
    return localStorage.getItem(`ohmic:${name}`);
  } catch {
    return null;
  }
}
