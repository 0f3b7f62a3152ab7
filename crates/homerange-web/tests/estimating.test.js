import assert from "node:assert/strict";
import { copyFileSync } from "node:fs";

import { input, repository, visit } from "./browser.js";

const HERD = repository("examples/herd.csv");
const outlines = (page) => page.locator(".leaflet-overlay-pane path").count();

async function dropHerd(user, path = HERD) {
  await user.drop(path);
  await user.type("crs", "EPSG:32646");
}

visit("a method takes its keys, levels, seasons and choices of fixes", async (user, page) => {
  await dropHerd(user);
  await page.getByLabel("Choose a method").check();
  const table = JSON.parse(user.shell("homerange methods --format json").stdout).methods;
  const offered = await page.locator("#method option").evaluateAll((all) => all.map((option) => option.value));
  assert.deepEqual(offered, table.map((method) => method.name));

  await page.locator("#method").selectOption("kde");
  await page.locator("[name=h]").fill("0.4km");
  await page.locator("[name=kernel]").selectOption("epanechnikov");
  await user.choose("animal", ["F1", "M1"]);
  await user.type("by", "month");
  await user.type("where", "hdop<4");
  // The button is pressed straight from a field, whose change is not yet read.
  await page.locator("[name=thin]").fill("8h");
  await page.getByRole("button", { name: "Estimate the ranges" }).click();
  await page.locator("#keep").waitFor();
  assert.match(await user.text("#command"), /--by month --where 'hdop<4' --thin 8h --animal F1 --animal M1 -m kde:h=0.4km,/);
  const results = await user.commandResults();
  await user.assertOpens("GeoPackage", results);
  assert.match(await user.text("#cards"), /95% CI/);

  assert.equal(await outlines(page), results.length);
  await page.getByLabel("50% range").uncheck();
  assert.equal(await outlines(page), results.length / 2);
  await page.locator("#animal-switches input").first().uncheck();
  assert.equal(await outlines(page), results.length / 2 - 1);

  const densities = await user.download("Densities");
  const names = user.shell(`python3 -m zipfile -l ${densities}`).stdout.match(/density\.\S+\.tif/g);
  assert.equal(names.length, results.length / 2);
  assert.match(user.shell(`gdalinfo /vsizip/${densities}/${names[0]}`).stdout, /UTM zone 46N/);
  await user.download("Report");
  assert.match(user.read("report.html"), /--thin 8h/);

  await page.locator("[name=h]").fill("wide");
  await user.press("Estimate the ranges");
  assert.match(await user.text("#estimate-messages"), /h is "wide"/);
});

visit("a key takes a file", async (user, page) => {
  const released = (name) => repository(`tests/data/released/${name}`);
  await dropHerd(user, released("inputs/pair.csv"));
  await page.getByLabel("Choose a method").check();
  for (const [method, key, file] of [
    ["kde", "barrier", "inputs/sea.geojson"],
    ["synoptic", "habitat", "a857ff9/files/density.tif"],
  ]) {
    copyFileSync(released(file), user.path(file.split("/").pop()));
    await page.locator("#method").selectOption(method);
    await page.locator(`[name=${key}]`).setInputFiles(released(file));
    await user.press("Estimate the ranges");
    assert.match(await user.text("#command"), new RegExp(`${method}:${key}=`));
    await user.assertOpens("GeoJSON", await user.commandResults());
  }
});

visit("the winner's warnings are in view, on a tablet too", async (user, page) => {
  await dropHerd(user, repository("examples/wolfsim.csv"));
  await user.press("Find the best ranges");
  const [winner] = await user.commandResults();
  assert.ok(winner.warnings.length > 0);
  const box = await page.getByText(winner.warnings[0]).first().boundingBox();
  assert.ok(box.y >= 0 && box.y + box.height <= 1024, `the warning is at ${box.y}`);
  assert.equal(await user.text(".verdict"), winner.verdict);
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 768);

  const outline = () => page.locator(".leaflet-overlay-pane path").getAttribute("d");
  const first = await outline();
  await page.getByLabel("Show mcp on the map").tap();
  assert.notEqual(await outline(), first);
}, { options: { viewport: { width: 768, height: 1024 }, hasTouch: true } });

visit("200,000 fixes are read and panned, and work on them can be stopped", async (user, page) => {
  const simulate = (seed) => `homerange simulate -n 100000 --seed ${seed} | sed 's/^blob/animal${seed}/' >${seed}.csv`;
  user.shell(`${simulate(1)}; ${simulate(2)}`);
  await user.drop(user.path("1.csv"), user.path("2.csv"));
  await user.type("crs", "EPSG:32646");
  assert.match(await user.text("#read-tables"), /animal1\t100000.*animal2\t100000/s);
  const painted = () =>
    page.locator("#map canvas").evaluateAll((tiles) =>
      tiles.some((tile) => tile.getContext("2d").getImageData(0, 0, 256, 256).data.some(Boolean)),
    );
  assert.ok(await painted());

  await page.getByRole("button", { name: "Find the best ranges" }).click();
  await page.getByText("0 of 2 animals done").waitFor();
  const place = async () => (await page.locator(".leaflet-tooltip.name").first().boundingBox()).x;
  const before = await place();
  const { x, y } = await page.locator("#map").boundingBox();
  await page.mouse.move(x + 100, y + 100);
  await page.mouse.down();
  await page.mouse.move(x + 300, y + 100, { steps: 10 });
  assert.ok((await place()) > before + 150, "the map moves while the work goes on");
  await page.mouse.up();

  await user.press("Stop");
  assert.match(await user.text("#estimate-messages"), /stopped/);
  while (page.workers().length) await page.waitForTimeout(20);
});

visit("a failure in the worker is told, and the page goes on", async (user, page) => {
  for (const [script, cause] of [
    ["throw new Error('at the start')", /at the start/],
    ["onmessage = () => { throw new RangeError('later') }", /later/],
  ]) {
    await page.evaluate((own) => (window.nextScript = own), script);
    await user.drop(input("movebank.csv"));
    assert.match(await user.text("#read-messages"), cause);
  }
  // This makes the Rust program itself end with an error.
  await page.evaluate(() => (window.nextJob = "unknown"));
  await user.drop(input("movebank.csv"));
  assert.match(await user.text("#read-messages"), /could not go on.*unknown variant/);
  user.errors.length = 0;

  await user.drop(input("movebank.csv"));
  await user.press("Find the best ranges");
  assert.equal(await outlines(page), 1);
}, {
  prepare: (page) =>
    page.addInitScript(() => {
      window.Worker = class extends Worker {
        constructor(address) {
          super(window.nextScript ? URL.createObjectURL(new Blob([window.nextScript])) : address);
          window.nextScript = undefined;
        }
        postMessage(message) {
          message.question.job = window.nextJob ?? message.question.job;
          window.nextJob = undefined;
          super.postMessage(message);
        }
      };
    }),
});

visit("only a background that is asked for makes requests, and the policy blocks all others", async (user, page) => {
  await user.drop(input("movebank.csv"));
  const blocked = await page.evaluate(async () => {
    const directives = [];
    addEventListener("securitypolicyviolation", (event) => directives.push(event.effectiveDirective));
    await fetch("https://tile.opentopomap.org/").catch(() => {});
    new Image().src = "https://example.invalid/a.png";
    while (directives.length < 2) await new Promise((resolve) => setTimeout(resolve, 20));
    return directives.sort();
  });
  assert.deepEqual(blocked, ["connect-src", "img-src"]);

  for (const [name, host] of [["topographic", "tile.opentopomap.org"], ["satellite", "tiles.maps.eox.at"]]) {
    await page.waitForLoadState("networkidle");
    user.requests.length = user.errors.length = 0;
    const tile = page.waitForRequest((request) => new URL(request.url()).host === host);
    await page.locator("#background").selectOption(name);
    await tile;
  }
  assert.match(await user.text("#map-panel"), /tells that server where you are looking/);
  await user.drop(input("track.gpx"));
  assert.equal(await page.locator("#background").inputValue(), "");
  user.requests.length = 0;
  await user.press("Find the best ranges");
});
