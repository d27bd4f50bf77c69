// Brings the DOM in line with a view. It changes only what differs, so focus, caret and scrolling stay.

import { fromList } from "../values.js";
import { createElement, NAMESPACE, namespaceInside, namespaceOf, unmasked } from "./dom.js";
import { withoutEvents } from "./events.js";
import { ATTRIBUTE, checkView, MOUNTED, TXT, viewIdentity } from "./html.js";
import { matchChildren, unmoved } from "./match.js";
import { isIntact, outermost, repair, repairAll } from "./repair.js";
import { haveSameSettings, NO_SETTINGS, setEarly, setLate, settingsOf } from "./settings.js";

/** @import { Value } from "../values.js" */
/** @import { Mounted } from "./html.js" */

/** @type {Mounted[]} */
const NO_CHILDREN = [];

/** Its only child is the view. @type {Mounted} */
let mountedRoot;

/** The element that has just gained `autofocus`. @type {Element | undefined} */
let toFocus;

/** Whether the patch has changed an element that someone else has taken out of the page. */
let hasLostElement = false;

/** The elements that the user has scrolled, since a move may scroll them back. @type {Set<Element>} */
const scrolled = new Set();

/** @param {Element} root */
export function mountAt(root) {
  mountedRoot = { html: 0, identity: "", node: root, element: root, namespace: NAMESPACE.html, children: [] };
  root.addEventListener("scroll", ({ target }) => scrolled.add(/** @type {Element} */ (target)), true);
}

/** @returns {Value | undefined} */
export function shownView() {
  return mountedRoot?.children[0]?.html;
}

/** @param {Value} html */
export function showView(html) {
  checkView(html, shownView());
  const focused = unmasked(/** @type {HTMLElement} */ (unmasked(document).activeElement ?? mountedRoot.node));
  withoutEvents(() => {
    patchChildren(mountedRoot, { t: 1, a: html, b: 0 });
    if (hasLostElement) repairAll(mountedRoot);
    hasLostElement = false;
    if (focused.isConnected && !focused.matches(":focus, body")) focused.focus({ preventScroll: true });
  });
  for (const element of scrolled) if (!unmasked(element).isConnected) scrolled.delete(element);
  if (toFocus instanceof HTMLElement) unmasked(toFocus).focus();
  toFocus = undefined;
}

/**
 * @param {Mounted} parent
 * @param {Value} html
 * @param {string} identity
 * @returns {Mounted}
 */
function mount(parent, html, identity) {
  const namespace = html.t === TXT ? "" : namespaceOf(html.a, parent.namespace);
  const made = namespace && createElement(namespace, html.a);
  if (!made) {
    // An element that the DOM has refused becomes an empty text, so that the next patch tries again.
    const text = html.t === TXT ? html : { t: TXT, a: "" };
    const node = /** @type {any} */ (new Text(text.a));
    return { html: text, identity: "", node, element: node, namespace: "", children: NO_CHILDREN };
  }
  const element = html.a.length === "form".length || html.a.includes(":") ? unmasked(made) : made;
  /** @type {Mounted} */
  const mounted = { html, identity, node: made, element, namespace: namespaceInside(namespace, html.a), children: [] };
  /** @type {any} */ (made)[MOUNTED] = mounted;
  const settings = html.b === 0 ? undefined : settingsOf(html.b, mounted);
  if (settings) setEarly(mounted, NO_SETTINGS, settings);
  for (let rest = html.c; rest !== 0; rest = rest.b) {
    const child = mount(mounted, rest.a, viewIdentity(rest.a));
    mounted.children.push(child);
    element.appendChild(child.node);
  }
  if (settings) setLate(mounted, NO_SETTINGS, settings);
  if (settings?.has("autofocus")) toFocus = made;
  return mounted;
}

/**
 * @param {Mounted} parent
 * @param {Mounted} mounted
 * @param {Value} html Of the same identity.
 */
function patchNode(parent, mounted, html) {
  const old = mounted.html;
  if (old === html) return;
  if (html.t === TXT) {
    if (old.a !== html.a) {
      hasLostElement ||= !parent.element.isConnected;
      if (!isIntact(parent, mounted)) repair(parent, mounted);
      if (mounted.node.nodeValue !== html.a) mounted.node.nodeValue = html.a;
    }
  } else if (haveSameSettings(old.b, html.b)) {
    patchChildren(mounted, html.c);
  } else {
    hasLostElement ||= !mounted.element.isConnected;
    const [before, settings] = [settingsOf(old.b, mounted), settingsOf(html.b, mounted)];
    if (settings.has("autofocus") && !before.has("autofocus")) toFocus = /** @type {Element} */ (mounted.node);
    const kept = setEarly(mounted, before, settings);
    patchChildren(mounted, html.c);
    setLate(mounted, kept, settings);
  }
  mounted.html = html;
}

/**
 * @param {Mounted} parent
 * @param {Value} views
 */
function patchChildren(parent, views) {
  const { children } = parent;
  let index = 0;
  let rest = views;
  for (; rest !== 0 && index < children.length && keepsPlace(children[index], rest.a); rest = rest.b) index++;
  if (rest !== 0 || index < children.length) {
    rearrange(parent, fromList(views));
  } else {
    for (index = 0, rest = views; rest !== 0; rest = rest.b) patchNode(parent, children[index++], rest.a);
  }
}

/**
 * Whether a node plainly goes on to show the view at its index. Most do, and need no matching.
 * @param {Mounted} mounted
 * @param {Value} html
 */
function keepsPlace({ html: old, identity, element, children }, html) {
  if (old === html) return true;
  if (identity !== viewIdentity(html)) return false;
  if (html.t === TXT || identity[0] === "#") return true;
  // A scrolled list may have changed places with a sibling of its own tag and class, and must not be given that view.
  for (const each of scrolled) if (element.contains(each)) return hasSameOutline(children, fromList(html.c));
  return classOf(old) === classOf(html) || children.length === fromList(html.c).length;
}

/** @type {(children: Mounted[], views: Value[]) => boolean} */
const hasSameOutline = (children, views) =>
  children.length === views.length && children.every(({ html }, index) => viewTag(html) === viewTag(views[index]));

/** @type {(html: Value) => string} */
const viewTag = (html) => (html.t === TXT ? "" : html.a);

/** @param {Value} html */
function classOf(html) {
  let rest = html.b;
  while (rest !== 0 && !(rest.a.t === ATTRIBUTE && rest.a.a === "class")) rest = rest.b;
  return rest === 0 ? "" : rest.a.b;
}

/**
 * @param {Mounted} parent
 * @param {Value[]} views
 */
function rearrange(parent, views) {
  const { element, children: old } = parent;
  hasLostElement ||= !element.isConnected;
  if (!old.every((child) => isIntact(parent, child))) repair(parent);
  const identities = views.map(viewIdentity);
  const sources = matchChildren(old, views, identities);
  const stays = unmoved(sources);
  // What others have added after the children stays after them.
  let end = old.length > 0 ? unmasked(outermost(parent, old[old.length - 1].node)).nextSibling : null;
  if (end && old.some(({ node }) => node === end)) end = null;

  if (!stays.includes(true) && old.length > 1 && element.childNodes.length === old.length) {
    element.replaceChildren();
  } else {
    const kept = new Set(sources);
    for (const [index, child] of old.entries()) if (!kept.has(index)) child.element.remove();
  }
  const children = sources.map((source, index) => old[source] ?? mount(parent, views[index], identities[index]));
  parent.children = children;
  // From first to last, as a parser would: a `select` chooses the first option that it gets.
  for (let index = 0, fixed = 0; index < children.length; index++) {
    if (stays[index]) continue;
    while (fixed < children.length && (fixed < index || !stays[fixed])) fixed++;
    const next = fixed < children.length ? outermost(parent, children[fixed].node) : end;
    if (sources[index] < 0) element.insertBefore(children[index].node, next);
    else moveNode(element, children[index], next);
  }
  for (const [index, child] of children.entries()) if (sources[index] >= 0) patchNode(parent, child, views[index]);
}

/**
 * @param {Element} parent
 * @param {Mounted} child
 * @param {Node | null} next
 */
function moveNode(parent, { node, element }, next) {
  const inside = [...scrolled].filter((each) => element.contains(each)).map(unmasked);
  const positions = inside.map(({ scrollLeft, scrollTop }) => ({ left: scrollLeft, top: scrollTop }));
  // Where a browser has `moveBefore`, a frame is not loaded again and an animation goes on.
  (Reflect.get(parent, "moveBefore") ?? parent.insertBefore).call(parent, node, next);
  for (const [index, each] of inside.entries()) each.scrollTo({ ...positions[index], behavior: "instant" });
}
