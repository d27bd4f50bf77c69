// The ways in which a virtual DOM is known to go wrong. Each page in `pages/faults/` says what to do and what is right.

import assert from "node:assert/strict";
import { test } from "node:test";
import { failure, open, settled, shows } from "./browser.js";

const fault = (name, check) =>
  test(name, async (context) => {
    const { page } = await open(context, `pages/faults/${name}.rl`);
    await page.waitForSelector("body > *");
    await check(page);
  });

const property = (page, selector, name) =>
  page.$$eval(selector, (nodes, name) => nodes.map((node) => node[name]), name);

/** Counts the nodes that are put in the page from here on, be they new or moved. */
const countInsertions = (page) =>
  page.evaluate(() => {
    globalThis.inserted = 0;
    const count = (changes) => {
      for (const { addedNodes } of changes) inserted += addedNodes.length;
    };
    new MutationObserver(count).observe(document.body, { subtree: true, childList: true });
  });

fault("control_without_handler", async (page) => {
  await page.click("input");
  await settled(page);
  assert.deepEqual(await property(page, "input", "checked"), [false]);
});

fault("double_click", async (page) => {
  await page.click("button", { count: 2 });
  await shows(page, "p", ["1"]);
  // A second post would have started by now, and would take as long as the first.
  await page.evaluate(() => new Promise((resolve) => setTimeout(resolve, 500)));
  await shows(page, "p", ["1"]);
});

fault("escape_removes_field", async (page) => {
  await page.keyboard.press("Escape");
  await settled(page);
  await shows(page, "p", ["cancelled"]);
});

fault("id_body", async (page) => {
  await page.click("label");
  assert.equal(await page.evaluate(() => document.activeElement.localName), "textarea");
});

fault("notice_above_list", async (page) => {
  await page.$eval("ul", (list) => list.scrollTo(0, 500));
  await countInsertions(page);
  await page.click("button");
  await shows(page, "p", ["Saved"]);
  assert.deepEqual([await property(page, "ul", "scrollTop"), await page.evaluate("inserted")], [[500], 1]);
});

fault("notice_changes_sides", async (page) => {
  await page.$eval("[style]", (list) => list.scrollTo(0, 500));
  await settled(page);
  await page.click("button");
  await shows(page, "section > div:first-child", ["Saved"]);
  assert.deepEqual(await property(page, "[style]", "scrollTop"), [500]);
});

fault("first_fragment", async (page) => {
  const address = `${page.url()}#far`;
  await page.goto("about:blank");
  await page.goto(address);
  await page.waitForFunction("scrollY > 2000");
});

fault("radio_renamed", async (page) => {
  await page.click("button");
  await page.waitForSelector("[name=question2]");
  assert.deepEqual(await property(page, "input", "checked"), [true, false]);
});

fault("rotate_rows", async (page) => {
  await countInsertions(page);
  await page.click("button");
  await shows(page, "li:first-child, li:last-child", ["1", "0"]);
  assert.equal(await page.evaluate("inserted"), 1);
});

fault("stored_link", async (page) => {
  assert.equal(await page.$eval("body", (body) => body.innerHTML.trim()), "<p><a>link</a></p>");
});

fault("translated_text", async (page) => {
  await page.$eval("p", (p) => {
    p.firstChild.replaceWith(Object.assign(document.createElement("font"), { textContent: "1 Artikel" }));
  });
  await page.click("button");
  await shows(page, "p", ["2 items"]);
});

fault("two_classes", async (page) => {
  assert.deepEqual(await property(page, "p", "className"), ["card chosen"]);
});

fault("typing_during_call", async (page) => {
  await page.click("button");
  await page.type("#a", "x");
  await page.type("#b", "y");
  await shows(page, "p", ["x,y"]);
  assert.deepEqual(await property(page, "input", "value"), ["x", "y"]);
});

test("variants", async (context) => {
  const { page, root } = await open(context, "pages/scenes.rl");
  const check = (scene, name, body) =>
    context.test(name, async () => {
      await page.goto(root + scene);
      await page.waitForSelector("#next");
      await body();
    });
  /** Does not move the focus, and comes after all that waits. */
  const next = async (step) => {
    await page.$eval("#next", (button) => button.click());
    await shows(page, "#next", [String(step)]);
  };

  for (const scene of ["removed", "submit", "spinner"]) {
    await check(scene, `a double click counts once: ${scene}`, async () => {
      await page.click("#once", { count: 2 });
      await next(2);
      await shows(page, "output", ["slow"]);
    });
  }

  await check("busy", "a button that its own click disables still submits its form", async () => {
    await page.click("#once");
    await shows(page, "output", ["sent"]);
  });

  await check("unkeyed", "a click that waits stays with its row, though a row above goes", async () => {
    await page.$$eval(".a, .c", (buttons) => buttons.map((button) => button.click()));
    await shows(page, "output", ["slow c"]);
  });

  await check("enter", "Enter saves once where the field then goes", async () => {
    await page.keyboard.type("a\n");
    await next(2);
    await shows(page, "output", ["enter"]);
  });

  for (const scene of ["hidden", "disabled"]) {
    await check(scene, `no blur comes from a field that the view has made ${scene}`, async () => {
      await page.keyboard.press("Enter");
      await settled(page);
      await next(2);
      await shows(page, "output", ["enter"]);
    });
  }

  for (const hasMoveBefore of [true, false]) {
    await check("rows", `the fewest rows move, with focus and scroll; moveBefore: ${hasMoveBefore}`, async () => {
      if (!hasMoveBefore) await page.evaluate(() => delete Element.prototype.moveBefore);
      await page.type("#row0", "kept");
      await page.$eval(".scroller", (list) => list.scrollTo(0, 100));
      await page.$eval("ul", (list) => {
        for (const at of [null, list.children[2], list.firstChild]) list.insertBefore(document.createElement("hr"), at);
      });
      await settled(page);
      await countInsertions(page);
      for (const [step, total] of [1, 2, 5].entries()) {
        await next(step + 1);
        assert.equal(await page.evaluate("inserted"), total);
        assert.deepEqual(await property(page, "input:focus", "value"), ["kept"]);
        assert.deepEqual(await property(page, ".scroller", "scrollTop"), [100]);
      }
      assert.deepEqual(await property(page, "ul > :last-child", "localName"), ["hr"]);
      await next(4);
      assert.deepEqual(await property(page, "ul > *", "localName"), ["hr", "hr", "hr"]);
    });
  }

  await check("notice", "a list keeps its scroll among siblings of its own tag", async () => {
    await page.$eval(".scroller", (list) => list.scrollTo(0, 100));
    for (const step of [1, 2]) {
      await next(step);
      assert.deepEqual(await property(page, ".scroller", "scrollTop"), [100]);
    }
  });

  for (const scene of ["hint", "growing"]) {
    await check(scene, `a field keeps the focus as its like appears beside it: ${scene}`, async () => {
      await page.type("input", "a");
      await page.waitForSelector("section > :nth-child(2)");
      await page.keyboard.type("b");
      await settled(page);
      assert.deepEqual(await property(page, "input:focus", "value"), ["ab"]);
    });
  }

  const disturbances = {
    normalize: (p) => p.normalize(),
    "a translator": (p) => {
      for (const node of [...p.childNodes].filter((node) => node.data)) {
        node.before(Object.assign(document.createElement("font"), { textContent: "Wort" }));
        node.remove();
      }
    },
    "a highlighter": (p) => {
      const range = new Range();
      range.setStart(p.firstChild, 1);
      range.setEnd(p.firstChild, 3);
      range.surroundContents(document.createElement("mark"));
    },
    "a replacer": (p) => p.childNodes[1].replaceWith("zero"),
    "an editor": (p) => Object.assign(p.lastChild, { data: "zero" }),
  };
  for (const [name, disturb] of Object.entries(disturbances)) {
    await check("texts", `texts are right after ${name}, and another's node stays`, async () => {
      await page.$eval("b", (b) => b.before(Object.assign(document.createElement("ins"), { textContent: "*" })));
      await page.$eval("p", disturb);
      await next(1);
      await shows(page, "p", ["Total: 1 items*!1"]);
    });
  }

  await check("texts", "texts are right after a script has rewritten the markup around them", async () => {
    await page.$eval("section", (section) => Object.assign(section, { innerHTML: section.innerHTML }));
    await next(1);
    await shows(page, "p", ["Total: 1 items!1"]);
  });

  await check("radios", "a user's choice does not follow a button into another group", async () => {
    await page.click("input:nth-child(1)");
    await next(1);
    assert.deepEqual(await property(page, "input", "checked"), [false, false, false]);
  });

  await check("controls", "controls are put back, but not in the middle of an edit", async () => {
    await page.type("#fixed", "x");
    await page.select("select", "c");
    await page.click("#off");
    await page.type("#later", "ab");
    await next(1);
    const state = () => page.$$eval("input, select", (all) => all.map((each) => each.checked || each.value));
    assert.deepEqual(await state(), ["fixed", "ab", "b", true, "on"]);
    await page.click("#reset");
    await settled(page);
    assert.deepEqual(await state(), ["fixed", "AB", "b", true, "on"]);
  });

  await check("links", "a link that becomes a script loses its address", async () => {
    await next(1);
    assert.deepEqual(await property(page, "a", "outerHTML"), ['<a class="x y"></a>']);
  });

  await check("deep", "a view that nests too deeply is a failure", async () => {
    await page.click("#next");
    assert.match(await failure(page), /at most 1500 elements/);
  });
});
