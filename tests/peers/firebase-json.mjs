// Compares the example `relaxed_json` with the npm package firebase-json, on generated documents,
// half of them damaged: the same ones are refused, and the rest have the same value.
//
//     node tests/peers/firebase-json.mjs [--count DOCUMENTS] [--seed N] [--program EXAMPLE]

import { isDeepStrictEqual } from "node:util";
import { install, options, Random, run, Tally } from "./support.mjs";

const { count, seed, program } = options({
  count: 3000,
  program: "debug/examples/relaxed_json",
  build: "cargo build --example relaxed_json",
});
const firebase = install("firebase-json", { "firebase-json": "0.4.0" }).require("firebase-json");
const random = new Random(seed);
const tally = new Tally();

const GAPS = ["", "", "", " ", "\n", "\t", "\r\n", "/**/", "/* a\n* / */", '// "b", \n'];
const KEYS = ["a", "b", "\\u0061", "c", "d", "", ".read", "é", "constructor"];
const CHARACTERS = ["a", " ", "é", "😀", "\n", "\r\n", "\\n", "\\\\", '\\"', "\\u00e9", "//", "/*"];
const ATOMS = ["true", "false", "null", "0", "-1", "12.5", "1e3", "-2.5E-2"];

const padded = (text) => random.pick(GAPS) + text + random.pick(GAPS);

function list(make) {
  const items = random.some(0, 3, make);
  return items.join(",") + padded(items.length > 0 && random.oneIn(2) ? "," : "");
}

function value(depth) {
  const kinds = [
    () => random.pick(ATOMS),
    () => `"${random.some(0, 4, () => random.pick(CHARACTERS)).join("")}"`,
    () => `[${list(() => value(depth - 1))}]`,
    () => `{${list(() => `${padded(`"${random.pick(KEYS)}"`)}:${value(depth - 1)}`)}}`,
  ];
  const allowed = depth === 0 ? kinds.slice(0, 2) : depth === 3 ? kinds.slice(2) : kinds;
  return padded(random.pick(allowed)());
}

for (let index = 0; index < count; index++) {
  const whole = value(3);
  const text = random.oneIn(2) ? whole : random.damage(whole, [...",:\"{}[]/*\\\n\r\t0.-'"]);
  const ours = run(program, [], text);
  let theirs;
  try {
    theirs = firebase.parse(text);
  } catch (error) {
    const duplicate = /occurs multiple/.test(error.message);
    if (ours.ok) tally.disagree(text, `only we accept it; firebase-json says: ${error.message}`);
    else tally.add(duplicate ? "both refuse, with a duplicate key" : "both refuse");
    continue;
  }
  // Through text, since JavaScript alone tells 0 from -0.
  const plain = (data) => JSON.parse(JSON.stringify(data));
  if (!ours.ok) tally.disagree(text, `only firebase-json accepts it; we say: ${ours.stderr}`);
  else if (isDeepStrictEqual(plain(JSON.parse(ours.stdout)), plain(theirs)))
    tally.add("same value");
  else tally.disagree(text, `we read ${ours.stdout}, and they ${JSON.stringify(theirs)}`);
}
tally.print();
