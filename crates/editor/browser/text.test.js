import assert from "node:assert/strict";
import { test } from "node:test";
import { highlightOhm } from "../page/highlight.js";
import { Content } from "../page/text.js";

test("offsets in bytes become indexes in a textarea", () => {
  const content = new Content("é\r\n😀x");
  assert.deepEqual(
    [0, 2, 4, 8, 9, 99].map((it) => content.index(it)),
    [0, 1, 2, 4, 5, 5],
  );
  assert.equal(content.position(8), "2:2");
  assert.equal(content.after(4), 8);
});

test("an excerpt cuts between characters", () => {
  const content = new Content(`a${"😀".repeat(100)}\n`);
  assert.equal(content.excerpt([0, 402], 8), "a😀😀😀😀…😀↵");
});

test("an edit leaves the other line ends alone", () => {
  const edit = (raw, shown) => new Content(raw).edited(shown).raw;
  assert.equal(edit("a\r\nb\nc\rd", "a\nb\nc\nd\ne"), "a\r\nb\nc\rd\r\ne");
  assert.equal(edit("a\r\nb\nc", "ab\nc"), "ab\nc");
  assert.equal(edit("a\rx\nb", "a\n\nb"), "a\n\nb");
  assert.equal(edit("\r\n😀", "\n😁"), "\r\n😁");
});

test("a back-reference has the colour of its label", () => {
  const text = "G { a = tag:b $tag }";
  const labels = highlightOhm(text).filter((it) => it.style === "token-label");
  assert.deepEqual(
    labels.map((it) => text.slice(it.start, it.end)),
    ["tag:", "$tag"],
  );
});
