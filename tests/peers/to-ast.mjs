// Compares `to_ast` with `toAST` of ohm-js on third-party grammars: by default, through the
// command, and with random mappings, through the example `ast`.
//
//     node tests/peers/to-ast.mjs [--seed N] [--count MAPPINGS]

import fs from "node:fs";
import path from "node:path";
import { isDeepStrictEqual } from "node:util";
import { install, options, Random, root, run, scratchFolder, Tally } from "./support.mjs";

const build = "cargo build --release -p ohmic-cli && cargo build --example ast";
const { seed, count, program } = options({ count: 2, program: "release/ohmic", build });
const example = path.join(program, "../../debug/examples/ast");
const { require } = install("to-ast", { "ohm-js": "17.5.0" });
const [ohm, { toAST }] = [require("ohm-js"), require("ohm-js/extras")];
const real = path.join(root, "../shared/conformance/real");
const [random, scratch, tally] = [new Random(seed), scratchFolder(), new Tally()];

function randomMapping(grammar) {
  const mapping = {};
  for (const [name, { body }] of Object.entries(grammar.rules)) {
    const arity = body.getArity();
    if (arity === 0 || !random.oneIn(3)) continue;
    const values = [() => random.below(arity), () => ({ textOf: random.below(arity) })];
    values.push(() => random.pick(["text", true, false, null]));
    const properties = random.some(0, 2, () => [random.pick(["type", "a", "b"]), random.pick(values)()]);
    // Most keep every child, so that the mappings of deep rules are reached too.
    const all = random.oneIn(8) ? [] : Array.from({ length: arity }, (_, i) => [`child${i}`, i]);
    const kept = properties.filter(([, value]) => all.length === 0 || typeof value !== "number");
    const forwards = random.oneIn(arity === 1 ? 2 : 10);
    mapping[name] = forwards ? random.below(arity) : Object.fromEntries([...kept, ...all]);
  }
  return mapping;
}

const withClosures = (mapping) =>
  JSON.parse(JSON.stringify(mapping), (_, value) =>
    value?.textOf === undefined ? value : (children) => children[value.textOf].sourceString,
  );

function compare(what, { ok, stdout, stderr }, inputs, expected) {
  const lines = stdout.split("\n");
  inputs.forEach((input, index) => {
    const same = ok && isDeepStrictEqual(JSON.parse(lines[index]), expected[index]);
    if (same) tally.add(what);
    else tally.disagree(input, ok ? `not ${what}` : stderr);
  });
}

for (const name of fs.readdirSync(real)) {
  const read = (file) => fs.readFileSync(path.resolve(real, name, file), "utf8");
  const text = read("grammar.ohm");
  const grammars = ohm.grammars(text);
  const chosen = JSON.parse(read("source.json")).grammar ?? Object.keys(grammars).at(-1);
  // Both programs take the last grammar of a file.
  const grammarFile = path.join(scratch, "grammar.ohm");
  fs.writeFileSync(grammarFile, `${text}\nChosen <: ${chosen} {}\n`);

  const folder = path.join(real, name, "inputs");
  const cases = fs
    .readdirSync(folder)
    .map((file) => path.join(folder, file))
    .map((file) => ({ file, match: grammars[chosen].match(read(file)) }))
    .filter(({ match }) => match.succeeded());
  const inputs = cases.map(({ file }) => file);
  const theirs = (mapping) => cases.map(({ match }) => JSON.parse(JSON.stringify(toAST(match, mapping))));

  const byDefault = run(program, ["match", "--format", "ast", grammarFile, ...inputs]);
  compare("equal by default", byDefault, inputs, theirs());
  for (let turn = 0; turn < count; turn++) {
    const [mapping, mappingFile] = [randomMapping(grammars[chosen]), path.join(scratch, "map.json")];
    fs.writeFileSync(mappingFile, JSON.stringify(mapping));
    const mapped = run(example, [grammarFile, mappingFile, ...inputs]);
    compare("equal with a mapping", mapped, inputs, theirs(withClosures(mapping)));
  }
}
tally.print();
