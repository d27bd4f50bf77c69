// The DOM's elements, attributes and properties, where the plain call would do something else than a view means.

const NAMESPACE = {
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

/**
 * An element in the namespace that a parser would give it under this parent.
 * @param {Element} parent
 * @param {string} tag
 * @returns {Element}
 */
export function createChild(parent, tag) {
  const { namespaceURI, localName } = unmasked(parent);
  const inherited = HOLDERS_OF_HTML.includes(localName) ? NAMESPACE.html : namespaceURI;
  const namespace = tag === "svg" || tag === "math" ? NAMESPACE[tag] : inherited;
  const factory = unmasked(document);
  return namespace === NAMESPACE.html ? factory.createElement(tag) : factory.createElementNS(namespace, tag);
}

/**
 * @param {Element} element
 * @param {string} name
 * @param {string} value
 */
export function setAttribute(element, name, value) {
  // The content security policy allows a style only by way of the property.
  if (name.toLowerCase() === "style") setProperty(element, "style", value);
  else if (name === "xlink:href") unmasked(element).setAttributeNS(NAMESPACE.xlink, name, value);
  else unmasked(element).setAttribute(name, value);
}

/**
 * Unlike `Reflect.set`, it throws if the property is read-only.
 * @param {Element} element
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
