// Two users go through every screen of examples/conduit. `RPCC_SCREENSHOTS` names a folder for pictures of them.

import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { newPage, open, settled, shows } from "./browser.js";

const ARTICLE = `A call across the network is **an ordinary call**, and \`rpcc audit\` lists each one.

## Why

- no routes to keep in step
- <img src=x onerror=alert(1)> stays text, as does [this](javascript:alert(1))

> The type says where a function runs.`;

const idle = (page) => page.waitForSelector("[aria-busy=false]");

async function click(page, text) {
  await page.bringToFront();
  await idle(page);
  await page.locator(`:is(a, button)::-p-text(${text})`).click();
  await settled(page);
}

/** Fills a form by keyboard, and sends it from its button. */
async function submit(page, fields) {
  await idle(page);
  for (const [name, value] of Object.entries(fields)) {
    const field = await page.waitForSelector(`[name=${name}]`);
    await field.evaluate((node) => node.select());
    await field.focus();
    await page.keyboard.sendCharacter(value);
  }
  await page.focus("form button");
  await page.keyboard.press("Enter");
  await settled(page);
}

async function picture(page, name) {
  if (!process.env.RPCC_SCREENSHOTS) return;
  for (const width of [375, 1100]) {
    await page.setViewport({ width, height: 720 });
    await page.screenshot({ path: join(process.env.RPCC_SCREENSHOTS, `${name}-${width}.png`) });
  }
}

async function signUp(page, username) {
  await click(page, "Sign up");
  await submit(page, { username, email: `${username}@example.com`, password: "secret" });
  await shows(page, "header nav a", ["New article", "Settings", username]);
}

test("two users write, follow, favour and comment", async (context) => {
  const { page: writer, root } = await open(context, "../../examples/conduit/conduit.rl");
  const reader = await newPage(context, { isolated: true });
  const script = await (await fetch(await writer.$eval("script[src]", (node) => node.src))).arrayBuffer();
  assert.ok(gzipSync(script).length < 60_000);

  await signUp(writer, "writer");
  await click(writer, "New article");
  await submit(writer, { title: "One program, two tiers", body: ARTICLE, tags: "types, rpc" });
  await shows(writer, ".problem", ["Description can't be blank"]);
  await picture(writer, "editor");
  await submit(writer, { description: "A site with no API code" });
  await shows(writer, ".prose li", [
    "no routes to keep in step",
    "<img src=x onerror=alert(1)> stays text, as does [this](javascript:alert(1))",
  ]);

  await reader.goto(`${root}settings`);
  await submit(reader, { email: "writer@example.com", password: "guess" });
  await shows(reader, ".problem", ["Credentials invalid"]);
  await signUp(reader, "reader");
  await click(reader, "Your feed");
  await shows(reader, ".note", ["No articles are here yet."]);
  await click(reader, "types");
  await shows(reader, ".tabs [aria-current=page]", ["#types"]);
  await click(reader, "One program");
  await click(reader, "Follow writer");
  await shows(reader, "[aria-pressed=true]", ["Unfollow writer"]);
  await click(reader, "♥ 0");
  await shows(reader, "[aria-pressed=true]", ["Unfollow writer", "♥ 1"]);
  await submit(reader, { comment: "This arrives without a reload." });
  await shows(writer, ".comment p", ["This arrives without a reload."]);
  await picture(reader, "article");
  await click(reader, "Delete comment");
  await shows(writer, ".comment p", []);

  await click(writer, "Edit");
  await submit(writer, { title: "One program" });
  await shows(writer, "h1", ["One program"]);
  await reader.goto(`${root}profile/reader/favorites`);
  await shows(reader, ".preview h2", ["One program"]);

  await click(writer, "Settings");
  await submit(writer, { bio: "Writes compilers." });
  await shows(writer, ".person p", ["Writes compilers."]);
  await picture(writer, "profile");

  const post = (path, body, headers) =>
    fetch(`${root}api/${path}`, { method: "POST", body: JSON.stringify(body), headers }).then((r) => r.json());
  const { user } = await post("users/login", { user: { email: "writer@example.com", password: "secret" } });
  for (const topic of "Locations Stores Seals Indexes Cursors Migrations Cookies Jobs Tests Packages".split(" ")) {
    const article = { title: topic, description: "A short tour", body: "Soon.", tagList: [topic.toLowerCase(), "rpc"] };
    await post("articles", { article }, { authorization: `Token ${user.token}` });
  }
  await reader.goto(`${root}feed`);
  await shows(reader, ".pager .note", ["Page 1 of 2"]);
  await picture(reader, "home");
  await click(reader, "Older");
  await shows(reader, ".preview h2", ["One program"]);
  await reader.goBack();
  await shows(reader, ".pager .note", ["Page 1 of 2"]);

  await click(writer, "One program");
  await click(writer, "Delete");
  await shows(writer, "h1", ["conduit"]);
  await shows(writer, ".pager", []);
  await click(writer, "Settings");
  await click(writer, "Sign out");
  await click(writer, "Sign in");
  await submit(writer, { email: "writer@example.com", password: "secret" });
  await shows(writer, "header nav a", ["New article", "Settings", "writer"]);
  await writer.goto(`${root}article/one-program-two-tiers-1`);
  await shows(writer, "h1", ["Article not found"]);
});
