// Reads a value of type `Html` as a tree of plain objects, and refuses whatever could run users' text as code.
// The standard module `Html` refuses the same things in `render`.

import { Failure, fromList } from "./values.js";

/** @import { Value } from "./values.js" */

/**
 * @typedef {object} View
 * @property {string} tag Empty for text.
 * @property {string} text
 * @property {Map<string, string>} attributes
 * @property {Map<string, string>} properties
 * @property {Binding[]} bindings
 * @property {View[]} children
 */

/**
 * A message for an event, perhaps of one key only; or a function from the target's value to a message.
 * @typedef {{ event: string, key?: number, message?: Value, toMessage?: Value }} Binding
 */

const HTML_TAG = { element: 0, text: 1 };

const ATTR_TAG = { property: 0, attribute: 1, eventBind: 2, keyBind: 3, valueBind: 4 };

const NAME = /^[a-z][a-z0-9:_-]*$/i;

const REFUSED_ELEMENTS = ["script", "object", "embed", "base"];

const REFUSED_NAMES = ["innerhtml", "outerhtml", "outertext", "srcdoc", "protocol"];

/** The last four are those through which an SVG animation can set a link. */
const URL_NAMES = ["href", "xlink:href", "src", "action", "formaction", "from", "to", "by", "values"];

/** @param {string} name */
function checkName(name) {
  if (!NAME.test(name)) throw new Failure(`${JSON.stringify(name)} is not a name in HTML`);
  return name.toLowerCase();
}

/**
 * @param {string} name
 * @param {string} value
 */
function checkSetting(name, value) {
  const lower = checkName(name);
  if (lower.startsWith("on") || REFUSED_NAMES.includes(lower)) {
    throw new Failure(`a page may not set ${name}, which could run text as code`);
  }
  if (!URL_NAMES.includes(lower)) return;
  // A browser passes over spaces and control characters in a scheme.
  const squeezed = value.replace(/[^!-\uffff]/g, "").toLowerCase();
  const urls = lower === "values" ? squeezed.split(";") : [squeezed];
  if (urls.some((url) => url.startsWith("javascript:"))) {
    throw new Failure(`a page may not set ${name} to a javascript: URL`);
  }
}

/**
 * @param {Value} html
 * @returns {View}
 */
export function readView(html) {
  /** @type {View} */
  const view = { tag: "", text: "", attributes: new Map(), properties: new Map(), bindings: [], children: [] };
  if (html.t === HTML_TAG.text) return { ...view, text: html.a };
  // In SVG, what stands before a colon is only a prefix.
  const localName = checkName(html.a).replace(/^.*:/, "");
  if (REFUSED_ELEMENTS.includes(localName)) throw new Failure(`a page may not have the element ${html.a}`);
  for (const { t: tag, a: first, b: second } of fromList(html.b)) {
    if (tag === ATTR_TAG.eventBind) {
      view.bindings.push({ event: first, message: second });
    } else if (tag === ATTR_TAG.keyBind) {
      view.bindings.push({ event: "keydown", key: first, message: second });
    } else if (tag === ATTR_TAG.valueBind) {
      view.bindings.push({ event: first, toMessage: second });
    } else {
      checkSetting(first, second);
      (tag === ATTR_TAG.property ? view.properties : view.attributes).set(first, second);
    }
  }
  return { ...view, tag: html.a, children: fromList(html.c).map(readView) };
}
