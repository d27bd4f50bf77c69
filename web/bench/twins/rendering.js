/** @typedef {string | { tag: string, attributes: [string, string][], children: Html[] }} Html */

/** @type {Record<string, string>} */
const ENTITIES = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

/** @type {(text: string) => string} */
const escaped = (text) => text.replace(/[&<>"]/g, (mark) => ENTITIES[mark]);

/** @type {(tag: string, attributes: [string, string][], children: Html[]) => Html} */
const element = (tag, attributes, children) => ({ tag, attributes, children });

/** @type {(n: number) => Html} */
const row = (n) =>
  element(
    "tr",
    [["class", n % 2 === 0 ? "even" : "odd"]],
    [
      element("td", [], [String(n)]),
      element("td", [], [element("a", [["href", `/items/${n}`]], ["A plain description of the item"])]),
      element("td", [["title", 'Fish & "chips"']], ["1 < 2 & 3 > 2"]),
    ],
  );

/** @type {(html: Html) => string} */
const render = (html) => {
  if (typeof html === "string") return escaped(html);
  let text = `<${html.tag}`;
  for (const [name, value] of html.attributes) text += ` ${name}="${escaped(value)}"`;
  text += ">";
  for (const child of html.children) text += render(child);
  return `${text}</${html.tag}>`;
};

export function main() {
  let total = 0;
  for (let first = 0; first < 4000; first++) {
    const rows = Array.from({ length: 100 }, (_, n) => row(first + n));
    total += render(element("table", [["id", "items"]], rows)).length;
  }
  return total;
}
