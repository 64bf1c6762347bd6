// Each example in the manual runs, and prints what its `// =>` comments say.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { root } from "../../../tests/peers/support.mjs";
import { ours } from "./projects.js";
import { runNode } from "./support.js";

for (const page of ["docs/npm.md", "crates/javascript/README.md"]) {
  test(page, () => {
    const examples = [
      ...fs.readFileSync(path.join(root, page), "utf8").matchAll(/^```js\n([^]*?)^```/gm),
    ];
    assert.ok(examples.length > 0);
    for (const [, code] of examples) {
      const printed = [...code.matchAll(/\/\/ => (.*)/g)].map(([, line]) => `${line}\n`).join("");
      assert.equal(runNode(ours, ["--input-type=module"], code), printed);
    }
  });
}
