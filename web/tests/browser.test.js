// Pages in a real Chromium. `RPCC` names the compiler, and `RPCC_SCREENSHOT` where to save a picture of the to-do list.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { after, test } from "node:test";
import { fileURLToPath } from "node:url";
import puppeteer from "puppeteer-core";

const browser = await puppeteer.launch({
  executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium",
  pipe: true,
  // Chromium's sandbox does not start as root. The rule keeps the browser off every network but loopback.
  args: [
    ...(process.getuid() === 0 ? ["--no-sandbox"] : []),
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
  ],
});
after(() => browser.close());

async function startServer(context, folder, listen) {
  const args = ["--listen", listen, "--store", `sqlite:${join(folder, "store.db")}`];
  const child = spawn(join(folder, "server"), args, { env: { RPCC_KEY: "ab".repeat(32) } });
  const exited = once(child, "exit");
  const stop = () => {
    child.kill("SIGKILL");
    return exited;
  };
  context.after(stop);
  for await (const line of createInterface(child.stderr)) {
    const address = /^listening on http:\/\/(.*)/.exec(line)?.[1];
    if (address) return { address, stop };
  }
  throw new Error("the server did not start");
}

/** Builds a program, serves it and opens its page. A script error or a breach of the policy fails the test. */
async function open(context, program) {
  const folder = mkdtempSync(join(tmpdir(), "rpcc-browser-"));
  context.after(() => rmSync(folder, { recursive: true }));
  execFileSync(process.env.RPCC, ["build", "--web", fileURLToPath(new URL(program, import.meta.url)), "-o", folder]);
  const server = await startServer(context, folder, "127.0.0.1:0");
  const page = await browser.newPage();
  page.on("pageerror", assert.ifError);
  page.on("console", (message) => assert.doesNotMatch(message.text(), /Content Security Policy/));
  await page.goto(`http://${server.address}/`);
  return { page, server, folder };
}

const texts = (page, selector) => page.$$eval(selector, (nodes) => nodes.map((node) => node.textContent));

async function shows(page, selector, expected) {
  const matches = (selector, expected) =>
    JSON.stringify([...document.querySelectorAll(selector)].map((node) => node.textContent)) === expected;
  await page.waitForFunction(matches, { timeout: 20_000 }, selector, JSON.stringify(expected)).catch(() => {});
  assert.deepEqual(await texts(page, selector), expected);
}

const failure = async (page) => (await page.waitForSelector(".rpcc-failure")).evaluate((node) => node.textContent);

test("a counter takes its events in order, and its server calls back into the page", async (context) => {
  const { page } = await open(context, "pages/counter.rl");
  await shows(page, "#app output", ["0"]);
  for (const id of ["increment", "slow", "increment", "triple"]) await page.click(`#${id}`);
  await shows(page, "output", ["33"]);
  assert.equal(await page.$eval("output", (node) => getComputedStyle(node).color), "rgb(1, 2, 3)");

  await page.click("#spoil");
  assert.match(await failure(page), /^<i>spoilt<\/i>\n {2}at .*counter\.rl:\d+/);
  await page.click("#increment");
  await shows(page, "output, .rpcc-failure", ["34"]);
});

test("a view that could run text as code is a failure, and the last good model stays", async (context) => {
  const { page } = await open(context, "pages/counter.rl");
  await page.waitForSelector("input");
  const reasons = [/element script/, /OnError/, /innerHTML/, /javascript: URL/, /not a name/];
  for (const [index, reason] of reasons.entries()) {
    await page.$eval(
      "input",
      (input, text) => Object.assign(input, { value: text }).dispatchEvent(new Event("input")),
      index + 1,
    );
    assert.match(await failure(page), reason);
  }
  await shows(page, "output", ["0"]);
  assert.deepEqual(await texts(page, "#app script, #app img, #app p, #app a"), []);
});

test("the to-do list adds, edits, toggles and filters, and survives a reload and a restart", async (context) => {
  const { page, server, folder } = await open(context, "../../examples/todo/todo.rl");
  const odd = "<b>bold</b> & 𝕬😀";
  await page.waitForSelector(".new");
  await page.keyboard.type(`Buy tea\n${odd}\nRead the papr\n`);
  await shows(page, "li label", ["Buy tea", odd, "Read the papr"]);

  await page.click("li:nth-child(3) label", { count: 2 });
  await page.waitForSelector(".edit:focus");
  await page.keyboard.press("End");
  await page.keyboard.press("ArrowLeft");
  await page.keyboard.type("e\n");
  await shows(page, "li label", ["Buy tea", odd, "Read the paper"]);
  await page.click("li:nth-child(1) input");
  await page.click(".filters button:nth-child(2)");
  await shows(page, "li label", [odd, "Read the paper"]);

  await page.reload();
  await shows(page, "li.done label", ["Buy tea"]);
  await page.click("li:nth-child(2) .delete");
  await shows(page, "li label", ["Buy tea", "Read the paper"]);

  await server.stop();
  await page.click("li:nth-child(2) input");
  assert.match(await failure(page), /cannot reach the server/);
  assert.equal(await page.$eval("li:nth-child(2) input", (box) => box.checked), false);
  await page.type(".new", "Write one program for both tiers\nDeploy one file\n");
  await startServer(context, folder, server.address);
  await shows(page, "li label, .rpcc-failure", [
    "Buy tea",
    "Read the paper",
    "Write one program for both tiers",
    "Deploy one file",
  ]);

  if (process.env.RPCC_SCREENSHOT) {
    await page.setViewport({ width: 680, height: 470, deviceScaleFactor: 1.5 });
    await page.screenshot({ path: process.env.RPCC_SCREENSHOT });
  }
});

test("a change to one row of a thousand touches only that row, and keeps scroll, focus and caret", async (context) => {
  const { page } = await open(context, "pages/rows.rl");
  await page.waitForSelector("li");
  await page.evaluate(() => {
    document.querySelector("ul").scrollTop = 5000;
    globalThis.touched = [];
    const observer = new MutationObserver((changes) => touched.push(...changes.map(({ target }) => target)));
    observer.observe(document.body, { subtree: true, childList: true, attributes: true, characterData: true });
    document.querySelector("li:nth-child(500)").click();
  });
  await shows(page, "li:nth-child(500)", ["1"]);
  const inRow = await page.evaluate(() =>
    touched.map((node) => document.querySelector("li:nth-child(500)").contains(node)),
  );
  assert.deepEqual(inRow, [true]);

  await page.type("input", "ad");
  await page.keyboard.press("ArrowLeft");
  await page.keyboard.type("bc");
  await shows(page, "p", ["a", "b", "c", "d"]);
  const state = await page.evaluate(() => [
    document.activeElement.selectionStart,
    document.querySelector("ul").scrollTop,
  ]);
  assert.deepEqual(state, [3, 5000]);
});

test("any other main gets a console", async (context) => {
  const { page } = await open(context, "../../tests/programs/core/authenticate.rl");
  await page.waitForSelector(".rpcc-console input:focus");
  await page.keyboard.type("ezra:opensesame\n");
  await shows(page, ".rpcc-console", ["Enter name:passwd > ezra:opensesame\nThe secret document\n"]);
});
