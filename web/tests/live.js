// Watches in pages: other tabs' changes, replicas that come and go, cookies, and being offline.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { build, newPage, open, scratch, shows, startNginxWith, startServer, texts } from "./browser.js";

const read = (path) => readFileSync(new URL(path, import.meta.url), "utf8");

async function tab(context, address) {
  const page = await newPage(context);
  await page.goto(address);
  return page;
}

/** A tab that is behind another draws no frames, and the waits need them. */
const front = async (page) => {
  await page.bringToFront();
  return page;
};

test("two tabs see each other's tasks through the manual's nginx, across a rolling redeploy", async (context) => {
  const [folder, program] = [scratch(context), "../../examples/todo/todo.rl"];
  const next = scratch(context);
  build(program, folder);
  writeFileSync(join(next, "next_todo.rl"), read(program).replace("at most 200 characters", "200 characters at most"));
  build(join(next, "next_todo.rl"), next);
  const store = ["--store", `sqlite:${join(folder, "store.db")}`];
  const replicas = [
    await startServer(context, folder, "127.0.0.1:0"),
    await startServer(context, folder, "127.0.0.1:0"),
  ];

  const [, recipe] = /```nginx\n(.*?)```/s.exec(read("../../docs/operations/deploy.md"));
  const servers = replicas.map(({ address }) => `server ${address} max_fails=0;`).join(" ");
  const locations = recipe.slice(recipe.indexOf("    client_max_body_size"), recipe.lastIndexOf("}"));
  const origin = await startNginxWith(context, `upstream app { ${servers} }`, locations);
  const tabs = [await tab(context, origin), await tab(context, origin)];

  const titles = [];
  const eachAddsOne = async () => {
    for (const [writer, reader] of [tabs, tabs.toReversed()]) {
      titles.push(`Task ${titles.length}`);
      await (await (await front(writer)).waitForSelector(".new")).type(`${titles.at(-1)}\n`);
      await shows(await front(reader), "li label, .problem, .rpcc-failure", titles);
    }
  };
  await eachAddsOne();
  for (const replica of replicas) {
    await replica.stop("SIGTERM");
    await eachAddsOne();
    await startServer(context, next, replica.address, store);
  }
  await eachAddsOne();
});

test("a subscription follows its captures, outlives a failure, and says when it is offline", async (context) => {
  const { page, server, folder } = await open(context, "pages/live.rl");
  const seen = ["0 Ok 0"];
  const expect = async (button, result) => {
    await page.click(button);
    seen.push(result);
    await shows(page, "li", seen);
  };
  await shows(page, "li", seen);
  await expect("#add", "0 Ok 1");
  await expect("#add", '0 Err "two"');
  await expect("#add", "0 Ok 3");
  await expect("#move", "1 Ok 0");

  await server.stop();
  await shows(page, "#online", ["[False]"]);
  await startServer(context, folder, server.address);
  await shows(page, "#online", ["[False, True]"]);
  await expect("#add", "1 Ok 1");
});

test("ten tabs have a connection each, and all follow a login and a logout", async (context) => {
  const folder = scratch(context);
  build("pages/live.rl", folder);
  const root = `http://${(await startServer(context, folder, "127.0.0.1:0", ["--metrics"])).address}/`;
  const tabs = [];
  while (tabs.length < 10) {
    tabs.push(await tab(context, root));
    await shows(tabs.at(-1), "#user", ["nobody"]);
  }
  const metrics = await (await fetch(`${root}metrics`)).text();
  for (const line of ["watches 20", "watch_groups 2", "watch_connections 10"]) {
    assert.ok(metrics.includes(`\nrpcc_${line}\n`), metrics);
  }
  await tabs[9].click("#login");
  for (const page of tabs) await shows(await front(page), "#user", ["ada"]);
  await tabs.pop().goto(`${root}logout`);
  for (const page of tabs) await shows(await front(page), "#user", ["nobody"]);
  assert.deepEqual(await texts(tabs[0], "li, #online"), ["0 Ok 0", "[]"]);
});
