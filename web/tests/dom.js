// What the runtime assumes about the DOM, against Chromium's.

import assert from "node:assert/strict";
import { test } from "node:test";
import { failure, open, shows } from "./browser.js";

test("controls", async (context) => {
  const { page } = await open(context, "pages/controls.rl");
  const check = (name, body) =>
    context.test(name, async () => {
      await page.reload();
      await page.waitForSelector("output");
      await body();
    });
  const valueAndCaret = () => page.$eval("#shout", (input) => [input.value, input.selectionStart]);

  await check("the caret stays where the model changes or refuses what is typed", async () => {
    await page.type("#shout", "AD");
    await page.keyboard.press("ArrowLeft");
    for (const [keys, model] of [
      ["b", "ABD"],
      ["1c", "ABCD"],
    ]) {
      await page.keyboard.type(keys);
      await shows(page, "output", [`shout=${model}`]);
    }
    assert.deepEqual(await valueAndCaret(), ["ABCD", 3]);
  });

  await check("an input method composes undisturbed, and its Enter is no message", async () => {
    const session = await page.createCDPSession();
    await page.focus("#shout");
    for (const text of ["k", "ka"]) {
      await session.send("Input.imeSetComposition", { text, selectionStart: text.length, selectionEnd: text.length });
      await shows(page, "output", [`shout=${text.toUpperCase()}`]);
    }
    await session.send("Input.dispatchKeyEvent", { type: "rawKeyDown", key: "Enter", windowsVirtualKeyCode: 13 });
    await session.send("Input.insertText", { text: "かa" });
    await shows(page, "output", ["shout=かA"]);
    assert.deepEqual(await valueAndCaret(), ["かA", 2]);
    await page.keyboard.press("Enter");
    await shows(page, "output", ["entered=on shout=かA"]);
  });

  await check("a checkbox reports its change though its click is a message too", async () => {
    await page.click("#box");
    await shows(page, "output", ["box=on row=on"]);
    assert.equal(await page.$eval("#box", (box) => box.checked), true);
  });

  await check("a select reports its change though its form listens for input", async () => {
    await page.focus("#size");
    await page.keyboard.press("ArrowDown");
    await shows(page, "output", ["edited=yes size=s"]);
  });

  await check("an event does not bubble to a binding that its own message has made", async () => {
    await page.click("#menu");
    await page.type("#shout", "A");
    await shows(page, "output", ["menu=open shout=A"]);
  });

  await check("a choice made during an update is not taken for typing ahead", async () => {
    await page.evaluate(() => {
      document.querySelector("#slow").click();
      Object.assign(document.querySelector("#count"), { value: "1" }).dispatchEvent(new Event("change"));
    });
    await shows(page, "output", ["count=1"]);
  });

  await check("a control's kind and bounds are set before its value and its options", async () => {
    assert.equal(await page.$eval("#range", (range) => range.value), "150");
    assert.equal(await page.$eval("#many", (select) => select.selectedOptions.length), 2);
  });
});

test("elements", async (context) => {
  const { page } = await open(context, "pages/elements.rl");
  const check = (name, body) =>
    context.test(name, async () => {
      await page.reload();
      await page.waitForSelector("#scene");
      await body();
    });
  const stage = (line) =>
    page.$eval("#scene", (input, value) => Object.assign(input, { value }).dispatchEvent(new Event("input")), line);

  await check("no name hides a member of its form or of the document", async () => {
    const members = await page.evaluate(() => {
      const names = [];
      for (const object of [document.createElement("form"), document]) for (const name in object) names.push(name);
      // The test itself needs these.
      return names.filter((name) => !/^(querySelector|querySelectorAll|nodeType)$/.test(name));
    });
    await stage(`names ${members.join(" ")}`);
    await shows(page, "p, .rpcc-failure", ["named"]);
    await stage(`names ${members.join(" ")} one more`);
    await page.waitForSelector("#named [name=more]");
    await stage("svg script");
    assert.match(await failure(page), /element script/);
    await stage("gone");
    await shows(page, "form, p, .rpcc-failure", ["gone"]);
  });

  await check("SVG, its links and MathML have their namespaces", async () => {
    await stage("namespaces");
    await shows(page, "p", ["inside"]);
    const kinds = await page.$$eval("rect, p, mi", (nodes) => nodes.map((node) => node.constructor.name));
    assert.deepEqual(kinds, ["SVGRectElement", "HTMLParagraphElement", "MathMLElement"]);
    assert.equal(await page.$eval("use", (use) => use.getBBox().width), 7);
  });

  await check("a prefix does not hide a script", async () => {
    await stage("svg x:script");
    assert.match(await failure(page), /element x:script/);
  });

  await check("the page goes on after a tag that the DOM refuses", async () => {
    await stage("svg xml:g");
    assert.match(await failure(page), /NamespaceError/);
    await stage("alive");
    await shows(page, "p, .rpcc-failure", ["alive"]);
  });

  await check("a link is left out if the browser would take it for a script", async () => {
    const urls = ["\u0001JAVA\tscript:a", "/?q=a;javascript:b", "javascript\t:a", "\u00a0javascript:a", "javaſcript:a"];
    for (const url of urls) {
      await stage(`link ${url}`);
      const isScript = await page.evaluate((url) => new URL(url, location.href).protocol === "javascript:", url);
      await shows(page, "a, .rpcc-failure", [url]);
      assert.equal(await page.$eval("a", (link) => link.getAttribute("href")), isScript ? null : url);
    }
    await stage("animate /;javascript:a");
    assert.equal(await (await page.waitForSelector("set")).evaluate((node) => node.outerHTML), "<set></set>");
  });

  await check("a property that goes leaves nothing behind", async () => {
    await stage("properties");
    await shows(page, "p", ["property"]);
    await stage("bare");
    await shows(page, "p, .rpcc-failure", ["child"]);
    const left = await page.$eval("section", (section) => [section.innerHTML, section.querySelector("input").value]);
    assert.deepEqual(left, ["<a></a><input><p>child</p>", ""]);
  });

  await check("the policy lets a style through, however its name is written", async () => {
    await stage("style");
    await shows(page, "p", ["styled"]);
    assert.equal(await page.$eval("p", (node) => getComputedStyle(node).color), "rgb(1, 2, 3)");
  });
});
