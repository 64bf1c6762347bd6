// Compares the example `extended_version` with `ExtendedVersion` and `VersionRange` of the npm
// package @start9labs/start-sdk, on generated ranges and versions, some damaged: what is refused,
// the normalized text, and which versions satisfy which range.
//
//     node tests/peers/start-sdk.mjs [--count RANGES] [--seed N] [--program EXAMPLE]

import { install, options, Random, run, Tally } from "./support.mjs";

const { count, seed, program } = options({
  count: 2000,
  program: "debug/examples/extended_version",
  build: "cargo build --example extended_version",
});
const { require } = install("start-sdk", { "@start9labs/start-sdk": "2.0.9" });
const { ExtendedVersion, VersionRange } = require("@start9labs/start-sdk");
const random = new Random(seed);
const tally = new Tally();

const OPERATORS = ["", "", "=", "!=", "<", "<=", ">", ">=", "^", "~"];
const DAMAGE = [..."#:.-!&|()*<=^ aZ1"];

const sometimes = (odds, make) => (random.oneIn(odds) ? make() : "");
const gap = () => random.pick(["", " ", " ", "\t"]);
const flavor = () => random.pick(["#lite", "#lite", "#pro", "#"]);
const dotted = (most, parts) => random.some(1, most, () => random.pick(parts)).join(".");
const prerelease = () => `-${dotted(2, ["alpha", "beta", "RC", "1", "2", "10"])}`;
const version = (most) => dotted(most, ["0", "1", "1", "2", "02", "10"]) + sometimes(4, prerelease);
const bound = () => sometimes(6, () => `${flavor()}:`) + version(3);
const extendedVersion = () => `${bound()}:${version(1)}`;

function term(depth) {
  if (depth > 0 && random.oneIn(5)) return `(${gap()}${range(depth - 1)}${gap()})`;
  if (random.oneIn(8)) return `!${gap()}${term(depth)}`;
  if (random.oneIn(10)) return random.pick(["*", "!", flavor()]);
  return random.pick(OPERATORS) + gap() + bound() + sometimes(2, () => `:${version(1)}`);
}

function range(depth) {
  const joint = () => gap() + random.pick(["&&", "||", "||", " "]) + gap();
  return term(depth) + random.some(0, 2, () => joint() + term(depth)).join("");
}

function attempt(action) {
  try {
    return action();
  } catch {
    return null;
  }
}

/** Where the two deliberately differ on what is well-formed. */
function differenceInSyntax(text, weAccept) {
  if (weAccept) return /^\s|\s$/.test(text) && "we allow space around a range";
  if (/[#a-z]\d|#[a-z]*[A-Z]/i.test(text)) return "the package reads `1-rc1` as `1-rc && 1`";
  return /-\.|\.\./.test(text) && "the package allows a stray dot in a prerelease";
}

function atomsOf({ atom }) {
  return [atom, ...[atom.left, atom.right, atom.value].filter(Boolean).flatMap(atomsOf)];
}

/** Where the package contradicts its own documentation, so that its answer is no guide. */
function faultOfPackage(range, version) {
  if (atomsOf(range).some((atom) => atom.type === "Flavor" && atom.flavor === "")) {
    return "the package prints the default flavor as `#`, but reads that as none";
  }
  for (const anchor of atomsOf(range).filter((atom) => atom.type === "Anchor")) {
    const release = ExtendedVersion.parse(`${anchor.version.upstream.number.join(".")}:0`);
    const alone = VersionRange.anchor(anchor.operator, release);
    if ("^~".includes(anchor.operator) && !alone.satisfiedBy(release)) {
      return "in the package, `^0` and `~1` admit no version";
    }
    for (const part of ["upstream", "downstream"]) {
      const [a, b] = [anchor.version[part].prerelease, version[part].prerelease];
      if (a.some((piece, index) => index < b.length && typeof piece !== typeof b[index])) {
        return "the package has no order between a number and a word in a prerelease";
      }
    }
  }
  return null;
}

function compareSyntax(text, ours, theirs) {
  if (ours.ok === Boolean(theirs)) return tally.add(ours.ok ? "both accept" : "both refuse");
  const difference = differenceInSyntax(text, ours.ok);
  if (difference) tally.add(`differs: ${difference}`);
  else tally.disagree(text, ours.ok ? "only we accept it" : `only they accept it: ${ours.stderr}`);
}

function compareRange(text) {
  const versions = random.some(20, 20, extendedVersion);
  const ours = run(program, [text, ...versions]);
  const theirs = attempt(() => VersionRange.parse(text));
  compareSyntax(text, ours, theirs);
  if (!ours.ok || !theirs) return;

  const [normalized, ...verdicts] = ours.stdout.split("\n");
  if (normalized === theirs.toString()) tally.add("same normalized range");
  else tally.disagree(text, `we print ${normalized}, and they ${theirs}`);

  versions.map(ExtendedVersion.parse).forEach((version, index) => {
    const answer = version.satisfies(theirs) ? "yes" : "no";
    if (verdicts[index] === `${version} ${answer}`) return tally.add(`same answer: ${answer}`);
    const fault = verdicts[index].startsWith(`${version} `) && faultOfPackage(theirs, version);
    if (fault) tally.add(`differs: ${fault}`);
    else tally.disagree(text, `we say "${verdicts[index]}", and they "${version} ${answer}"`);
  });
}

for (let index = 0; index < count; index++) {
  compareRange(random.oneIn(3) ? random.damage(range(2), DAMAGE) : range(2));
  if (index % 4 === 0) {
    const text = random.damage(extendedVersion(), DAMAGE);
    compareSyntax(
      text,
      run(program, ["*", text]),
      attempt(() => ExtendedVersion.parse(text)),
    );
  }
}
tally.print();
