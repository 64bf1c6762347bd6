// Times the editor with ES5 and the file that the argument names. Run it like screenshot.js.

import fs from "node:fs";
import { Desk, bundled, launch } from "./support.js";

const browser = await launch();
const files = { "es5.ohm": bundled("es5.ohm"), input: fs.readFileSync(process.argv[2]) };
const desk = await Desk.open(browser, files);
const { page } = desk;
const times = {};

async function time(name, action, selector) {
  const start = performance.now();
  await action();
  await page.waitForFunction((it) => document.querySelector(it), selector);
  (times[name] ??= []).push(Math.round(performance.now() - start));
}

const ready = (tab) => `#${tab}[data-state=ready]`;
const click = (selector) => () =>
  page.evaluate((it) => document.querySelector(it).click(), selector);
const press = (key) => () => page.keyboard.press(key);

await desk.edit("es5.ohm", "input", "--timeout", "60");
for (let round = 0; round < 5; round++) {
  await desk.input.press("Control+End");
  await time("keystroke to failure", press(")"), "#verdict[data-outcome=mismatch]");
  await Promise.all([
    time("keystroke to verdict", press("Backspace"), "#verdict[data-outcome=match]"),
    time("keystroke to bars", () => {}, `body:has([data-outcome=match]) ${ready("visualizer")}`),
  ]);
  await page.focus(".drawing");
  await page.keyboard.type("n".repeat(20));
  await page.waitForTimeout(500);
  await time(
    "open a bar",
    click(".bar[aria-expanded=false]:not([aria-selected=true])"),
    ".drawing:not(:has(.later))",
  );
  await time("tree", click("#tree-tab"), ready("tree"));
  await time("AST", click("#ast-tab"), ready("ast"));
  await click("#visualizer-tab")();
}
for (const [name, all] of Object.entries(times)) console.log(name, Math.min(...all), "ms, of", all);
await desk.close();
await browser.close();
