// Times `best` on the page, beside the command on one thread; and the reading and panning of a long
// track. Name the page in HOMERANGE_PAGE, a release build of the command in HOMERANGE, and any
// files as arguments.

import { basename, resolve } from "node:path";

import { repository, visit } from "../tests/browser.js";

async function seconds(work) {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

const examples = ["examples/wolfsim.csv", "examples/herd.csv"].map(repository);

for (const path of [...examples, ...process.argv.slice(2).map((own) => resolve(own))]) {
  // Each has a new page, so the browser has yet to optimise the program.
  visit(basename(path), async (user) => {
    await user.drop(path);
    const page = await seconds(() => user.press("Find the best ranges"));
    const line = `${await user.text("#command")} --threads 1`;
    const command = await seconds(() => user.shell(line));
    console.log(`${basename(path)}: page ${page.toFixed(2)} s, command ${command.toFixed(2)} s, ${(page / command).toFixed(1)} times`);
  });
}

visit("200,000 fixes", async (user, page) => {
  user.shell("homerange simulate --shape horseshoe --autocorrelation 1d -n 200000 >long.csv");
  const reading = await seconds(() => user.drop(user.path("long.csv")));
  await page.evaluate(() => {
    window.frameTimes = [];
    const note = (time) => window.frameTimes.push(time) && requestAnimationFrame(note);
    requestAnimationFrame(note);
  });
  const { x, y } = await page.locator("#map").boundingBox();
  await page.mouse.move(x + 100, y + 200);
  await page.mouse.down();
  for (const east of [500, 100, 500]) await page.mouse.move(x + east, y + 300, { steps: 30 });
  const times = await page.evaluate(() => window.frameTimes);
  const longest = Math.max(...times.slice(1).map((time, frame) => time - times[frame]));
  console.log(`200,000 fixes: read and drawn in ${reading.toFixed(1)} s; the longest frame of panning took ${longest.toFixed(0)} ms`);
});
