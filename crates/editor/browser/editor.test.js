import assert from "node:assert/strict";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { Desk, bundled, launch } from "./support.js";

const browser = await launch();
after(() => browser.close());

function scenario(name, files, steps) {
  test(name, async () => {
    const desk = await Desk.open(browser, files);
    try {
      await steps(desk, desk.page);
    } finally {
      await desk.close();
    }
  });
}

const SUM = `Sum {
  Exp = Exp "+" Term -- plus
      | Term
  Term = "(" Exp ")" -- paren
       | "[" ListOf<number, ","> "]" -- list
       | number
  number (a number) = digit+
}
`;
const SELECTED = ".bar[aria-selected=true]";

scenario("type a grammar, break it, mend it, add an example, save", {}, async (desk, page) => {
  await desk.edit("new.ohm");
  await desk.sees("#state", ["Not on disk"]);
  await desk.grammar.fill("");
  await desk.sees("#verdict", /grammar is empty/);

  await page.keyboard.type('Pair {\nBoth = word "," word\nword = leter+');
  await desk.sees("#health", /error/);
  await page.keyboard.type(" }");
  await desk.sees("#grammar .error", ["leter"]);
  await desk.sees("#problems", /3:10.* leter.*did you mean letter/);
  await desk.sees("#grammar .code-numbers .has-error", ["3"]);
  await desk.sees("#grammar .token-definition", ["Both", "word"]);

  await page.click(".problem");
  await page.keyboard.type("letter");
  await desk.sees("#health", ["No problems"]);
  await desk.sees("#grammar .error", []);

  await desk.input.fill("ab,\n cd");
  await desk.sees("#verdict", ["✓ Match"]);
  await desk.press("+ matches");
  await desk.sees("#score", ["1 pass"]);
  await page.selectOption("#start-rule", "word");
  await desk.input.fill("ab");
  await desk.press("− does not match");
  await desk.sees("#score", ["1 of 2 fail"]);
  await page.click(".fails .remove");
  await desk.sees("#score", ["1 pass"]);
  await desk.input.fill('a"1');
  await desk.press("− does not match");
  await desk.sees("#score", ["2 pass"]);

  await page.keyboard.press("Control+s");
  await desk.sees("#state", ["Saved"]);
  assert.equal(
    desk.read("new.ohm"),
    'Pair {\n  //+ "ab,\\n cd"\n  Both = word "," word\n  //- "a\\"1"\n  word = letter+ }',
  );
  assert.match(desk.run("test", "new.ohm").stderr, /2 examples passed/);

  await desk.grammar.fill('Pair { Both = "a" | "ab" }');
  await desk.sees("#health", ["1 warning"]);
  await desk.sees("#grammar .warning", /"ab"/);
  await desk.press("Revert");
  await desk.sees("#score", ["2 pass"]);
  await desk.grammar.press("Control+z");
  await desk.sees("#health", ["1 warning"]);
});

scenario("explore a match", { "sum.ohm": SUM, in: "1 + [23, 4]" }, async (desk, page) => {
  await desk.edit("sum.ohm", "in");
  await desk.drawn();
  await desk.sees(".piece:not(.between)", ["1", "+", "[", "23", ",", "4", "]"]);

  const list = desk.bar('ListOf<number, ",">');
  const [box, first, last] = await Promise.all(
    [list, page.locator(".piece", { hasText: "23" }), page.locator(".piece", { hasText: "4" })].map(
      (it) => it.boundingBox(),
    ),
  );
  assert.deepEqual([box.x, box.x + box.width], [first.x, last.x + last.width]);
  assert.ok(box.y > first.y);

  await desk.bar('NonemptyListOf<number, ",">').waitFor();
  await list.hover();
  await desk.sees("#input .lit", /^23, 4$/);
  await desk.sees("#grammar .lit", /^ListOf<number, ",">$/);
  await list.click();
  await desk.sees(".piece:not(.between)", ["1", "+", "[", "23, 4", "]"]);
  await page.keyboard.press("z");
  await desk.sees(".piece:not(.between)", ["23", ",", "4"]);
  await desk.press("All");

  await desk.sees(".bar.failed", []);
  await page.getByRole("switch", { name: "Failed attempts" }).check();
  await desk.sees(".bar.failed", /✗ Term_paren/);
  await page.getByRole("switch", { name: "Failed attempts" }).uncheck();
  await page.getByRole("switch", { name: "Skipped spaces" }).check();
  await desk.sees(".bar.skip", ["spaces", "spaces", "spaces"]);

  await page.focus(".drawing");
  const keys = "s Home n n n n ArrowUp ArrowRight p p".split(" ");
  const bars = [
    null,
    "Exp",
    "Exp_plus",
    "Exp",
    "Term",
    "number",
    "Term",
    '"+"',
    '"0".."9"',
    "digit",
  ];
  for (const [index, key] of keys.entries()) {
    await page.keyboard.press(key);
    if (bars[index]) await desk.sees(SELECTED, [bars[index]]);
  }

  await page.click("#tree-tab");
  await desk.sees("#tree .line .lexical", ["number", "number", "number"]);
  await page.keyboard.press("ArrowRight");
  await desk.sees("#ast .terminal", ['"Exp_plus"', '"1"', '"23"', '"4"']);

  await page.selectOption("#start-rule", "ListOf");
  await page.fill("#arguments", 'number, "+"');
  await desk.input.fill("1 + 2");
  await desk.sees("#ast .terminal", ['"1"', '"2"']);
});

scenario("each expectation leads to its attempt", { "sum.ohm": SUM }, async (desk) => {
  await desk.edit("sum.ohm");
  await desk.input.fill("(1 + 2 + *)");
  await desk.sees(".chip", ['"("', '"["', "a number"]);
  await desk.sees("#input .failure", ["*"]);
  for (const [expected, bar] of [
    ["a number", "number"],
    ['"["', '"["'],
  ]) {
    await desk.press(expected);
    await desk.sees(SELECTED, [`✗ ${bar}`]);
    await desk.sees(".piece.culprit", ["*"]);
  }
});

scenario("no version of the file is lost", { "sum.ohm": SUM }, async (desk, page) => {
  const [mine, theirs, later] = ["mine", "theirs", "later"].map((it) => `// ${it}\n${SUM}`);
  await desk.edit("sum.ohm");
  await desk.grammar.fill(mine);
  await desk.input.fill("1 + 1");
  await page.reload();
  await desk.sees("#state", ["Unsaved changes restored"]);
  assert.equal(await desk.grammar.inputValue(), mine);
  assert.equal(await desk.input.inputValue(), "1 + 1");

  desk.write("sum.ohm", theirs);
  await desk.press("Save");
  await desk.sees(".conflict p", /changed on disk/);
  await desk.press("Compare");
  await desk.sees(".conflict :is(del, ins)", ["// mine", "// theirs"]);
  assert.equal(desk.read("sum.ohm"), theirs);
  await desk.press("Save mine");
  await desk.sees("#state", ["Saved"]);
  assert.equal(desk.read("sum.ohm"), mine);

  await page.reload();
  await desk.press("Swap");
  assert.equal(await desk.grammar.inputValue(), theirs);
  await desk.press("Swap");
  await desk.sees("#state", ["Saved"]);
  desk.write("sum.ohm", later);
  await desk.sees("#state", /Reloaded/);
  assert.equal(await desk.grammar.inputValue(), later);

  await desk.press("Discard");
  await desk.grammar.fill(mine);
  desk.write("sum.ohm", theirs);
  await desk.press("Load from disk");
  assert.equal(await desk.grammar.inputValue(), theirs);
  await desk.press("Swap");
  assert.equal(await desk.grammar.inputValue(), mine);

  desk.servers[0].kill();
  await desk.grammar.fill(later);
  await desk.sees("#verdict", /server does not answer/);
  await desk.press("Save");
  await desk.sees("#alert-text", /your work is kept/);
});

const WIDE = '\uFEFF// é😀\r\nA { a = "😀" }\nB {\r\n  b = "é" "😀" c\r\n  c = "c"\r\n}\r\n';
const wide = { "wide.ohm": Buffer.from(WIDE, "utf16le") };

scenario("encodings, line ends and astral characters are kept", wide, async (desk, page) => {
  await desk.edit("wide.ohm");
  await desk.input.fill("é😀c");
  await desk.bar("c").hover();
  await desk.sees("#input .lit", ["c"]);
  await desk.sees("#grammar .glow", /^c = "c"$/);

  await page.selectOption("#grammar-name", "A");
  await desk.sees("#input .failure", ["é"]);
  await desk.grammar.press("Control+End");
  await page.keyboard.type("// end\n");
  await desk.press("Save");
  await desk.sees("#state", ["Saved"]);
  assert.equal(desk.read("wide.ohm", "utf16le"), `${WIDE}// end\r\n`);
});

scenario("with no file there are samples", {}, async (desk, page) => {
  await desk.edit();
  await desk.bar("MulExp_times").waitFor();
  await page.selectOption("#samples", "outline.ohm");
  await desk.sees("#grammar-name", ["Outline"]);
  await desk.sees("#score", /^\d+ pass$/);
  await desk.sees("#verdict", ["✓ Match"]);

  const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  const light = await background();
  await page.emulateMedia({ colorScheme: "dark" });
  assert.notEqual(await background(), light);
  await desk.press("Light or dark");
  assert.equal(await background(), light);

  const download = page.waitForEvent("download");
  await desk.press("Download");
  assert.equal((await download).suggestedFilename(), "outline.ohm");
});

const unit = "function f(a, b) { return a.map(function (x) { return x * 2 + b[0] }) } // twice\n";
const large = { "es5.ohm": bundled("es5.ohm"), "big.js": unit.repeat(1300) };

scenario("a large input loads as it opens", large, async (desk, page) => {
  await desk.edit("es5.ohm", "big.js", "--timeout", "60");
  await desk.sees("#verdict", ["✓ Match"]);
  await desk.drawn();
  await desk.bar("50 parts").click();
  await desk.bar("SourceElement").last().dblclick();
  await desk.bar("FunctionDeclaration").hover();
  await desk.sees(".status", /matched “function f.* at 1300:1/);
  assert.ok((await page.locator(".bar").count()) < 1000);
});

const slow = { "slow.ohm": "Slow { s = (&(any*) any)* }", in: "a".repeat(200_000) };

scenario("a runaway match is cut off", slow, async (desk) => {
  await desk.edit("slow.ohm", "in", "--timeout", "0.05");
  await desk.sees("#verdict", /cut off at 1:\d+ after 0.05 s/);
  await desk.sees(".bar.unfinished", /^s/);
  await desk.input.fill("a");
  await desk.sees("#verdict", ["✓ Match"]);
  await desk.sees(".bar.unfinished", []);
});

const MARKUP = "</script><img src=x onerror=alert(1)><!--";
const hostile = {
  "<b>.ohm": `// ${MARKUP} "DATA" $&\nG {\n  //+ "${MARKUP}"\n  S = "${MARKUP}" last\n  last (<img src=x>) = "."\n}`,
  "<img>": MARKUP,
};

scenario("text stays text, also in an exported trace", hostile, async (desk, page) => {
  const check = async () => {
    await desk.sees(".chip", ["<img src=x>"]);
    await desk.bar(`"${MARKUP}"`).hover();
    await desk.sees("#input .lit:not(.point)", [MARKUP]);
    assert.equal(await desk.grammar.inputValue(), hostile["<b>.ohm"]);
    assert.equal(await page.locator("img, b").count(), 0);
  };
  await desk.edit("<b>.ohm", "<img>");
  await check();

  const exported = desk.run("trace", "--html", "<b>.ohm", "<img>");
  assert.equal(exported.status, 1);
  desk.write("trace.html", exported.stdout);
  const address = pathToFileURL(`${desk.folder}/trace.html`).href;
  const requests = [];
  page.on("request", (request) => requests.push(request.url()));
  await page.goto(address);
  await check();
  await desk.press("<img src=x>");
  await desk.sees(SELECTED, ["✗ last"]);
  await page.keyboard.press("ArrowDown");
  await desk.sees(SELECTED, ['✗ "."']);
  assert.deepEqual(
    requests.filter((it) => !it.includes("/api/")),
    [address],
  );
});

const LETS = 'Lets { Items = Item*  Item = "let" name "=" digit ";"  name = letter }';

scenario(
  "all syntax errors, their tree, and their fixes",
  { "g.ohm": LETS },
  async (desk, page) => {
    await desk.edit("g.ohm");
    await desk.input.fill("let é = 1\nlet b = 2;\nlet c = § 3;\nlet d = 4;");
    await desk.sees("#syntax-errors .place", ["error 1:10", "error 3:9"]);
    await desk.sees("#input .discarded", ["§"]);
    await desk.sees("#input .code-numbers .has-error", ["1", "3"]);
    await page.click("#tree-tab");
    await desk.sees("#tree .flaw", ["missing", "discarded"]);

    await page.click("#syntax-errors .fix >> nth=1");
    await desk.sees("#tree .flaw", ["missing"]);
    await desk.press("Fix");
    await desk.sees("#verdict", ["✓ Match"]);
    await desk.sees("#syntax-errors li", []);
    await desk.sees("#input :is(.error, .discarded)", []);
    assert.match(await desk.input.inputValue(), /^let é = 1;\nlet b = 2;\nlet c = +3;/);
  },
);
