// What a program may set outside its view: the title, the language, the icon, meta tags and the focus.

import { unmasked } from "./dom.js";
import { withPrefix } from "./settings.js";
import { afterTurn, turns } from "./turns.js";

/**
 * @param {string} what `title`, `language`, `icon`, `focus`, or `meta` with a space and a name.
 * @param {string} value
 */
export function browserDocument(what, value) {
  if (!globalThis.document) return 0;
  const page = unmasked(document);
  if (what === "title") Reflect.set(Document.prototype, "title", value, document);
  else if (what === "language") page.documentElement.lang = value;
  else if (what === "icon") inHead("link", "rel", "icon").setAttribute("href", withPrefix(value));
  else if (what === "focus") focusSoon(value);
  else {
    const name = what.slice("meta ".length);
    // Open Graph has an attribute of its own for the name.
    inHead("meta", name.startsWith("og:") ? "property" : "name", name).setAttribute("content", value);
  }
  return 0;
}

/**
 * The element of the head that has this attribute, which is made if need be.
 * @param {string} tag
 * @param {string} attribute
 * @param {string} value
 */
function inHead(tag, attribute, value) {
  const page = unmasked(document);
  const found = [...page.head.querySelectorAll(tag)].find((element) => element.getAttribute(attribute) === value);
  const element = found ?? page.head.appendChild(page.createElement(tag));
  element.setAttribute(attribute, value);
  return element;
}

/**
 * During a turn it waits for the view, which may be about to make the element.
 * @param {string} name An id or a selector.
 */
function focusSoon(name) {
  const focus = () => {
    afterTurn.delete(focus);
    const element = unmasked(document).getElementById(name) ?? firstMatch(name);
    if (element instanceof HTMLElement || element instanceof SVGElement) unmasked(element).focus();
  };
  if (turns.length > 0) afterTurn.add(focus);
  else focus();
}

/** @param {string} selector */
function firstMatch(selector) {
  try {
    return unmasked(document).querySelector(selector);
  } catch {
    // An id that no element has need not be a selector.
    return null;
  }
}
