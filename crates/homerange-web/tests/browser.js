// The page in Chromium, and the command and GDAL to compare it with. `cargo xtask web --check` names
// the page and the command.

import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { copyFileSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join, resolve } from "node:path";
import { after, before, test } from "node:test";
import { pathToFileURL } from "node:url";

import { chromium } from "playwright-core";

const { HOMERANGE, HOMERANGE_PAGE, CHROMIUM } = process.env;
const PATIENCE_MS = 180_000;

export const repository = (path) => resolve(import.meta.dirname, "../../..", path);
export const input = (name) => repository(`tests/data/inputs/${name}`);

let browser;
before(async () => {
  const executablePath = CHROMIUM ?? execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim();
  browser = await chromium.launch({ executablePath, args: ["--disable-quic"] });
});
after(() => browser.close());

/** One visit to the page, with a folder for its files. */
class Visit {
  requests = [];
  errors = [];
  folder = mkdtempSync(join(tmpdir(), "homerange-"));

  async open(options, prepare) {
    this.context = await browser.newContext({ viewport: { width: 1500, height: 950 }, ...options });
    this.context.setDefaultTimeout(PATIENCE_MS);
    // No request leaves the browser, and each is recorded.
    await this.context.route(/^(https?|wss?|ftp):/, (route) => route.abort());
    this.context.on("request", (request) => this.requests.push(request.url()));
    const page = (this.page = await this.context.newPage());
    page.on("pageerror", (error) => this.errors.push(error.message));
    page.on("console", (message) => /Content Security Policy/.test(message.text()) && this.errors.push(message.text()));
    await prepare?.(page);
    const copy = this.path("homerange.html");
    copyFileSync(HOMERANGE_PAGE, copy);
    await page.goto(pathToFileURL(copy).href);
    this.requests.length = 0;
    await page.waitForSelector("#method option", { state: "attached" });
  }

  path(name) {
    return join(this.folder, name);
  }

  /** A worker's script and a download have addresses too, but they are in the page's memory. */
  get outsideRequests() {
    return this.requests.filter((address) => !/^(blob|data):/.test(address));
  }

  /** Drops files as the desktop would, and waits until they are read or refused. */
  async drop(...paths) {
    for (const path of paths) if (dirname(path) !== this.folder) copyFileSync(path, this.path(basename(path)));
    const session = await this.context.newCDPSession(this.page);
    await this.page.locator("#drop").scrollIntoViewIfNeeded();
    const { x, y } = await this.page.locator("#drop").boundingBox();
    const data = { items: [], files: paths, dragOperationsMask: 1 };
    await this.untilDone(async () => {
      for (const type of ["dragEnter", "dragOver", "drop"]) {
        await session.send("Input.dispatchDragEvent", { type, x: x + 10, y: y + 10, data });
      }
    });
  }

  /** Does something that starts work, and waits until that has ended. */
  async untilDone(action) {
    await this.page.evaluate(() => {
      const bar = document.getElementById("activity");
      window.hasWorked = false;
      new MutationObserver(() => (window.hasWorked = true)).observe(bar, { attributeFilter: ["hidden"] });
    });
    await action();
    const isDone = () => window.hasWorked && document.getElementById("activity").hidden;
    while (!(await this.page.evaluate(isDone))) await this.page.waitForTimeout(20);
  }

  press(name) {
    return this.untilDone(() => this.page.getByRole("button", { name }).click());
  }

  choose(setting, value) {
    return this.untilDone(() => this.page.locator(`[name=${setting}]`).first().selectOption(value));
  }

  async type(setting, value) {
    const field = this.page.locator(`[name=${setting}]`).first();
    await this.untilDone(async () => {
      await field.fill(value);
      await field.blur();
    });
  }

  text(selector) {
    return this.page.locator(selector).innerText();
  }

  async download(name) {
    const [download] = await Promise.all([
      this.page.waitForEvent("download"),
      this.page.getByRole("button", { name, exact: true }).click(),
    ]);
    const path = this.path(download.suggestedFilename());
    await download.saveAs(path);
    return path;
  }

  /** Runs a line for the shell in the folder, with the command on the PATH. */
  shell(line) {
    const env = { ...process.env, PATH: `${dirname(HOMERANGE)}:${process.env.PATH}` };
    return spawnSync("sh", ["-c", line], { cwd: this.folder, env, encoding: "utf8", maxBuffer: 2 ** 30 });
  }

  /** The results of the command that the page offers to copy. */
  async commandResults() {
    const { stdout, stderr } = this.shell(`${await this.text("#command")} --format json`);
    assert.ok(stdout, stderr);
    return JSON.parse(stdout).results;
  }

  /** GDAL opens a download, and finds valid polygons with the command's areas. */
  async assertOpens(format, results) {
    const path = await this.download(format);
    const source = path.endsWith(".zip") ? `/vsizip/${path}` : path;
    const { stdout, stderr } = this.shell(`ogr2ogr -f GeoJSON /vsistdout/ '${source}'`);
    assert.equal(stderr, "");
    const { features } = JSON.parse(stdout);
    assert.equal(features.length, results.length);
    features.forEach(({ properties, geometry }, index) => {
      const { id, method, area_m2 } = results[index];
      assert.deepEqual([properties.id, properties.method], [id, method]);
      assert.ok(Math.abs(properties.area_m2 / area_m2 - 1) < 1e-6, `${id}, ${method}: ${properties.area_m2}, not ${area_m2}`);
      assert.ok(format === "CSV" || geometry.coordinates.length > 0);
    });
  }

  read(name) {
    return readFileSync(this.path(name), "utf8");
  }
}

/** A test with a page of its own. It fails if the page has an error, or makes a request. */
export function visit(name, body, { options, prepare } = {}) {
  test(name, { timeout: 4 * PATIENCE_MS }, async () => {
    const own = new Visit();
    try {
      await own.open(options, prepare);
      await body(own, own.page);
      assert.deepEqual(own.errors, []);
      assert.deepEqual(own.outsideRequests, []);
    } finally {
      await own.context?.close();
      rmSync(own.folder, { recursive: true });
    }
  });
}
