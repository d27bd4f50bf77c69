// Whole programs in Chromium. `RPCC_SCREENSHOT` names where to save a picture of the to-do list.

import assert from "node:assert/strict";
import { test } from "node:test";
import { build, failure, open, settled, shows, startServer, texts } from "./browser.js";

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
  const reasons = [/element script/, /OnError/, /innerHTML/, /not a name/];
  for (const [index, reason] of reasons.entries()) {
    await page.$eval(
      "input",
      (input, text) => Object.assign(input, { value: text }).dispatchEvent(new Event("input")),
      index + 1,
    );
    await settled(page);
    assert.match(await failure(page), reason);
  }
  await shows(page, "output", ["0"]);
  assert.deepEqual(await texts(page, "#app script, #app img, #app p, #app a"), []);
});

test("the to-do list adds, edits, toggles and filters, and goes on while its server is away", async (context) => {
  const { page, server, folder } = await open(context, "../../examples/todo/todo.rl");
  const odd = "<b>bold</b> & 𝕬😀";
  const saved = () => page.waitForSelector("[aria-busy=false]");
  await page.waitForSelector(".new");
  await page.keyboard.type(`Buy tea\n${odd}\nRead the papr\n`);
  await shows(page, "li label", ["Buy tea", odd, "Read the papr"]);
  await saved();

  await page.click("li:nth-child(3) label", { count: 2 });
  await page.waitForSelector(".edit:focus");
  await page.keyboard.press("End");
  await page.keyboard.press("ArrowLeft");
  await page.keyboard.type("e\n");
  await shows(page, "li label", ["Buy tea", odd, "Read the paper"]);
  await page.click("li:nth-child(1) input");
  await page.click(".filters a:nth-child(2)");
  await shows(page, "li label", [odd, "Read the paper"]);
  assert.equal(await page.evaluate("location.pathname"), "/active");
  await saved();
  await page.reload();
  await shows(page, "li label", [odd, "Read the paper"]);
  await page.goBack();
  await shows(page, "li.done label", ["Buy tea"]);
  await page.click("li:nth-child(2) .delete");
  await shows(page, "li label", ["Buy tea", "Read the paper"]);

  await saved();
  await page.$eval(".new", (field) =>
    Object.assign(field, { value: "x".repeat(201) }).dispatchEvent(new Event("input")),
  );
  await page.type(".new", "\n");
  await shows(page, ".problem", ["A task has at most 200 characters."]);
  assert.equal(await page.$eval(".new", (field) => field.value.length), 201);
  await page.$eval(".new", (field) => field.select());

  await server.stop();
  await page.keyboard.type("Write one program for both tiers\nDeploy one file\n");
  const all = ["Buy tea", "Read the paper", "Write one program for both tiers", "Deploy one file"];
  await shows(page, "li label, .problem", all);
  await page.waitForSelector("[aria-busy=true]");
  await startServer(context, folder, server.address);
  await saved();
  await page.reload();
  await shows(page, "li label, .problem", all);

  if (process.env.RPCC_SCREENSHOT) {
    await page.setViewport({ width: 680, height: 480, deviceScaleFactor: 1.5 });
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

test("a byte-order mark crosses to the server and back, and half a surrogate pair is replaced", async (context) => {
  const { page } = await open(context, "pages/echo.rl");
  await page.waitForSelector("input");
  await page.$eval("input", (input) => {
    input.value = "\ufeff\ud83d😀\ude00";
    input.dispatchEvent(new Event("input"));
  });
  await shows(page, "output", ["[65279, 65533, 128512, 65533]"]);
});

test("after a redeploy an open page says that it is out of date, and offers the new script", async (context) => {
  const { page, server, folder } = await open(context, "pages/echo.rl");
  await page.waitForSelector("input");
  await server.stop();
  build("pages/counter.rl", folder);
  await startServer(context, folder, server.address);
  await page.type("input", "a");
  assert.match(await failure(page), /out of date/);
  await Promise.all([page.waitForNavigation(), page.click(".rpcc-failure button")]);
  await shows(page, "#app output", ["0"]);
});

test("a page whose address has a user name and a password reaches its server", async (context) => {
  const { page, server } = await open(context, "pages/echo.rl");
  await page.goto(`http://name:word@${server.address}/?query#fragment`);
  await (await page.waitForSelector("input")).type("a");
  await shows(page, "output", ["[97]"]);
});
