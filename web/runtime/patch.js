// Brings the DOM in line with a view. It changes only what differs, so focus, caret and scrolling stay.

/** @import { Binding, View } from "./view.js" */

/**
 * A node, with the view that it shows.
 * @typedef {{ node: Element | Text, view: View, children: Mounted[], events: Set<string> }} Mounted
 */

const SVG = "http://www.w3.org/2000/svg";

/** The properties that a user changes, which are compared with the DOM and not with the last view. */
const LIVE_PROPERTIES = ["value", "checked", "selected"];

export class Patcher {
  /** Whether events are waiting. They may hold newer input than the view, which must not overwrite that. */
  isBehind = false;
  /** What the DOM refused in this patch. @type {unknown[]} */
  errors = [];
  /** @type {Element | undefined} */
  #toFocus;
  #onEvent;
  #onLateValue;

  /**
   * @param {(event: Event, bindings: Binding[]) => void} onEvent
   * @param {(control: Element, old: string, value: string) => void} onLateValue Stands in for a write while behind.
   */
  constructor(onEvent, onLateValue) {
    this.#onEvent = onEvent;
    this.#onLateValue = onLateValue;
  }

  /**
   * @param {Element} parent
   * @param {Mounted[]} old
   * @param {View[]} views
   */
  patch(parent, old, views) {
    this.errors = [];
    const mounted = this.#children(parent, old, views);
    if (this.#toFocus instanceof HTMLElement) this.#toFocus.focus();
    this.#toFocus = undefined;
    return mounted;
  }

  /**
   * @param {Element} parent
   * @param {Mounted[]} old
   * @param {View[]} views
   * @returns {Mounted[]}
   */
  #children(parent, old, views) {
    const unused = new Map(keysOf(old.map(({ view }) => view)).map((key, index) => [key, old[index]]));
    const children = keysOf(views).map((key, index) => {
      const child = unused.get(key) ?? this.#create(parent, views[index]);
      unused.delete(key);
      return child;
    });
    for (const { node } of unused.values()) node.remove();
    let next = parent.firstChild;
    for (const [index, child] of children.entries()) {
      // A node that moves loses the focus, so the others move around the one that has it.
      const stays = child.node === next || (child.node.parentNode && child.node.contains(document.activeElement));
      this.#update(child, views[index]);
      if (stays) next = child.node.nextSibling;
      else parent.insertBefore(child.node, next);
    }
    return children;
  }

  /**
   * @param {Element} parent
   * @param {View} view
   * @returns {Mounted}
   */
  #create(parent, view) {
    const isSvg = view.tag === "svg" || (parent.namespaceURI === SVG && parent.localName !== "foreignObject");
    const element = () => (isSvg ? document.createElementNS(SVG, view.tag) : document.createElement(view.tag));
    const node = view.tag ? element() : document.createTextNode("");
    const blank = { ...view, text: "", attributes: new Map(), properties: new Map() };
    return { node, view: blank, children: [], events: new Set() };
  }

  /**
   * @param {Mounted} mounted
   * @param {View} view
   */
  #update(mounted, view) {
    const { node, view: old, events } = mounted;
    mounted.view = view;
    if (node instanceof Text) {
      if (old.text !== view.text) node.data = view.text;
      return;
    }
    if (view.attributes.has("autofocus") && !old.attributes.has("autofocus")) this.#toFocus = node;
    for (const name of old.attributes.keys()) if (!view.attributes.has(name)) node.removeAttribute(name);
    for (const [name, value] of view.attributes) {
      if (old.attributes.get(name) === value) continue;
      // The content security policy allows a style only by way of the property.
      if (name === "style") this.#set(node, name, value);
      else node.setAttribute(name, value);
    }
    // The children come first, since the value of a `select` names one of them.
    mounted.children = this.#children(node, mounted.children, view.children);
    this.#properties(node, old, view);
    for (const { event } of view.bindings) {
      if (!events.has(event)) node.addEventListener(event, (fired) => this.#onEvent(fired, mounted.view.bindings));
      events.add(event);
    }
  }

  /**
   * @param {Element} node
   * @param {View} old
   * @param {View} view
   */
  #properties(node, old, view) {
    for (const name of old.properties.keys()) {
      if (!view.properties.has(name)) this.#set(node, name, Reflect.get(document.createElement(view.tag), name));
    }
    for (const [name, value] of view.properties) {
      const before = old.properties.get(name);
      if (before === undefined || !LIVE_PROPERTIES.includes(name)) {
        if (before !== value) this.#set(node, name, value);
      } else if (this.isBehind) {
        if (name === "value") this.#onLateValue(node, before, value);
      } else if (!holds(Reflect.get(node, name), value)) {
        this.#set(node, name, value);
      }
    }
  }

  /**
   * A refusal must not stop the patch halfway.
   * @param {Element} node
   * @param {string} name
   * @param {unknown} value
   */
  #set(node, name, value) {
    try {
      Object.assign(node, { [name]: value });
    } catch (error) {
      this.errors.push(error);
    }
  }
}

/** @type {(live: unknown, value: string) => boolean} */
const holds = (live, value) => (typeof live === "boolean" ? live === Boolean(value) : String(live) === value);

/**
 * What tells each view from its siblings: its tag and type, its key or id, and how many like it come before.
 * @param {View[]} views
 */
function keysOf(views) {
  /** @type {Map<string, number>} */
  const counts = new Map();
  return views.map(({ tag, attributes }) => {
    const name = `${tag} ${attributes.get("type")} ${attributes.get("data-key") ?? attributes.get("id") ?? ""}`;
    const count = counts.get(name) ?? 0;
    counts.set(name, count + 1);
    return `${count} ${name}`;
  });
}
