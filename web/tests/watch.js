// `rpcc run --web --watch`, with the page open.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { test } from "node:test";
import { newPage, scratch, shows } from "./browser.js";

async function watch(context, first) {
  const file = join(scratch(context), "main.rl");
  const save = (content) => writeFileSync(file, `main = Page 0 (\\_. Html.p [] [Html.text ${content}]) (+) "body"`);
  save(first);
  const child = spawn(process.env.RPCC, ["run", "--web", "--watch", file], { stdio: ["ignore", "pipe", "ignore"] });
  const exited = once(child, "exit");
  context.after(() => child.kill() && exited);
  const [address] = await once(createInterface(child.stdout), "line");
  const page = await newPage(context);
  await page.goto(address);
  return { page, save };
}

test("the page follows each save, and shows a compile error as text", async (context) => {
  const { page, save } = await watch(context, '"first"');
  await shows(page, "p", ["first"]);

  save('("<b>" + 1)');
  const error = await (await page.waitForSelector(".rpcc-compile-error")).evaluate((node) => node.textContent);
  assert.match(error, /^error: .*main\.rl:1:.*"<b>" \+ 1/s);
  const reloaded = page.waitForNavigation();
  save('"second"');
  await reloaded;
  await shows(page, "p, .rpcc-compile-error", ["second"]);
});

test("a program that has never compiled gets a page with its error", async (context) => {
  const { page, save } = await watch(context, "missing");
  const error = await (await page.waitForSelector(".rpcc-compile-error")).evaluate((node) => node.textContent);
  assert.match(error, /unknown name `missing`/);
  const reloaded = page.waitForNavigation();
  save('"mended"');
  await reloaded;
  await shows(page, "p, .rpcc-compile-error", ["mended"]);
});
