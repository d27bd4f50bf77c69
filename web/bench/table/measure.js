// Times a table of 1,000 rows against its hand-written twin in Chromium, from each click to the end of the frame.
// Usage: node measure.js RPCC [ROUNDS]

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { launchChromium } from "../../tests/launch.js";
import { twin } from "./twin.js";

const WARM_UP_ROUNDS = 3;
const [rpcc, rounds = 15] = process.argv.slice(2);

const CLICKS = {
  create: "#create",
  update: "#update",
  select: "tr:nth-child(5) .select",
  swap: "#swap",
  remove: "tr:nth-child(7) .remove",
  clear: "#clear",
};

/** Runs in the page. It gives the milliseconds, and the markup as the frame had it. */
async function click(selector) {
  // A message that is posted in a frame arrives after the frame's layout and paint.
  const endOfFrame = () =>
    new Promise((resolve) =>
      requestAnimationFrame(() => {
        const { port1, port2 } = new MessageChannel();
        const changes = observer.takeRecords().length + seen;
        port1.onmessage = () => resolve(changes);
        port2.postMessage(0);
      }),
    );
  let seen = 0;
  const observer = new MutationObserver(() => seen++);
  const target = document.querySelector(selector);
  await endOfFrame();
  await new Promise((resolve) => setTimeout(resolve, 30));
  observer.observe(document.body, { subtree: true, childList: true, attributes: true, characterData: true });
  const start = performance.now();
  target.click();
  const changes = await endOfFrame();
  const time = performance.now() - start;
  observer.disconnect();
  return { time, changes, markup: document.querySelector("div").outerHTML };
}

const program = fileURLToPath(new URL("table.rl", import.meta.url));
const server = spawn(rpcc, ["run", "--web", program], { stdio: ["ignore", "pipe", "inherit"] });
// With no wait for the screen's next refresh, which would add the same to every time.
const browser = await launchChromium("--disable-frame-rate-limit", "--disable-gpu-vsync");
try {
  const [address] = await once(createInterface(server.stdout), "line");
  const contenders = [];
  for (const name of ["twin", "plain", "lazy"]) {
    const page = await browser.newPage();
    await page.goto(address + name);
    await page.waitForSelector("tbody");
    // A body of its own has the style sheet, but none of the program's listeners.
    if (name === "twin") await page.evaluate(`document.body = document.createElement("body"); (${twin})()`);
    contenders.push({ name, page, times: Object.keys(CLICKS).map(() => []) });
  }
  for (let round = -WARM_UP_ROUNDS; round < rounds; round++) {
    const expected = [];
    for (const { name, page, times } of contenders) {
      await page.bringToFront();
      for (const [index, selector] of Object.values(CLICKS).entries()) {
        const { time, changes, markup } = await page.evaluate(click, selector);
        expected[index] ??= markup;
        assert.ok(changes > 0 && markup === expected[index], `${name} is late or wrong after ${selector}`);
        if (round >= 0) times[index].push(time);
      }
    }
  }
  console.log(`| ms | ${Object.keys(CLICKS).join(" | ")} | sum | ratio |\n|${"---|".repeat(9)}`);
  let base;
  for (const { name, times } of contenders) {
    const medians = times.map((all) => all.sort((a, b) => a - b)[all.length >> 1]);
    const sum = medians.reduce((a, b) => a + b);
    base ??= sum;
    console.log(
      `| ${name} | ${[...medians, sum].map((ms) => ms.toFixed(1)).join(" | ")} | ${(sum / base).toFixed(2)} |`,
    );
  }
} finally {
  server.kill();
  await browser.close();
}
