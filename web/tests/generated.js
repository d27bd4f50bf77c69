// After any sequence of views and of acts by users and by other scripts, the DOM equals a fresh rendering of the last
// view. `RPCC_WEB_VIEWS` sets how many views are tried.

import assert from "node:assert/strict";
import { test } from "node:test";
import { open } from "./browser.js";

/** Runs in the page. It gives the first difference, or else what it has tried. */
async function explore(seed, steps) {
  const below = (bound) => {
    seed = (seed * 48271) % 2147483647;
    return seed % bound;
  };
  const pick = (items) => items[below(items.length)];
  const some = (most, make) => Array.from({ length: below(most + 1) }, make);
  const node = (tag, attrs = [], children = [], text = "") => ({ tag, attrs, children, text });
  const word = () => pick(["", "a", "b", "ab", "c d"]);
  const flag = () => pick(["", "on"]);
  let groups = 0;

  const anyAttr = () =>
    pick([
      ["attribute", pick(["class", "class", "title", "TITLE", "data-x"]), word()],
      ["attribute", "data-key", String(below(5))],
      ["attribute", "style", pick(["color: red;", "top: 0px;"])],
      ["attribute", "href", pick(["#a", "#b", "javascript:1"])],
      ["property", "lang", word()],
      ["property", "hidden", below(4) ? "" : "on"],
      ["event", pick(["click", "input", "change"]), ""],
    ]);
  const control = (tag, attrs, children) => node(tag, [...attrs, ...some(2, anyAttr)], children);
  const typed = (type) => ["attribute", "type", type];
  const radios = () => {
    const [group, chosen] = [`g${groups++ % 1000}`, below(3)];
    const radio = (index) => [
      typed("radio"),
      ["attribute", "name", group],
      ["property", "checked", index === chosen ? "on" : ""],
    ];
    return node(
      "p",
      [],
      [0, 1].map((index) => control("input", radio(index))),
    );
  };
  const option = () => node("option", [["property", "value", word()]], [node("", [], [], word())]);
  const anyNode = (depth) =>
    pick([
      () => node("", [], [], word()),
      () => node("", [], [], word()),
      () => control(pick(["input", "textarea"]), [["property", "value", word()]]),
      () => control("input", [typed("checkbox"), ["property", "checked", flag()], ["property", "disabled", flag()]]),
      () => control("select", [["property", "value", word()]], some(3, option)),
      radios,
      ...Array(depth * 3).fill(() => anyElement(depth - 1)),
    ])();
  const CONTAINERS = ["div", "div", "span", "section", "form"];
  const anyElement = (depth) => ({
    ...node(
      pick(CONTAINERS),
      some(3, anyAttr),
      some(5, () => anyNode(depth)),
    ),
    isLazy: below(4) === 0,
  });

  /** A view that differs a little, as the next of a real page does. */
  function mutated(view, depth) {
    if (!CONTAINERS.includes(view.tag)) return below(5) ? view : anyNode(0);
    const children = view.children.map((child) => (below(2) ? mutated(child, Math.max(depth - 1, 0)) : child));
    const at = () => below(children.length + 1);
    pick([
      () => children.length < 7 && children.splice(at(), 0, anyNode(depth)),
      () => children.splice(at(), 1),
      () => children.splice(at(), 0, ...children.splice(at(), 1)),
      () => children.reverse(),
      () => {},
    ])();
    return { ...view, children, attrs: below(4) ? view.attrs : some(3, anyAttr) };
  }

  function encoded({ isLazy, ...view }) {
    const plain = { ...view, children: view.children.map(encoded) };
    return isLazy ? node("lazy", [], [], JSON.stringify(plain)) : plain;
  }

  /** The oracle, which shares no code with the runtime. */
  function fresh({ tag, attrs, children, text }) {
    if (!tag) return new Text(text);
    const element = document.createElement(tag);
    const classes = attrs.filter(([, name]) => name === "class").map(([, , value]) => value);
    for (const [kind, name, value] of attrs) {
      if (kind !== "attribute" || value.startsWith("javascript:")) continue;
      if (name === "style") element.style = value;
      else element.setAttribute(name, name === "class" ? classes.filter(Boolean).join(" ") : value);
    }
    element.append(...children.map(fresh));
    for (const [kind, name, value] of attrs) if (kind === "property") element[name] = value;
    return element;
  }

  /** A translator's `font` counts as its text, and another script's `img` as nothing. */
  function written(node) {
    if (node instanceof Text) return node.data;
    const inner = [...node.childNodes].map(written).join("");
    if (node.matches("font, img")) return inner;
    const attributes = [...node.attributes].map(({ name, value }) => ` ${name}="${value}"`).sort();
    return `<${node.localName}${attributes.join("")} ${node.value} ${node.checked}>${inner}</>`;
  }

  const root = document.querySelector("body > div");
  const all = (selector) => [...root.querySelectorAll(selector)];
  const holders = () => all(CONTAINERS.join());
  const added = new Map();
  const acts = {
    click: () => pick(all("input[type]"))?.click(),
    type: () => {
      const field = pick(all("input:not([type]), textarea"));
      field?.focus();
      if (field && document.activeElement === field) document.execCommand("insertText", false, "x");
      if (below(2)) field?.dispatchEvent(new Event("change", { bubbles: true }));
      else typing = field;
    },
    choose: () => {
      const select = pick(all("select"));
      if (select)
        Object.assign(select, { selectedIndex: below(3) }).dispatchEvent(new Event("change", { bubbles: true }));
    },
    reset: () => pick(all("form"))?.reset(),
    normalize: () => pick(holders())?.normalize(),
    translate: () => {
      for (const text of [...(pick(holders())?.childNodes ?? [])].filter((node) => node.data)) {
        text.replaceWith(Object.assign(document.createElement("font"), { textContent: text.data }));
      }
    },
    split: () => pick([...(pick(holders())?.childNodes ?? [])].filter((node) => node.data?.length > 1))?.splitText(1),
    add: () => {
      const holder = pick(holders());
      if (holder) added.set(holder.insertBefore(new Image(), pick([...holder.childNodes, null])), holder);
    },
  };

  let [view, typing, count, size] = [anyElement(2), undefined, Number(root.title), 0];
  const show = () =>
    new Promise((resolve) => {
      const wanted = String(++count);
      const observer = new MutationObserver(() => root.title === wanted && resolve(observer.disconnect()));
      observer.observe(root, { attributes: true });
      dispatchEvent(new CustomEvent("view", { detail: JSON.stringify(encoded(view)) }));
    });
  for (let step = 0; step < steps; step++) {
    const before = root.innerHTML;
    const done = some(3, () => pick(Object.keys(acts)));
    for (const act of done) {
      acts[act]();
      // An edit is the user's own until it is finished.
      typing?.dispatchEvent(new Event("change", { bubbles: true }));
      typing = undefined;
    }
    view = below(25) ? mutated(view, 2) : anyElement(2);
    await show();
    await new Promise((resolve) => setTimeout(resolve));
    const [actual, expected] = [[...root.childNodes].map(written).join(""), written(fresh(view))];
    const lost = [...added].some(([image, holder]) => holder.isConnected && image.parentNode !== holder);
    const banner = document.querySelector(".rpcc-failure")?.textContent;
    if (actual !== expected || lost || banner) return { step, done, before, actual, expected, lost, banner };
    size += all("*").length;
  }
  return { size };
}

test("the DOM equals a fresh rendering of the last view", async (context) => {
  const { page } = await open(context, "pages/generated.rl");
  await page.waitForSelector("div");
  const steps = 200;
  for (let seed = 1; seed * steps <= Number(process.env.RPCC_WEB_VIEWS ?? 800); seed++) {
    const { size, ...difference } = await page.evaluate(explore, seed * 7919, steps);
    assert.deepEqual(difference, {}, `seed ${seed}: ${JSON.stringify(difference, null, 2)}`);
    assert.ok(size > 5 * steps, `the views had only ${size} elements`);
  }
});
