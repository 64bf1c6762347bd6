// Takes docs/editor.png. Run `crates/editor/browser/prepare`, and then from the repository's root:
//   OHMIC=$PWD/target/release/ohmic CHROMIUM=$(command -v chromium) GRAMMARS=grammars \
//     node target/npm/editor/browser/screenshot.js

import { Desk, bundled, launch } from "./support.js";

const browser = await launch();
const files = { "arithmetic.ohm": bundled("arithmetic.ohm"), input: "1 + 2 * (pi - 3) ^ 2 / 4" };
const desk = await Desk.open(browser, files, {
  viewport: { width: 1440, height: 900 },
  deviceScaleFactor: 1.5,
});
await desk.edit("arithmetic.ohm", "input");
await desk.sees("#score", /pass/);
await desk.bar("PowExp_power").hover();
await desk.sees("#input .lit", ["(pi - 3) ^ 2"]);
await desk.page.screenshot({ path: "docs/editor.png" });
await desk.close();
await browser.close();
