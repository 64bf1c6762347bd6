import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { chromium } from "playwright-core";

const { OHMIC, CHROMIUM, GRAMMARS } = process.env;

export function launch() {
  const quiet = ["gpu", "quic", "background-networking", "component-update", "sync"];
  const args = quiet.map((name) => `--disable-${name}`);
  return chromium.launch({ executablePath: CHROMIUM, args });
}

export function bundled(name) {
  return fs.readFileSync(path.join(GRAMMARS, name), "utf8");
}

/** A scratch folder, a browser tab, and the servers that run in the folder. */
export class Desk {
  folder = fs.mkdtempSync(path.join(os.tmpdir(), "ohmic-editor-"));
  errors = [];
  servers = [];

  static async open(browser, files, options = {}) {
    const desk = new Desk();
    for (const [name, contents] of Object.entries(files)) desk.write(name, contents);
    desk.context = await browser.newContext({ viewport: { width: 1366, height: 768 }, ...options });
    desk.page = await desk.context.newPage();
    desk.page.on("pageerror", (error) => desk.errors.push(error.stack));
    desk.page.on("console", (message) => {
      if (message.text().includes("Content Security Policy")) desk.errors.push(message.text());
    });
    desk.grammar = desk.page.locator("#grammar textarea");
    desk.input = desk.page.locator("#input textarea");
    return desk;
  }

  /** Starts `ohmic edit`, and opens the address that it prints. */
  async edit(...words) {
    const options = { cwd: this.folder, stdio: ["ignore", "pipe", "ignore"] };
    const server = spawn(OHMIC, ["edit", "--port", "0", ...words], options);
    this.servers.push(server);
    const [address] = await once(server.stdout, "data");
    await this.page.goto(String(address).trim());
    await this.page.waitForSelector("#verdict strong");
  }

  async close() {
    await this.context.close();
    for (const server of this.servers) server.kill();
    fs.rmSync(this.folder, { recursive: true });
    assert.deepEqual(this.errors, []);
  }

  run(...words) {
    return spawnSync(OHMIC, words, { cwd: this.folder, encoding: "utf8", maxBuffer: 1 << 28 });
  }

  write(name, contents) {
    fs.writeFileSync(path.join(this.folder, name), contents);
  }

  read(name, encoding = "utf8") {
    return fs.readFileSync(path.join(this.folder, name), encoding);
  }

  press(name) {
    return this.page.getByRole("button", { name, exact: true }).click();
  }

  bar(label) {
    return this.page
      .locator(".drawing")
      .getByRole("treeitem")
      .filter({ has: this.page.getByText(label, { exact: true }) });
  }

  /** Waits until the visualizer shows the latest match. */
  drawn() {
    return this.page.waitForSelector("#visualizer[data-state=ready]");
  }

  /** Waits until the texts of the elements are `expected`: a list, or a pattern for all of them. */
  async sees(selector, expected) {
    for (const deadline = Date.now() + 30_000; ; await this.page.waitForTimeout(20)) {
      const texts = await this.page.locator(selector).allTextContents();
      try {
        if (expected instanceof RegExp) return assert.match(texts.join(""), expected);
        return assert.deepEqual(texts, expected);
      } catch (error) {
        if (Date.now() > deadline) throw error;
      }
    }
  }
}
