// Keeps controls in line with the view while the user changes them too.

import { wellFormed } from "../strings.js";
import { setProperty, tolerate, unmasked } from "./dom.js";
import { turns } from "./turns.js";

/** What the view says of a property, and what it said after the last turn. @typedef {{ value: string, old: string }} Live */

/** The properties that a user changes, which are compared with the DOM and not with the last view. */
export const LIVE_PROPERTIES = ["value", "checked", "selected"];

const TYPED_CONTROLS = ["textarea", "text", "search", "url", "tel", "email", "password", "number"];

/** The elements that have such a property. @type {Map<Element, Map<string, Live>>} */
export const controlled = new Map();

/**
 * The control in which an input method composes, and the one whose edit the program will hear of once it is finished.
 * @type {{ composing?: EventTarget | null, unfinished?: EventTarget | null }}
 */
export const editing = {};

/** @param {EventTarget} control */
export function isTyped(control) {
  return TYPED_CONTROLS.includes(Reflect.get(control, "type"));
}

/** @param {EventTarget} control */
export function textOf(control) {
  return wellFormed(String(Reflect.get(unmasked(control), "value") ?? ""));
}

/**
 * @param {Element} control
 * @param {string} name One of `LIVE_PROPERTIES`.
 * @param {string} value
 */
export function setLive(control, name, value) {
  const properties = controlled.get(control) ?? new Map();
  const old = properties.get(name)?.old;
  controlled.set(control, properties.set(name, { value, old: old ?? value }));
  if (old === undefined) setProperty(control, name, value);
}

/** This comes after the whole patch, since a `select` needs its options, and a radio button its group. */
export function restoreControls() {
  const edited = new Set(turns.map((turn, index) => index > 0 && turn.control));
  const isAhead = [...edited].some(Boolean);
  for (const [control, properties] of controlled) {
    if (!unmasked(control).isConnected) controlled.delete(control);
    for (const [name, live] of properties) {
      const { old, value } = live;
      const isOwn = turns[0].passesText && turns[0].control === control;
      live.old = value;
      // A write would end the composition. Only a change that some other event has made is worth that.
      if (control === editing.composing && (isOwn || old === value)) continue;
      if (edited.has(control)) {
        if (name === "value" && isTyped(control)) carryOver(control, isOwn ? (turns[0].text ?? old) : old, value);
      } else if (old !== value || !(isAhead || control === editing.unfinished)) {
        tolerate(() => writeLive(control, name, value));
      }
    }
  }
}

/**
 * The view has changed a control's text while the user went on typing, as when a form is cleared after a slow
 * submission. What was typed since then is put after the new text, in the control and in the events that wait.
 * @param {Element} control
 * @param {string} known The text that the model has seen.
 * @param {string} value
 */
function carryOver(control, known, value) {
  if (known === value) return;
  const carried = (text = "") => (text.startsWith(known) ? value + text.slice(known.length) : text);
  for (const turn of turns.slice(1)) if (turn.control === control) turn.text = carried(turn.text);
  writeLive(control, "value", carried(textOf(control)));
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
