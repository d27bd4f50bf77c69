// An element's attributes, properties and bindings.

import { SITE_PATH } from "../site.js";
import { controlled, LIVE_PROPERTIES, setLive } from "./controls.js";
import { NAMESPACE, removeProperty, setAttribute, setProperty, tolerate } from "./dom.js";
import { bindingName, listenFor } from "./events.js";
import { ATTRIBUTE, allowedNames, isScriptUrl, PROPERTY } from "./html.js";

/** @import { Value } from "../values.js" */
/** @import { Mounted } from "./html.js" */

/** Each attribute by its name, and each property by its name after a dot. @typedef {Map<string, string>} Settings */

/** These decide which values and selections a control can have, so they are set before its options and its value. */
const EARLY_PROPERTIES = [".type", ".multiple", ".min", ".max", ".step"];

/** @type {Settings} */
export const NO_SETTINGS = new Map();

/** What goes before a URL that starts with one `/`. */
let linkPrefix = "";

/** Makes `/` in a view mean the root of the site, wherever a proxy has put that. */
export function prefixLinks() {
  linkPrefix = SITE_PATH.slice(0, -1);
}

/** @type {(url: string) => string} */
export const withPrefix = (url) => (linkPrefix && /^\/(?![/\\])/.test(url) ? linkPrefix + url : url);

/**
 * Whether two lists of `Attr` would do the same to an element. A message does not count, since an event looks it up.
 * @param {Value} old
 * @param {Value} attrs
 */
export function haveSameSettings(old, attrs) {
  for (; old !== attrs; old = old.b, attrs = attrs.b) {
    if (old === 0 || attrs === 0) return false;
    const [before, attr] = [old.a, attrs.a];
    if (before.t !== attr.t || before.a !== attr.a || (attr.t <= ATTRIBUTE && before.b !== attr.b)) return false;
  }
  return true;
}

/**
 * Of two settings with one name the later holds, but classes join. It also listens for the events among them.
 * @param {Value} attrs
 * @param {Mounted} mounted
 */
export function settingsOf(attrs, { element }) {
  /** @type {Settings} */
  const settings = new Map();
  for (let rest = attrs; rest !== 0; rest = rest.b) {
    let { t: tag, a: name, b: value } = rest.a;
    if (tag > ATTRIBUTE) {
      listenFor(bindingName(rest.a));
      continue;
    }
    if (allowedNames.get(name)) {
      if (isScriptUrl(name, value)) continue;
      value = withPrefix(value);
    }
    if (tag === PROPERTY) name = name === "className" ? "class" : `.${name}`;
    else if (name !== name.toLowerCase() && element.namespaceURI === NAMESPACE.html) name = name.toLowerCase();
    const earlier = name === "class" && settings.get(name);
    settings.set(name, earlier && value ? `${earlier} ${value}` : earlier || value);
  }
  return settings;
}

/**
 * Takes away what the view no longer has, and sets its attributes and its early properties.
 * @param {Mounted} mounted
 * @param {Settings} old
 * @param {Settings} settings
 * @returns {Settings} Those that the element still has.
 */
export function setEarly({ node, element }, old, settings) {
  let kept = old;
  for (const [name, value] of old) {
    if (settings.has(name)) continue;
    if (name[0] === ".") {
      controlled.get(/** @type {Element} */ (node))?.delete(name.slice(1));
      tolerate(() => removeProperty(/** @type {Element} */ (node), name.slice(1), value));
    } else if (element.hasAttribute(name)) {
      // Without the question, Chromium leaves an empty `style` behind.
      element.removeAttribute(name);
    }
    // An attribute and a property may stand for the same thing, which has gone with either.
    const twin = (/** @type {string} */ other) => other.replace(".", "").toLowerCase();
    kept = new Map([...kept].filter(([other]) => twin(other) !== twin(name)));
  }
  // A choice belongs to its group. If a button kept it, the group that it joins would lose its own.
  const isRegrouped = old.get("name") !== settings.get("name") && old.get("type") === "radio";
  if (isRegrouped) Reflect.set(node, "checked", false);
  for (const [name, value] of settings) {
    if (kept.get(name) === value) continue;
    if (name[0] !== ".") tolerate(() => setAttribute(/** @type {Element} */ (node), element, name, value));
    else if (EARLY_PROPERTIES.includes(name)) tolerate(() => setProperty(node, name.slice(1), value));
  }
  if (isRegrouped) Reflect.set(node, "checked", Reflect.get(node, "defaultChecked"));
  return kept;
}

/**
 * Sets the other properties. They come after the children, since the value of a `select` names one of those.
 * @param {Mounted} mounted
 * @param {Settings} old
 * @param {Settings} settings
 */
export function setLate({ node, element }, old, settings) {
  for (const [key, value] of settings) {
    if (key[0] !== "." || old.get(key) === value || EARLY_PROPERTIES.includes(key)) continue;
    const name = key.slice(1);
    const isLive = LIVE_PROPERTIES.includes(name) && !(name === "value" && element.localName === "option");
    tolerate(() => (isLive ? setLive : setProperty)(/** @type {Element} */ (node), name, value));
  }
}
