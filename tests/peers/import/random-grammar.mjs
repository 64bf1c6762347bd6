// Random grammars in the notations that `ohmic import` reads, with inputs near their language.
//
// An expression is `{ text, isNullable, isPrimary, sample }`, where `sample()` gives a text that it
// may match.

/** Names that collide with each other, with built-in rules, with cases or with helpers. */
const NAMES = (
  "digit Digit DIGIT any end space spaces letter listOf ListOf hexDigit caseInsensitive _ __ _a " +
  "ws a A a_ a_a a_b a_plain aPart a_part aX a_x aItem _1 HTMLTag htmlTag import grammar value"
).split(" ");
const LITERALS = [...'abB1, \\"é\n', "ab", ")=", ")+=", ")//", "😀"];
const CHARACTERS = [..."abfzABFZ019_,-) =\\\"\néÉßÿŸσςΣ\u00a0\u0662"];
/** Outside Peggy's Unicode classes, the tools would take these half at a time. */
const ASTRAL = [..."😀😁𐐀𐐨𝟘"];
const MEMBERS = String.raw`a b a-f A-F 0-9 a-z Y-b é à-ÿ σ \n \] \- \\ ) \x41 \u00c9 \0-\x20`;
const MORE_MEMBERS = {
  pegjs: String.raw`\d \x80-\uFFFF`,
  peggy: String.raw`\u{e9} \x80-\uFFFF`,
  unicode: String.raw`😀 𐐀-𐐧 \x80-\uFFFF \p{L} \p{Lu} \P{Ll} \p{Nd} \p{Script=Greek} \p{gc=Zs} _-\p{N}`,
  canopy: String.raw`\d \D \w \W \s \S \101 \cJ \q \d-a` + " \n \\\n",
};

/**
 * A grammar of `size` unrelated rules, of which the input's first word picks one. The dialect is
 * `pegjs`, `peggy`, `canopy`, or `unicode` for Peggy with classes of code points.
 */
export function randomGrammar(random, dialect, size) {
  const isCanopy = dialect === "canopy";
  const isPeggy = dialect === "peggy" || dialect === "unicode";
  const characters = dialect === "unicode" ? [...CHARACTERS, ...ASTRAL] : CHARACTERS;
  const literals = dialect === "unicode" ? LITERALS : LITERALS.slice(0, -1);
  const members = `${MEMBERS} ${MORE_MEMBERS[dialect]}`.split(" ");
  const rules = [];
  let labels = 0;

  const primary = (text, sample, isNullable = false) => {
    return { text, sample, isNullable, isPrimary: true };
  };
  const group = (inner) => (inner.isPrimary ? inner.text : `(${inner.text})`);
  const character = () => random.pick(characters);

  function literal() {
    const value = random.oneIn(20) ? "" : random.pick(literals);
    const quoted = JSON.stringify(value);
    if (!random.oneIn(4)) return primary(quoted, () => value, value === "");
    const text = isCanopy ? `\`${quoted.slice(1, -1)}\`` : `${quoted}i`;
    return primary(text, () => (random.oneIn(2) ? value.toUpperCase() : value), value === "");
  }

  function characterClass() {
    const negation = random.oneIn(3) ? "^" : "";
    const inside = negation + random.some(1, 3, () => random.pick(members)).join("");
    const flags = (!isCanopy && random.oneIn(3) ? "i" : "") + (dialect === "unicode" ? "u" : "");
    return primary(`[${inside}]${flags}`, character);
  }

  function leaf() {
    const kind = random.below(10);
    if (kind < 5) return literal();
    if (kind < 8) return characterClass();
    if (kind < 9 && rules.length > 0) {
      const { name, body } = random.pick(rules);
      return primary(name, body.sample, body.isNullable);
    }
    if (dialect !== "unicode") return primary(".", character);
    const pair = String.raw`([\uD801\uD83D] [\uDC00-\uDC27\uDE01])`;
    return primary(random.pick(["[^]u", pair]), () => random.pick(ASTRAL));
  }

  function repetition(operand, depth) {
    const min = random.below(3) + (isCanopy ? 1 : 0);
    const max = random.pick([Infinity, Math.max(min, 1), min + 2]);
    const delimiter = isPeggy && random.oneIn(2) ? expression(depth - 1) : undefined;
    const canLoop = operand.isNullable && (delimiter?.isNullable ?? true);
    const upper = max === Infinity ? "" : max;
    // Canopy forgets to give back what a failed count took, unless a sequence is around it.
    const isBareCount = isCanopy && operand.isItem && operand.text.endsWith("}");
    const repeat = (suffix, least, most, between) => ({
      text: (isBareCount ? `(${operand.text} "")` : group(operand)) + suffix,
      isNullable: least === 0 || operand.isNullable,
      sample: () =>
        random.some(least, Math.min(most, least + 2), operand.sample).join(between?.sample() ?? ""),
    });
    if (isPeggy && random.oneIn(2) && !(canLoop && max === Infinity)) {
      const count = min === max ? min : `${min}..${upper}`;
      return repeat(`|${count}${delimiter ? `, ${group(delimiter)}` : ""}|`, min, max, delimiter);
    }
    if (operand.isNullable || random.oneIn(3)) return repeat("?", 0, 1);
    if (isCanopy && random.oneIn(2)) {
      return repeat(min === max ? `{${min}}` : `{${min},${upper}}`, min, max + 1);
    }
    return random.oneIn(2) ? repeat("*", 0, Infinity) : repeat("+", 1, Infinity);
  }

  function sequence(depth) {
    const parts = random.some(isCanopy ? 2 : 1, 3, () => expression(depth - 1));
    // Peggy refuses an action around a plucked part.
    const hasAction = random.oneIn(4) && !parts.some((part) => part.text.includes("@"));
    const mayMark = isCanopy || (isPeggy && !hasAction);
    const item = (part) => {
      const mark = mayMark && random.oneIn(4) ? "@" : "";
      // Only Canopy lets a label recur.
      const label = isCanopy ? random.pick(["x", "value", "part"]) : `x${labels++}`;
      return mark + (random.oneIn(3) ? `${label}:` : "") + (part.isItem ? part.text : group(part));
    };
    const action = isCanopy ? " %act" : " { return {}; }";
    return {
      text: parts.map(item).join(" ") + (hasAction ? action : ""),
      isNullable: parts.every((part) => part.isNullable),
      sample: () => parts.map((part) => part.sample()).join(""),
    };
  }

  function expression(depth) {
    const kind = depth <= 0 ? 0 : random.below(10);
    if (kind < 2) return leaf();
    if (kind < 5) return sequence(depth);
    if (kind < 7) {
      const branches = random.some(2, 3, () => expression(depth - 1));
      return {
        text: branches.map((branch) => branch.text).join(" / "),
        isNullable: branches.some((branch) => branch.isNullable),
        sample: () => random.pick(branches).sample(),
      };
    }
    const operand = expression(depth - 1);
    if (kind < 9) return { ...repetition(operand, depth), isItem: true };
    const operator = random.pick(isCanopy ? ["&", "!"] : ["&", "!", "$", "$"]);
    const nothing = { isNullable: true, sample: () => "" };
    const { isNullable, sample } = operator === "$" ? operand : nothing;
    return { text: operator + group(operand), isNullable, sample, isItem: true };
  }

  const names = [...NAMES];
  for (let index = 0; index < size; index++) {
    const [name = `Rule${index}`] = names.splice(random.below(names.length), 1);
    rules.push({ name, body: expression(1 + random.below(4)) });
  }
  const arrow = isCanopy ? " <- " : " = ";
  const description = () => (isCanopy ? "" : random.pick(["", "", ' "a (b)"', ' ")"', ' ""']));
  const lines = rules.map(({ name, body }) => name + description() + arrow + body.text);
  const start = `start${arrow}${rules.map(({ name }, index) => `"${index}:" ${name}`).join(" / ")}`;
  const inputs = rules.flatMap(({ body }, index) =>
    random.some(8, 8, () => {
      const sample = body.sample();
      return `${index}:${random.oneIn(3) ? random.damage(sample, characters) : sample}`;
    }),
  );
  return {
    text: [...(isCanopy ? ["grammar Random"] : []), start, ...lines].join("\n"),
    inputs: [...new Set(inputs)],
    describe: (input) => lines[parseInt(input)],
  };
}
