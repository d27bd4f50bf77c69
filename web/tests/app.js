// What an `App` adds to a page: commands, subscriptions, addresses, storage and typed events.

import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { failure, open, settled, shows, startNginx, texts } from "./browser.js";

const at = (page, path, query = "[]", fragment = "None") => shows(page, "h1", [`(${path}, ${query}, ${fragment})`]);

const scrolled = (page, isFar) => page.waitForFunction((isFar) => (isFar ? scrollY > 2000 : scrollY === 0), {}, isFar);

/** Follows a link and goes back and forth, from a deep link under `root`. */
async function browse(page, root) {
  await page.goto(`${root}tasks/7/?x=1`);
  await at(page, '["tasks", "7"]', '[("x", "1")]');
  await page.evaluate("globalThis.isSameDocument = true");
  await (await page.waitForSelector("#far b")).click();
  await at(page, '["tags", "a/b"]', '[("q", "é")]');
  assert.equal(await page.evaluate("location.href"), `${root}tags/a%2Fb?q=%C3%A9`);
  await scrolled(page, false);
  await page.keyboard.press("Tab");
  assert.equal(await page.evaluate("document.activeElement.id"), "both");
  await page.click("#both");
  await shows(page, "output", ["quick slow"]);
  await page.evaluate("history.back()");
  await at(page, '["tasks", "7"]', '[("x", "1")]');
  await scrolled(page, true);
  await page.evaluate("history.forward()");
  await at(page, '["tags", "a/b"]', '[("q", "é")]');
  await scrolled(page, false);
  assert.equal(await page.evaluate("globalThis.isSameDocument"), true);
}

test("an App", async (context) => {
  const { page, root, server, folder } = await open(context, "pages/app.rl");
  const check = (name, body) =>
    context.test(name, async () => {
      await page.goto(root);
      await page.waitForSelector("#far");
      await body();
    });
  const logs = (line) => shows(page, "output", [line]);
  const click = async (...ids) => {
    for (const id of ids) await page.click(`#${id}`);
  };

  await check("commands run beside each other, and the page takes input meanwhile", async () => {
    await page.$eval("#both", (button) => [button.click(), document.querySelector("#stop").click()]);
    await logs("stopped quick slow");
  });

  await check("only the latest command of a name gives a message", async () => {
    await click("latest");
    await logs("new");
  });

  await check("an endless chain of commands would not block the page", async () => {
    await page.$eval("#loop", (button) => {
      button.click();
      setTimeout(() => document.querySelector("#stop").click(), 5);
    });
    await page.waitForFunction(() => document.querySelector("output").textContent.startsWith("stopped"));
  });

  await check("a failure is a message or a banner, which a timer leaves and a click takes away", async () => {
    await click("attempt");
    await logs('Err "refused"');
    await click("toggle", "fail");
    assert.match(await failure(page), /refused/);
    const [ticks] = await texts(page, "var");
    await page.waitForFunction((ticks) => document.querySelector("var").textContent > Number(ticks) + 2, {}, ticks);
    assert.match(await failure(page), /refused/);
    await click("toggle");
    await shows(page, ".rpcc-failure", []);
    const stopped = await texts(page, "var");
    await settled(page);
    await shows(page, "var", stopped);
  });

  await check("a lazy view is computed again only for another argument", async () => {
    await click("toggle");
    await page.waitForFunction(() => document.querySelector("var").textContent > 3);
    await click("toggle", "renders");
    await logs("3");
    await shows(page, "i", ["inner True", "fixed True"]);
  });

  await check("events are read as records", async () => {
    await page.keyboard.type("jk");
    await click("inner", "stop", "box", "box", "prevented");
    await logs("kFalse outer/inner/None stopped True False prevented");
    await at(page, "[]");
    await click("wrong");
    assert.match(await failure(page), /cannot read the event click: at \$\.type: expected a number/);
  });

  await check("the keydown of an autofill, which has no key, is no failure", async () => {
    await page.$eval("#box", (field) => field.dispatchEvent(new Event("keydown", { bubbles: true })));
    await settled(page);
    await shows(page, ".rpcc-failure", []);
  });

  await check("files arrive with their bytes", async () => {
    const files = [join(folder, "é.txt"), join(folder, "empty.png")];
    writeFileSync(files[0], Uint8Array.of(0, 255, 10));
    writeFileSync(files[1], "");
    await (await page.$("#files")).uploadFile(...files);
    await logs('[("é.txt", "text/plain", [0, 255, 10]), ("empty.png", "image/png", [])]');
  });

  await check("storage outlives the page, holds a seal, and goes by type", async () => {
    await click("keep");
    await logs("keep");
    await page.reload();
    await (await page.waitForSelector("#recall")).click();
    await logs('(Some 1, None, None, Some "Ada")');
    await page.evaluate(() => {
      for (const key of Object.keys(localStorage)) localStorage[key] = localStorage[key].slice(0, -1);
    });
    await click("recall");
    await logs('(Some 1, None, None, Some "Ada") (None, None, None, None)');
    await click("fill");
    assert.match(await failure(page), /storage is full/);
  });

  await check("the program sets the head and the focus", async () => {
    await click("head", "focus");
    await page.waitForSelector("#late:focus");
    const head = await page.evaluate(() => [
      document.title,
      document.documentElement.lang,
      ...[...document.querySelectorAll("[rel=icon], [name=description], [property='og:title']")].map(
        (each) => each.href ?? each.content,
      ),
    ]);
    assert.deepEqual(head, ["<Title>", "fr", "data:,icon", '"second"', "Shared"]);
  });

  await check("the program moves through the history, but not to a script or another site", async () => {
    await click("push");
    await at(page, '["pushed"]', '[("a", "b c")]');
    await click("push", "replace");
    await at(page, '["pushed"]', '[("r", "1")]');
    await click("back");
    await at(page, "[]");
    await click("away");
    assert.match(await failure(page), /Browser.push cannot go to/);
    await click("script");
    await page.waitForFunction(() => /Browser.load cannot/.test(document.querySelector(".rpcc-failure")?.textContent));
  });

  await check("links, Back and Forward load nothing, and scroll as a load would", () => browse(page, root));

  await check("a link goes to a fragment that arrives later, and a reload keeps the place", async () => {
    await click("section");
    await at(page, '["other"]', "[]", 'Some "far"');
    await page.waitForSelector("#far:focus");
    await scrolled(page, true);
    await page.evaluate("scrollTo(0, 777)");
    await page.reload();
    await page.waitForFunction("scrollY === 777");
  });

  await check("the program goes to a fragment of the same page", async () => {
    await click("jump");
    await at(page, "[]", "[]", 'Some "far"');
    await scrolled(page, true);
  });

  await check("an external link loads, and so does an address with broken encoding", async () => {
    await page.evaluate("globalThis.isSameDocument = true");
    await Promise.all([page.waitForNavigation(), click("external")]);
    await at(page, '["external"]');
    assert.equal(await page.evaluate("globalThis.isSameDocument"), undefined);
    await page.goto(`${root}/100%/x`);
    await at(page, '["100%", "x"]');
  });

  await check("all that works under a prefix behind nginx", async () => {
    const proxy = await startNginx(context, server.address);
    await browse(page, `${proxy}/plain/app/`);
    await browse(page, `${proxy}/named/`);
    // nginx decodes the `%2F`, so the server needs to be told the prefix.
    await page.reload();
    await at(page, '["tags", "a/b"]', '[("q", "é")]');
  });
});
