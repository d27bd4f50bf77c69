// The DOM's elements, attributes and properties, where the plain call would do something else than a view means.

export const NAMESPACE = {
  svg: "http://www.w3.org/2000/svg",
  math: "http://www.w3.org/1998/Math/MathML",
  html: "http://www.w3.org/1999/xhtml",
  xlink: "http://www.w3.org/1999/xlink",
};

/** The elements of SVG and MathML whose children are HTML again. */
const HOLDERS_OF_HTML = ["foreignObject", "desc", "title", "mi", "mo", "mn", "ms", "mtext"];

/** @type {<T extends object>(node: T, name: string | symbol) => unknown} */
const inheritedMember = (node, name) => {
  const member = Reflect.get(Object.getPrototypeOf(node), name, node);
  return typeof member === "function" ? member.bind(node) : member;
};

/**
 * For reading a node's members. A control named `remove` hides that method of its form, and an image or a form
 * named `body` hides the document's.
 * @template {object} T
 * @param {T} node
 * @returns {T}
 */
export function unmasked(node) {
  const mayBeMasked = node instanceof HTMLFormElement || node instanceof Document;
  return mayBeMasked ? new Proxy(node, { get: inheritedMember }) : node;
}

/** What the DOM has refused in this turn. @type {unknown[]} */
export const refusals = [];

/**
 * A refusal must not stop a patch halfway.
 * @template T
 * @param {() => T} change
 */
export function tolerate(change) {
  try {
    return change();
  } catch (error) {
    refusals.push(error);
    return undefined;
  }
}

/** The namespace that a parser would give an element. @type {(tag: string, inherited: string) => string} */
export const namespaceOf = (tag, inherited) => (tag === "svg" || tag === "math" ? NAMESPACE[tag] : inherited);

/** The one that it hands down. @type {(namespace: string, tag: string) => string} */
export const namespaceInside = (namespace, tag) =>
  namespace === NAMESPACE.html || HOLDERS_OF_HTML.includes(tag) ? NAMESPACE.html : namespace;

/**
 * @param {string} namespace
 * @param {string} tag
 * @returns {Element | undefined}
 */
export function createElement(namespace, tag) {
  if (namespace === NAMESPACE.html) return Document.prototype.createElement.call(document, tag);
  return tolerate(() => unmasked(document).createElementNS(namespace, tag));
}

/**
 * @param {Element} node
 * @param {Element} element The same, unmasked.
 * @param {string} name
 * @param {string} value
 */
export function setAttribute(node, element, name, value) {
  // The content security policy allows a style only by way of the property.
  if (name.length === "style".length && name.toLowerCase() === "style") setProperty(node, "style", value);
  else if (name === "xlink:href") element.setAttributeNS(NAMESPACE.xlink, name, value);
  else element.setAttribute(name, value);
}

/**
 * Unlike `Reflect.set`, it throws if the property is read-only.
 * @param {Node} element
 * @param {string} name
 * @param {unknown} value
 */
export function setProperty(element, name, value) {
  Object.assign(element, { [name]: value });
}

/**
 * Undoes `setProperty`. To assign the first value is not enough where the property stands for an attribute: an
 * empty `href` is still a link. A stand-in shows which case this is, in a document that loads nothing.
 * @param {Element} element
 * @param {string} name
 * @param {string} value
 */
export function removeProperty(element, name, value) {
  const { namespaceURI, localName } = unmasked(element);
  const standIn = new Document().createElementNS(namespaceURI, localName);
  const first = Reflect.get(standIn, name);
  Reflect.set(standIn, name, value);
  for (const attribute of standIn.getAttributeNames()) unmasked(element).removeAttribute(attribute);
  if (!standIn.hasAttributes()) Reflect.set(element, name, first);
}
