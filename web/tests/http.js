// Cookies, forms and other origins, with Chromium as the client of `serve`.

import assert from "node:assert/strict";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { test } from "node:test";
import { newPage, open, shows, startServer } from "./browser.js";

/** Serves one page at another origin, and gives that origin. */
async function otherOrigin(context, html) {
  const other = createServer((_, response) => response.setHeader("content-type", "text/html").end(html));
  await once(other.listen(0, "127.0.0.1"), "listening");
  context.after(() => other.close().closeAllConnections());
  return `http://127.0.0.1:${other.address().port}`;
}

async function submit(page, button) {
  await Promise.all([page.waitForNavigation(), page.click(button)]);
  return page.$eval("pre", (node) => node.textContent);
}

test("a login outlives a load, and counts for the site's own forms alone", async (context) => {
  const { page, root, folder } = await open(context, "pages/login.rl");
  await shows(page, "p", ["Some None"]);
  await page.click("button");
  await shows(page, "p", ['Some (Some "Ada")']);
  await page.goto(`${root}some/deep/path`);
  await shows(page, "p", ['Some (Some "Ada")']);
  assert.equal(await page.evaluate(() => document.cookie), "");

  const fields = '("note", "é & +"), ("empty", "")';
  await page.goto(`${root}form`);
  assert.equal(await submit(page, "#plain"), `(Some "Ada", [${fields}, ("photo", ""), ("unchosen", "")], [])`);
  const photo = join(folder, 'a "é".png');
  writeFileSync(photo, Buffer.from([0xff, 13, 10, 45, 45]));
  await page.goto(`${root}form`);
  await (await page.$("#photo")).uploadFile(photo);
  assert.equal(
    await submit(page, "#parts"),
    `(Some "Ada", [${fields}], [("a \\"é\\".png", "image/png", "ff0d0a2d2d")])`,
  );

  // Another port is the same site to the browser, which sends the cookie along.
  await page.goto(await otherOrigin(context, `<form method="post" action="${root}sent"><button>Win</button></form>`));
  assert.equal(await submit(page, "button"), "(None, [], [])");
  await page.deleteCookie(...(await page.cookies(root)));
});

test("a front end on another origin works once the flag names it", async (context) => {
  const { server, folder } = await open(context, "pages/login.rl");
  const [page, origin] = [await newPage(context), await otherOrigin(context, "<p>")];
  await page.goto(origin);
  const put = ({ address }) =>
    page.evaluate(async (url) => {
      const response = await fetch(url, { method: "PUT", headers: { authorization: "Token 1" } }).catch(() => null);
      return response && [response.headers.get("x-method"), await response.json()];
    }, `http://${address}/api`);
  assert.equal(await put(server), null);
  assert.deepEqual(await put(await startServer(context, folder, "127.0.0.1:0", ["--allow-origin", origin])), [
    "PUT",
    "Token 1",
  ]);
});
