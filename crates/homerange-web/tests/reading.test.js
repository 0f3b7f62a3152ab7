import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";

import { input, repository, visit } from "./browser.js";

const PARTS = ["shp", "shx", "dbf", "prj"].map((ending) => input(`points.${ending}`));
const asked = (page) => page.locator("#asked [data-asks]").evaluateAll((all) => all.map((own) => own.dataset.asks));

visit("a Movebank file, a workbook and a zipped Shapefile give the command's areas", async (user) => {
  user.shell(`python3 -m zipfile -c points.zip ${PARTS.join(" ")}`);
  for (const path of [input("movebank.csv"), input("workbook.xlsx"), user.path("points.zip")]) {
    await user.drop(path);
    await user.press("Find the best ranges");
    const results = await user.commandResults();
    for (const format of ["GeoPackage", "Shapefile", "GeoJSON", "KML", "CSV"]) await user.assertOpens(format, results);
  }
});

visit("every other format is read, also from a zip", async (user) => {
  user.shell(`python3 -m zipfile -c layer.zip ${input("points.gpkg")}`);
  // QGIS leaves a GeoPackage in the mode with a write-ahead log.
  writeFileSync(user.path("logged.gpkg"), readFileSync(input("points.gpkg")).fill(2, 18, 20));
  const single = ["points.gpkg", "points.kml", "points.geojson", "track.gpx", "movebank.csv.gz", "unicode-text.txt"];
  for (const paths of [PARTS, [user.path("layer.zip")], [user.path("logged.gpkg")], ...single.map((name) => [input(name)])]) {
    await user.drop(...paths);
    assert.match(await user.text("#read-tables"), /\t40\t2004-03-05/, `${paths}: ${await user.text("#read-messages")}`);
  }
});

visit("a bad file gets the command's message, and the next file is read", async (user, page) => {
  writeFileSync(user.path("cut.xlsx"), readFileSync(input("workbook.xlsx")).subarray(0, 900));
  writeFileSync(user.path("cut.gpkg"), readFileSync(input("points.gpkg")).subarray(0, 5000));
  for (const path of [input("empty.csv"), input("typo.csv"), user.path("cut.xlsx"), user.path("cut.gpkg")]) {
    await user.drop(path);
    const { stderr } = user.shell(`homerange inspect ${path.split("/").pop()}`);
    assert.equal(await user.text("#read-messages"), stderr.trim());
    assert.ok(await page.locator("#estimate").isHidden());
  }
  await user.drop(input("typo.csv"));
  await user.untilDone(() => page.locator("#asked [name=skip_bad_rows]").check());
  await user.press("Find the best ranges");
  await user.assertOpens("CSV", await user.commandResults());
});

visit("the page asks what the command would ask, and offers the file's columns", async (user, page) => {
  const rows = readFileSync(repository("examples/wolfsim.csv"), "utf8").split("\n").slice(1, 80);
  writeFileSync(user.path("odd.csv"), ["id,time,Spalte A,Spalte B", ...rows].join("\n"));
  await user.drop(user.path("odd.csv"));
  assert.deepEqual(await asked(page), ["x", "y"]);
  assert.deepEqual((await page.locator("[name=x] option").allInnerTexts()).slice(1), ["id", "time", "Spalte A", "Spalte B"]);
  await user.choose("x", "Spalte A");
  await user.choose("y", "Spalte B");
  assert.ok((await asked(page)).includes("crs"));
  await user.press("Find the best ranges");
  assert.ok(await page.getByRole("button", { name: "KML" }).isDisabled());
  assert.ok(await page.locator("#background").isDisabled());

  await user.type("crs", "EPSG:32646");
  assert.ok(await page.locator("#keep").isHidden(), "the results of the old settings are gone");
  await user.press("Find the best ranges");
  await user.assertOpens("KML", await user.commandResults());

  await user.drop(input("day-or-month.csv"));
  assert.ok((await asked(page)).includes("date_order"));
  assert.equal(await page.locator("[name=crs]").inputValue(), "");
  await user.drop(input("workbook.xlsx"));
  assert.ok((await page.locator("[name=layer] option").allTextContents()).includes("Fixes"));
});

visit("the names of animals and files stay text", async (user, page) => {
  const names = ["<img src=x onerror=alert(1)>", "=1+1 'é' $HOME"];
  const rows = readFileSync(repository("examples/wolfsim.csv"), "utf8").split("\n").slice(1, 121);
  const named = rows.map((row, index) => row.replace("sim", names[Math.floor(index / 60)]));
  const file = user.path("-<b>it's.csv");
  writeFileSync(file, ["id,time,x,y", ...named].join("\n"));
  await user.drop(file);
  await user.press("Find the best ranges");
  assert.deepEqual(await page.locator(".leaflet-tooltip.name").allInnerTexts(), names);
  assert.equal(await page.locator("main img").count(), 0);
  assert.equal(await user.text("#names"), "-<b>it's.csv");
  await user.assertOpens("GeoPackage", await user.commandResults());
  await user.download("CSV");
  assert.match(user.read("ranges.csv"), /^'=1\+1/m);
});

visit("the map shows fixes on both sides of the date line", async (user, page) => {
  writeFileSync(user.path("far.csv"), "lon,lat\n179.9,60\n179.9,60.1\n-179.9,60\n-179.9,60.1\n");
  await user.drop(user.path("far.csv"));
  const isPainted = (tile) => tile.getContext("2d").getImageData(0, 0, 256, 256).data.some(Boolean);
  const columns = new Set();
  for (const tile of await page.locator("#map canvas").all()) {
    if (await tile.evaluate(isPainted)) columns.add((await tile.boundingBox()).x);
  }
  assert.equal(columns.size, 2);
  assert.match(await user.text(".leaflet-control-scale"), /^\d km$/);
});
