// Keeps controls in line with the view while the user changes them too.

import { setProperty, unmasked } from "./dom.js";
import { wellFormed } from "./strings.js";

/**
 * What an event's target held when it happened. Only an event that passes this text on names the control.
 * @typedef {{ text: string, control?: EventTarget | null }} Input
 */

/** The properties that a user changes, which are compared with the DOM and not with the last view. */
export const LIVE_PROPERTIES = ["value", "checked", "selected"];

const TYPED_CONTROLS = ["textarea", "text", "search", "url", "tel", "email", "password", "number"];

export class Controls {
  /** The control in which an input method composes. @type {EventTarget | null} */
  composing = null;
  #inputs;

  /** @param {Input[]} inputs The page's queue: first the event whose view is being shown, then those that wait. */
  constructor(inputs) {
    this.#inputs = inputs;
  }

  /**
   * @param {Element} control
   * @param {string} name One of `LIVE_PROPERTIES`.
   * @param {string} old What the last view had.
   * @param {string} value
   */
  follow(control, name, old, value) {
    const isOwnInput = this.#inputs[0].control === control;
    // A write would end the composition. Only a change that some other event has made is worth that.
    if (control === this.composing && (isOwnInput || old === value)) return;
    if (this.#inputs.length === 1) {
      writeLive(control, name, value);
    } else if (name === "value" && TYPED_CONTROLS.includes(Reflect.get(control, "type"))) {
      this.#carryOver(control, isOwnInput ? this.#inputs[0].text : old, value);
    }
  }

  /**
   * The view has changed a control's text while the user went on typing, as when a form is cleared after a slow
   * submission. What was typed since then is put after the new text, in the control and in the events that wait.
   * @param {Element} control
   * @param {string} known The text that the model has seen.
   * @param {string} value
   */
  #carryOver(control, known, value) {
    if (known === value) return;
    /** @param {string} text */
    const carried = (text) => (text.startsWith(known) ? value + text.slice(known.length) : text);
    for (const input of this.#inputs.slice(1)) if (input.control === control) input.text = carried(input.text);
    writeLive(control, "value", carried(textOf(control)));
  }
}

/**
 * A write puts the caret at the end, so it is put back as far from the end as it was.
 * @param {Element} control
 * @param {string} name
 * @param {string} value
 */
function writeLive(control, name, value) {
  const live = Reflect.get(control, name);
  if (typeof live === "boolean" ? live === Boolean(value) : String(live) === value) return;
  const isField = control instanceof HTMLInputElement || control instanceof HTMLTextAreaElement;
  const caret = isField && name === "value" && control.matches(":focus") ? control.selectionEnd : null;
  setProperty(control, name, value);
  if (!isField || caret === null) return;
  const kept = Math.max(caret + control.value.length - live.length, 0);
  control.setSelectionRange(kept, kept);
}

/** @param {EventTarget | null} control */
export function textOf(control) {
  return wellFormed(String(Reflect.get(unmasked(control ?? {}), "value") ?? ""));
}
