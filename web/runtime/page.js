// Runs a `Page`: each event's message goes through `update` in its turn, and the view follows the model.

import { Controls, textOf } from "./controls.js";
import { apply, pause, run } from "./machine.js";
import { Patcher } from "./patch.js";
import { describeFailure, showFailure, useDeveloperConsole } from "./terminal.js";
import { Failure } from "./values.js";
import { readView } from "./view.js";

/** @import { Input } from "./controls.js" */
/** @import { Mounted } from "./patch.js" */
/** @import { Value } from "./values.js" */
/** @import { Binding, View } from "./view.js" */

/** @type {(callee: Value, ...args: Value[]) => Promise<Value>} */
const invoke = (callee, ...args) => run((room) => apply(room, callee, args));

/**
 * An event that waits, with how it gives the next model.
 * @typedef {Input & { nextModel: (text: string) => Promise<Value> }} Turn
 */

class RunningPage {
  /** The first is under way. @type {Turn[]} */
  #turns = [];
  /** @type {Mounted[]} */
  #mounted = [];
  #controls = new Controls(this.#turns);
  #patcher = new Patcher((event, bindings) => this.#onEvent(event, bindings), this.#controls);
  /** @type {Value} */
  #model;
  /** @type {Value} */
  #view;
  /** @type {Value} */
  #update;
  /** @type {Element} */
  #root;

  /** @param {Value} page */
  constructor(page) {
    [this.#model, this.#view, this.#update, this.#root] = [page.a, page.b, page.c, findRoot(page.d)];
  }

  start() {
    this.#root.addEventListener("compositionstart", (event) => {
      this.#controls.composing = event.target;
    });
    this.#root.addEventListener("compositionend", () => {
      this.#controls.composing = null;
      this.#refresh();
    });
    this.#refresh();
  }

  #refresh() {
    this.#enqueue({ nextModel: async () => this.#model, text: "" });
  }

  /**
   * @param {Event} event
   * @param {Binding[]} bindings
   */
  #onEvent(event, bindings) {
    const pressed = event instanceof KeyboardEvent && !event.isComposing ? event.keyCode : undefined;
    for (const { event: name, key, message, toMessage } of bindings) {
      if (name !== event.type || (key !== undefined && key !== pressed)) continue;
      if (name === "submit") event.preventDefault();
      /** @param {string} text */
      const nextModel = async (text) => invoke(this.#update, message ?? (await invoke(toMessage, text)), this.#model);
      this.#enqueue({ nextModel, text: textOf(event.target), control: toMessage && event.target });
    }
  }

  /** @param {Turn} turn */
  async #enqueue(turn) {
    if (this.#turns.push(turn) > 1) return;
    showFailure(undefined);
    // One act of the user's fires several events, each at several elements. All must find the page as it was.
    await pause(0);
    for (; this.#turns.length > 0; this.#turns.shift()) {
      try {
        await this.#show(await this.#turns[0].nextModel(this.#turns[0].text));
      } catch (error) {
        showFailure(describeFailure(error));
        // The user may have changed a control, which must go back to the last good model.
        this.#patch(this.#mounted.map(({ view }) => view));
      }
    }
  }

  /** @param {Value} model */
  async #show(model) {
    this.#patch([readView(await invoke(this.#view, model))]);
    this.#model = model;
    for (const error of this.#patcher.errors) showFailure(describeFailure(error));
  }

  /** @param {View[]} views */
  #patch(views) {
    this.#mounted = this.#patcher.patch(this.#root, this.#mounted, views);
  }
}

/**
 * The document has only a body, so an id or a class that matches nothing names a new element in that.
 * @param {string} selector
 */
function findRoot(selector) {
  const [, sign, name] = /^([#.])([\w-]+)$/.exec(selector) ?? [];
  const found = selector === "" ? document.body : document.querySelector(selector);
  if (found) return found;
  if (!name) throw new Failure(`no element matches the selector ${selector}`);
  const root = document.body.appendChild(document.createElement("div"));
  root.setAttribute(sign === "#" ? "id" : "class", name);
  return root;
}

/** @param {Value} page */
export function runPage(page) {
  const running = new RunningPage(page);
  useDeveloperConsole();
  running.start();
  return 0;
}
