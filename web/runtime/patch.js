// Brings the DOM in line with a view. It changes only what differs, so focus, caret and scrolling stay.

import { LIVE_PROPERTIES } from "./controls.js";
import { createChild, removeProperty, setAttribute, setProperty, unmasked } from "./dom.js";

/** @import { Controls } from "./controls.js" */
/** @import { Binding, View } from "./view.js" */

/**
 * A node, with the view that it shows.
 * @typedef {{ node: Element | Text, view: View, children: Mounted[], events: Set<string> }} Mounted
 */

/** These decide which values and selections a control can have, so they are set before its options and its value. */
const EARLY_PROPERTIES = ["type", "multiple", "min", "max", "step"];

export class Patcher {
  /** What the DOM refused in this patch. @type {unknown[]} */
  errors = [];
  /** @type {Element | undefined} */
  #toFocus;
  #onEvent;
  #controls;

  /**
   * @param {(event: Event, bindings: Binding[]) => void} onEvent
   * @param {Controls} controls
   */
  constructor(onEvent, controls) {
    this.#onEvent = onEvent;
    this.#controls = controls;
  }

  /**
   * @param {Element} parent
   * @param {Mounted[]} old
   * @param {View[]} views
   */
  patch(parent, old, views) {
    this.errors = [];
    const mounted = this.#children(parent, old, views);
    if (this.#toFocus instanceof HTMLElement) unmasked(this.#toFocus).focus();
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
    for (const { node } of unused.values()) unmasked(node).remove();
    let next = unmasked(parent).firstChild;
    for (const [index, child] of children.entries()) {
      const node = unmasked(child.node);
      // A node that moves loses the focus, so the others move around the one that has it.
      const stays = child.node === next || (node.parentNode && node.contains(unmasked(document).activeElement));
      this.#update(child, views[index]);
      if (stays) next = node.nextSibling;
      else unmasked(parent).insertBefore(child.node, next);
    }
    return children;
  }

  /**
   * @param {Element} parent
   * @param {View} view
   * @returns {Mounted}
   */
  #create(parent, view) {
    const node = (view.tag && this.#tolerate(() => createChild(parent, view.tag))) || new Text();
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
    this.#settings(node, old, view);
    // The children come before the other properties, since the value of a `select` names one of them.
    mounted.children = this.#children(node, mounted.children, view.children);
    for (const [name, value] of view.properties) {
      if (!EARLY_PROPERTIES.includes(name)) this.#property(node, name, old.properties.get(name), value);
    }
    for (const { event } of view.bindings) {
      if (events.has(event)) continue;
      events.add(event);
      unmasked(node).addEventListener(event, (fired) => this.#onEvent(fired, mounted.view.bindings));
    }
  }

  /**
   * Takes away what the view no longer has, and sets its attributes and its early properties.
   * @param {Element} node
   * @param {View} old
   * @param {View} view
   */
  #settings(node, old, view) {
    for (const [name, value] of old.properties) {
      if (!view.properties.has(name)) this.#tolerate(() => removeProperty(node, name, value));
    }
    for (const name of old.attributes.keys()) if (!view.attributes.has(name)) unmasked(node).removeAttribute(name);
    for (const [name, value] of view.attributes) {
      if (old.attributes.get(name) !== value) this.#tolerate(() => setAttribute(node, name, value));
    }
    for (const [name, value] of view.properties) {
      if (EARLY_PROPERTIES.includes(name)) this.#property(node, name, old.properties.get(name), value);
    }
  }

  /**
   * @param {Element} node
   * @param {string} name
   * @param {string | undefined} old
   * @param {string} value
   */
  #property(node, name, old, value) {
    if (old !== undefined && LIVE_PROPERTIES.includes(name)) {
      this.#tolerate(() => this.#controls.follow(node, name, old, value));
    } else if (old !== value) {
      this.#tolerate(() => setProperty(node, name, value));
    }
  }

  /**
   * A refusal must not stop the patch halfway.
   * @template T
   * @param {() => T} change
   */
  #tolerate(change) {
    try {
      return change();
    } catch (error) {
      this.errors.push(error);
      return undefined;
    }
  }
}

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
