// Foreign functions in ES modules.

import assert from "node:assert/strict";
import { test } from "node:test";
import { failure, open, shows } from "./browser.js";

test("foreign functions", async (context) => {
  const { page, root } = await open(context, "pages/foreign.rl");

  await context.test("values pass in their JSON shape, a promise is awaited, and an exception fails", async () => {
    await page.goto(`${root}a/deep/link`);
    await shows(page, "p", [
      '{"name":"é\\"","age":null,"type":"admin"}',
      '["bigint 9007199254740993",1,[true],"aGk="]',
      "9007199254740993",
      '[(1, "a")]',
      "NaN",
      'Err "the foreign function `same` returned a value of another type: at $[0]: 1.5 is not an Int"',
      "awaited awaited",
      '(Err "thrown", Err "rejected")',
      "None",
      "(3.0, 2.0)",
    ]);
  });

  await context.test("a module feeds a subscription for as long as it is listed", async () => {
    await page.click("button");
    await page.waitForFunction("globalThis.numbers");
    await page.evaluate("numbers.send(2); numbers.send(3); globalThis.first = numbers");
    await shows(page, "button", ["5"]);
    await page.click("button");
    await page.waitForFunction("numbers.isStopped");
    await page.click("button");
    await page.waitForFunction("!numbers.isStopped");
    await page.evaluate("first.send(100); numbers.send(1)");
    await shows(page, "button", ["6"]);
    await page.evaluate("numbers.send('seven')");
    assert.match(await failure(page), /sent a value of another type: at \$: expected a number, found a string/);
  });
});

test("the outline example runs a library from npm", async (context) => {
  const { page } = await open(context, "../../examples/outline/main.rl");
  await shows(page, "li", ["# Notes", "## Today"]);
  await page.$eval("textarea", (area) => {
    area.value = "Title\n=====\n\n```\n# code\n```\n\n### Part";
    area.dispatchEvent(new Event("input", { bubbles: true }));
  });
  await shows(page, "li", ["# Title", "### Part"]);
  await page.setViewport({ width: 400, height: 600 });
  await shows(page, "li", ["# Title"]);
});
