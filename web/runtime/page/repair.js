// Mends an element whose children someone else has changed: a translator, an extension, or `normalize`.

import { unmasked } from "./dom.js";
import { TXT } from "./html.js";

/** @import { Mounted } from "./html.js" */

/**
 * Whether a child is as the patch left it. Another script may wrap an element, which does no harm.
 * @param {Mounted} parent
 * @param {Mounted} child
 */
export function isIntact(parent, { html, node, element }) {
  const isInPlace = element.parentNode === parent.node;
  return html.t === TXT ? isInPlace && node.nodeValue === html.a : isInPlace || parent.element.contains(node);
}

/**
 * The node, or what it is wrapped in.
 * @param {Mounted} parent
 * @param {Node} node
 * @returns {Node}
 */
export function outermost(parent, node) {
  const holder = unmasked(node).parentNode;
  return holder === parent.node || !holder ? node : outermost(parent, holder);
}

/**
 * Removes what stands in for the parent's texts, and puts its own children back. Other nodes stay.
 * @param {Mounted} parent
 * @param {Mounted} [changing] A text that is about to be written.
 */
export function repair(parent, changing) {
  const { element, children } = parent;
  for (const node of standIns(parent)) unmasked(node).remove();
  /** @type {Node | null} */
  let previous = null;
  for (const child of children) {
    const isText = child.html.t === TXT;
    if (isText ? child.node.parentNode !== parent.node : !element.contains(child.node)) {
      element.insertBefore(child.node, previous ? unmasked(previous).nextSibling : element.firstChild);
    }
    if (isText && child !== changing && child.node.nodeValue !== child.html.a) child.node.nodeValue = child.html.a;
    previous = outermost(parent, child.node);
  }
}

/**
 * Puts back each element that has been taken out, as by a script that rewrites `innerHTML`.
 * @param {Mounted} parent
 */
export function repairAll(parent) {
  if (parent.children.some((child) => child.html.t !== TXT && !isIntact(parent, child))) repair(parent);
  for (const child of parent.children) repairAll(child);
}

/**
 * The nodes of others' that stand where a text has been taken out or cut short, and the copies of lost elements.
 * @param {Mounted} parent
 */
function standIns(parent) {
  const { element, children } = parent;
  const indices = new Map(children.map(({ node }, index) => [/** @type {Node} */ (node), index]));
  const isLost = children.map(({ html, node }) => {
    if (html.t !== TXT) return !element.contains(node);
    const isCut = node.nodeValue !== html.a && html.a.startsWith(node.nodeValue);
    return html.a !== "" && (node.parentNode !== parent.node || isCut);
  });
  /** @type {(index: number) => boolean} */
  const isLostAt = (index) => {
    while (children[index]?.html.a === "") index++;
    return isLost[index];
  };
  /** @type {ChildNode[]} */
  const found = [];
  let [next, shown] = [0, ""];
  for (const node of element.childNodes) {
    const index = indices.get(node);
    if (node instanceof Text) shown += node.data;
    if (index !== undefined) next = isLost[index] ? index : index + 1;
    else if (isLostAt(next)) found.push(node);
  }
  const lostTags = new Set(children.map((child, index) => isLost[index] && child.element.nodeName));
  // Texts that were only joined or split are all still there. A translator is known by its `font` elements.
  const isWhole = shown === children.map(({ html }) => (html.t === TXT ? html.a : "")).join("");
  const isTranslated = found.some((node) => node instanceof HTMLFontElement);
  return found.filter((node) => {
    const { nodeName, textContent } = unmasked(node);
    if (node instanceof Text || lostTags.has(nodeName)) return true;
    return isTranslated ? node instanceof HTMLFontElement : !isWhole && textContent;
  });
}
