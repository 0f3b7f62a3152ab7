import assert from "node:assert/strict";
import { cpSync } from "node:fs";

import { repository, visit } from "./browser.js";

visit("the example goes from reading to a download by the keyboard alone", async (user, page) => {
  const tabTo = async (id) => {
    for (let presses = 0; (await page.evaluate(() => document.activeElement.id)) !== id; presses++) {
      assert.ok(presses < 200, `Tab never reaches ${id}`);
      await page.keyboard.press("Tab");
    }
  };
  for (const button of ["example", "run-best"]) {
    await tabTo(button);
    await user.untilDone(() => page.keyboard.press("Enter"));
  }
  assert.match(await user.text("#read-tables"), /individual-local-identifier.*EPSG:4326/s);
  assert.match(await user.text(".verdict >> nth=0"), /^The 95% home range of/);

  await tabTo("map");
  const scale = () => page.locator(".leaflet-control-scale").innerHTML();
  const before = await scale();
  await page.keyboard.press("+");
  while ((await scale()) === before) await page.waitForTimeout(20);

  cpSync(repository("examples/movebank"), user.folder, { recursive: true });
  await user.assertOpens("GeoPackage", await user.commandResults());
  await tabTo("copy");
  await page.keyboard.press("Enter");
  await page.getByText("Copied.").waitFor();
  assert.equal(await page.evaluate(() => navigator.clipboard.readText()), await user.text("#command"));

  await page.getByText("and its licences").click();
  await page.getByText("epsg.org/terms-of-use").waitFor();
}, { options: { permissions: ["clipboard-read", "clipboard-write"] } });
