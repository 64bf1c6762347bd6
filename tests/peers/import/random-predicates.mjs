// Random Peggy grammars whose predicates the importer must translate, with inputs near their words.

/** Words that start with each other, that other characters turn into, or that objects inherit. */
const WORDS = "a ab abb b i in int is k ss ask fi A AB IN INT IS SS ASK FI Ab a1 1 é É σ ας constructor".split(" ");
const PIECES = [..."abAiInsSk1 ,;", ..."ſıİßﬁ\u212AéÉΣς", "toString"];

/** Expressions whose value is made of their text. */
const TEXTS = [
  "$[a-z]+",
  "$[a-zA-Z]+",
  "$[a-z]i*",
  "$([a-z]i [a-z0-9]i*)",
  "$[^ ,;]+",
  String.raw`$[\p{L}]+`,
  "$(![ ,;] .)+",
  "$[^ ,;]|1..2|",
  "$[^ ,;]|2|",
  '$(!"in" [^ ,;])+',
  "$([a-z]+ / [A-Z]+ [0-9]?)",
  '("ab" / "a"i / "int" / "in"i / "k"i)',
  "[^ ,;]",
  "word",
  "joined",
  "spread",
  "picked",
  "either",
  "token",
  "guarded",
];
/** Those that are converted or constant, and so can be compared only with words. */
const OTHERS = ["shouted", "keyword"];
const RULES = String.raw`
word = [a-zA-Z] [^ ,;]* { return text(); }
joined = first:[a-zé]i rest:part* { return first + rest.join(""); }
spread = !"b" first:part rest:part* { const all = [first, ...rest]; return all.join(''); }
picked = parts:(![ ,;] .)+ { return parts.map((part) => part[1]).join(""); }
either = joined / digit:[0-9] rest:part+ { return digit + rest.join(""); }
token = ","* @$part+ ";"?
guarded = name:joined !{ return name === "ab"; } { return name; }
shouted = name:word { return name.toUpperCase(); }
keyword = "in"i { return "IN"; } / "a"i { return "a"; } / $[a-z]+
part = [a-zA-Z0-9] / [\x80-\uFFFF]
`;

/** A grammar of `size` unrelated rules, of which the input's first word picks one. */
export function randomPredicates(random, size) {
  const globals = [];
  const word = () => JSON.stringify(random.pick(WORDS));
  const words = () => random.some(1, 9, word);
  const declare = (value) => {
    globals.push(`${random.pick(["const", "let", "var"])} table${globals.length} = ${value};`);
    return `table${globals.length - 1}`;
  };
  const object = () => `{${words().map((it) => `${it}: ${random.pick([true, true, 1, false])}`)}}`;

  const tests = [
    (text) => `${text} ${random.pick(["===", "!==", "==", "!="])} ${word()}`,
    (text) => `${word()} === ${text}`,
    (text) => `[${words()}].includes(${text})`,
    (text) => `${declare(`[${words()}]`)}.indexOf(${text}) ${random.pick([">= 0", "=== -1", "> 1"])}`,
    (text) => `~${declare(`"${words().map(JSON.parse).join(" ")}".split(" ")`)}.indexOf(${text})`,
    (text) => `${declare(`new Set([${words()}])`)}.has(${text})`,
    (text) => `${declare(`new Map([${words().map((it) => `[${it}, ${word()}]`)}])`)}.get(${text}) === ${word()}`,
    (text) => `${declare(object())}[${text}]${random.pick(["", " === true", " !== undefined"])}`,
    (text) => `typeof ${declare(object())}[${text}] != "undefined"`,
    (text) => `${text} in ${declare(`Object.freeze(${object()})`)}`,
    (text) => `${declare(object())}.hasOwnProperty(${text})`,
    (text) => `${declare(`(it) => [${words()}].some((own) => own === it)`)}(${text})`,
    (text) => `"abin".includes(${text})`,
    (text) => `!${text}`,
  ];

  function test(label, mayConvert) {
    const conversion = random.pick(["", ".toUpperCase()", ".toLowerCase()"]);
    return `(${random.pick(tests)(label + (mayConvert ? conversion : ""))})`;
  }

  function predicate(condition) {
    const body = random.pick([
      `return ${condition};`,
      `return !${condition}`,
      `if (${condition}) return true; else { return false }`,
      `count++; if (${condition}) return 1`,
      `const result = ${condition}\n return result ? "yes" : null`,
    ]);
    return `${random.pick(["&", "&", "!", "!", "!&", "&!", "$!"])}{ ${body} }`;
  }

  function rule() {
    const first = random.pick(TEXTS);
    const second = random.oneIn(2) ? first : random.pick(TEXTS);
    const [x, y] = [() => test("x", true), () => test("y", true)];
    const same = () => predicate(`(x ${random.pick(["===", "==", "!=="])} y)`);
    const either = () => random.pick(["&&", "||"]);
    return random.pick([
      () => `x:${first} ${predicate(x())}`,
      () => `x:${first} ${predicate(x())}`,
      () => `(x:${first} ${predicate(x())} " "?)|1..3|`,
      () => `x:${random.pick(OTHERS)} ${predicate(test("x", false))}`,
      () => `x:${first} ${predicate(`(${x()} ${either()} ${x()})`)} ${predicate(x())}`,
      () => `x:${first} " " y:${second} ${predicate(`(${x()} ${either()} ${y()})`)}`,
      () => `x:${first} (" " ${predicate(x())} "a" / " b" ${predicate(x())})?`,
      () => `x:(${first})? " " y:"a"? ${predicate(`((x && ${x()}) ${either()} y !== null)`)}`,
      () => `x:${first} " " y:${second} ${same()}`,
      () => `x:${first} " " y:${second} ${same()}`,
      () => `x:(${first})? " " y:(${second})? ${same()}`,
      () => `!(x:${first} " " y:${second} ${same()}) [^;]*`,
      () => `x:joined " " body:$(!(y:joined &{ return y === x; }) [^;] / "," ";")* y:joined ${same()}`,
      () => `x:${random.pick(["$[a-z]+", "joined", "either"])} (" " y:$[^ ]* ${same()})*`,
      () => `x:"a"* " " y:$"a"* ${predicate("(x.length === y.length)")}`,
      () => `x:[a-z] y:[a-z]* ${predicate(test("(x + y.join(''))", true))}`,
      () => `${predicate(random.pick(["true", "false", "(1 > 2)"]))}${random.pick(["", "?", "|2|"])} .|{ return 2; }|`,
    ])();
  }

  // What follows the rule shows how far it got: each rule must stop at the same place as in Peggy.
  const ends = ["", ".*", '" " .*', "[^a-z] .*"];
  const lines = Array.from({ length: size }, (_, index) => `rule${index} = ${rule()}`);
  const start = lines.map((_, index) => `"${index}:" rule${index} ${random.pick(ends)}`);

  const respell = (text) =>
    text.replace(/ss|fi|./gi, (letters) => {
      const odd = { s: "ſ", i: "ı", k: "\u212A", ss: "ß", fi: "ﬁ", ς: "Σ" }[letters.toLowerCase()];
      return random.pick([letters, letters.toUpperCase(), letters.toLowerCase(), odd ?? letters]);
    });
  function input() {
    const first = random.pick(WORDS);
    const others = random.some(0, 2, () => (random.oneIn(2) ? first : random.pick(WORDS)));
    const text = [first, ...others].map((it) => (random.oneIn(3) ? respell(it) : it)).join(" ");
    return random.oneIn(3) ? random.damage(text, PIECES) : text;
  }
  const inputs = lines.flatMap((_, index) => random.some(60, 60, () => `${index}:${input()}`));
  return {
    text: [`{ let count = 0\n${globals.join("\n")} }`, `start = ${start.join(" / ")}`, ...lines, RULES].join("\n"),
    inputs: [...new Set(inputs)],
    describe: (text) => {
      const line = lines[parseInt(text)];
      const used = [...line.matchAll(/table(\d+)/g)].map(([, index]) => globals[index]);
      return [line, start[parseInt(text)], ...used].join("\n    ");
    },
  };
}
