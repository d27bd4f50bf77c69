// Reads values of type `Html`, and holds them to the rules that module `Html` has against running text as code.

import { apply, runNow } from "../machine.js";
import { Failure } from "../values.js";

/** @import { Value } from "../values.js" */

/**
 * A node, with the view that it shows.
 * @typedef {object} Mounted
 * @property {Value} html
 * @property {string} identity
 * @property {Element | Text} node
 * @property {Element} element The node, for reading its members: see `unmasked`.
 * @property {string} namespace That of its children.
 * @property {Mounted[]} children
 */

/** The tag of `Txt text`. The other constructor is `Element tag attrs children`. */
export const TXT = 1;

// The tags of `Attr`, where `EventBind` is the first that is about an event.

export const PROPERTY = 0;

export const ATTRIBUTE = 1;

export const KEY_BIND = 3;

export const VALUE_BIND = 4;

/** The property under which an element has its `Mounted`. */
export const MOUNTED = Symbol();

/** The patch recurses, and so does a browser's layout. */
const MAX_VIEW_DEPTH = 1500;

/** `Html.rules`. @type {Value} */
let markupRules;

/** @type {Set<string>} */
const allowedTags = new Set();

/** For each name that has been allowed, whether it holds a URL. @type {Map<string, boolean>} */
export const allowedNames = new Map();

/** @param {Value} rules */
export function useRules(rules) {
  markupRules = rules;
}

/** @type {(rule: Value, ...args: string[]) => boolean} */
const askRule = (rule, ...args) => runNow((room) => apply(room, rule, args)) === 1;

/** @type {(name: string, value: string) => boolean} */
export const isScriptUrl = (name, value) => askRule(markupRules.c, name, value);

/**
 * Fails on a tag or a name that the rules refuse, before any of the view is in the page.
 * @param {Value} html
 * @param {Value} [checked] What stood in its place.
 */
export function checkView(html, checked, depth = 0) {
  if (html === checked || html.t === TXT) return;
  if (depth >= MAX_VIEW_DEPTH) throw new Failure(`a view may nest at most ${MAX_VIEW_DEPTH} elements`);
  if (!allowedTags.has(html.a)) {
    askRule(markupRules.a, html.a);
    allowedTags.add(html.a);
  }
  for (let attrs = html.b; attrs !== 0; attrs = attrs.b) {
    const { t: tag, a: name } = attrs.a;
    if (tag <= ATTRIBUTE && !allowedNames.has(name)) allowedNames.set(name, askRule(markupRules.b, name));
  }
  let others = checked?.c ?? 0;
  for (let children = html.c; children !== 0; children = children.b) {
    checkView(children.a, others === 0 ? undefined : others.a, depth + 1);
    if (others !== 0) others = others.b;
  }
}

/**
 * What a node shares with every view that it may show: its tag, its `type`, and its key or id. A text's is empty,
 * and one with a key starts with `#`.
 * @param {Value} html
 * @returns {string}
 */
export function viewIdentity(html) {
  if (html.t === TXT) return "";
  let type = "";
  let key;
  for (let attrs = html.b; attrs !== 0; attrs = attrs.b) {
    const { t: tag, a: name, b: value } = attrs.a;
    if (tag !== ATTRIBUTE) continue;
    if (name === "type") type = ` ${value}`;
    else if (name === "data-key") key = value;
    else if (name === "id") key ??= value;
  }
  return key ? `#${html.a}${type} ${key}` : html.a + type;
}
