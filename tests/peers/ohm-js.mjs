// Loads the portable files of grammars/ in ohm-js, and runs the examples in their comments there.
//
//     node tests/peers/ohm-js.mjs

import fs from "node:fs";
import path from "node:path";
import { install, root, Tally } from "./support.mjs";

// These use extensions of the language.
const NOT_PORTABLE = ["es2025.ohm", "jsx.ohm"];

const ohm = install("ohm-js", { "ohm-js": "17.5.0" }).require("ohm-js");
const folder = path.join(root, "grammars");
const texts = fs
  .readdirSync(folder)
  .filter((file) => !NOT_PORTABLE.includes(file))
  .map((file) => fs.readFileSync(path.join(folder, file), "utf8"));
const inherits = (text) => Number(/^\w+ <:/m.test(text));
const grammars = { IndentationSensitive: ohm.ExperimentalIndentationSensitive };
const tally = new Tally();

for (const text of texts.sort((a, b) => inherits(a) - inherits(b))) {
  Object.assign(grammars, ohm.grammars(text, grammars));
  tally.add("files load");
  // Indentation is one of the points where Ohmic differs on purpose.
  if (text.includes("<: IndentationSensitive")) continue;

  let grammar;
  let examples = [];
  for (const line of text.split("\n")) {
    const [, sign, list] = /^\s*\/\/([+-]) (.*)/.exec(line) ?? [];
    if (sign) examples.push(...JSON.parse(`[${list}]`).map((input) => [input, sign === "+"]));
    const [, indent, name] = /^( *)(\w+)/.exec(line) ?? [];
    if (!name) continue;
    if (!indent) grammar = grammars[name];
    for (const [input, shouldMatch] of examples) {
      const matches = grammar.match(input, indent ? name : undefined).succeeded();
      if (matches === shouldMatch) tally.add("examples hold");
      else tally.disagree(input, `${name} of ${grammar.name} gives ${matches} in ohm-js`);
    }
    examples = [];
  }
}
tally.print();
