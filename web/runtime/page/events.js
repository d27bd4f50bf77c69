// Turns the DOM's events into turns. The root listens for all its elements, so a row costs no listener.
//
// A binding's name is an event's type, and then perhaps a key code or a reader's name, `prevent` and `stop`, with
// spaces between. Module `Html` writes those, since `Attr` cannot gain a constructor.

import { currentBanner } from "../banner.js";
import { fromList } from "../values.js";
import { controlled, editing, isTyped, textOf } from "./controls.js";
import { unmasked } from "./dom.js";
import { ATTRIBUTE, KEY_BIND, MOUNTED, VALUE_BIND } from "./html.js";
import { enqueue, invoke } from "./turns.js";

/** @import { Value } from "../values.js" */
/** @import { Sender, Turn } from "./turns.js" */

/** Copies what a record needs of an event, as JSON. @typedef {(event: Event, node: EventTarget) => Promise<string>} Reader */

/** @type {Map<string, Reader>} */
export const eventReaders = new Map();

/** The events that a binding has stopped, and those that only the patch has caused. @type {WeakSet<Event>} */
export const stoppedEvents = new WeakSet();

/** The events by which a user does something, as opposed to those of a pointer that passes or an image that loads. */
const USERS_ACT = /^(click|dblclick|input|change|submit|drop|(key|mouse|pointer)down)$/;

const CONTROLS = "button, input, select, textarea";

/** @type {Element} */
let eventRoot;

/** A patch that removes or moves the focused control fires `blur` and `change`, though the user has done nothing. */
let isMuted = false;

/** The control of the last click that had its turn, until another event has. @type {Element | undefined} */
let justClicked;

/** @param {Element} root */
export function listenAt(root) {
  eventRoot = root;
  for (const type of ["input", "change", "reset", "focusout"]) listenFor(type);
  root.addEventListener("compositionstart", (event) => {
    editing.composing = event.target;
  });
  root.addEventListener("compositionend", () => {
    editing.composing = null;
    enqueue({ senders: () => [] });
  });
}

/** @type {Set<string>} */
const listenedFor = new Set();

/** @param {string} name */
export function listenFor(name) {
  if (listenedFor.has(name)) return;
  listenedFor.add(name);
  eventRoot.addEventListener(name.split(" ")[0], onEvent, { capture: true, passive: false });
}

/** @param {() => void} change */
export function withoutEvents(change) {
  isMuted = true;
  try {
    change();
  } finally {
    isMuted = false;
  }
}

/** @type {(attr: Value) => string} */
export const bindingName = (attr) => (attr.t === KEY_BIND ? `keydown ${attr.a}` : attr.a);

/** @type {(event: Event) => Element | undefined} */
export const bannerBefore = (event) => (USERS_ACT.test(event.type) ? currentBanner() : undefined);

/** @type {(node: EventTarget) => Value[]} */
const attrsOf = (node) => fromList(Reflect.get(node, MOUNTED)?.html.b ?? 0);

/**
 * What the node's present view binds to the event.
 * @param {EventTarget} node
 * @param {Event} event
 */
function bindingsOf(node, event) {
  const pressed = event instanceof KeyboardEvent && !event.isComposing ? event.keyCode : undefined;
  return attrsOf(node).flatMap((attr) => {
    const [type, ...words] = attr.t > ATTRIBUTE ? bindingName(attr).split(" ") : [];
    const key = Number(words[0]);
    const isBound = type === event.type && (Number.isNaN(key) || key === pressed);
    return isBound ? [{ attr, words, reader: eventReaders.get(words[0]) }] : [];
  });
}

/** @param {Event} event */
function onEvent(event) {
  const { type } = event;
  const path = event.composedPath();
  const target = /** @type {Element} */ (event.target);
  if (isMuted || isLossOfHiddenFocus(type, target)) {
    stoppedEvents.add(event);
    return;
  }
  /** What each node that binds the event reads of it. @type {Map<EventTarget, Map<Reader, Promise<string>>>} */
  const heard = new Map();
  let passesText = false;
  for (const node of event.bubbles ? path : [target]) {
    for (const { attr, words, reader } of bindingsOf(node, event)) {
      const copies = heard.get(node) ?? new Map();
      heard.set(node, reader ? copies.set(reader, reader(event, node)) : copies);
      passesText ||= attr.t === VALUE_BIND && (!reader || type === "input");
      if (type === "submit" || words.includes("prevent")) event.preventDefault();
      if (words.includes("stop")) stoppedEvents.add(event);
    }
    if (stoppedEvents.has(event)) break;
  }

  const isEdit = type === "input" || type === "change";
  const endsEdit = type === "reset" || (type === "focusout" && editing.unfinished);
  if (passesText || isEdit || endsEdit) {
    const isReadLater = () => path.flatMap(attrsOf).some((attr) => attr.t === VALUE_BIND);
    editing.unfinished = type === "input" && !passesText && isReadLater() ? target : null;
  }
  if (heard.size === 0 && !((isEdit || endsEdit) && controlled.size > 0)) return;

  /** @type {Turn} */
  const turn = {
    control: passesText || isEdit ? target : null,
    text: textOf(target),
    passesText,
    banner: bannerBefore(event),
    senders: () => (isRefused(event, path) ? [] : [...heard].filter(([node]) => isInPage(node)).flatMap(sendersOf)),
  };
  /** @type {(entry: [EventTarget, Map<Reader, Promise<string>>]) => Sender[]} */
  const sendersOf = ([node, copies]) =>
    bindingsOf(node, event).map(({ attr, reader }) => async () => {
      if (attr.t !== VALUE_BIND) return attr.b;
      return invoke(attr.b, reader ? await (copies.get(reader) ?? reader(event, node)) : turn.text);
    });
  enqueue(turn);
}

/**
 * Whether the browser is taking the focus from a control because the view has hidden it.
 * @param {string} type
 * @param {Element} target
 */
function isLossOfHiddenFocus(type, target) {
  const isLoss = type === "blur" || type === "focusout" || (type === "change" && isTyped(target));
  return isLoss && unmasked(target).checkVisibility?.() === false;
}

/** @type {(node: EventTarget) => boolean} */
const isInPage = (node) => unmasked(/** @type {Node} */ (node)).isConnected;

/**
 * Whether the present view would not have let the event happen: its control has gone, or is disabled.
 * @param {Event} event
 * @param {EventTarget[]} path
 */
function isRefused(event, path) {
  const isControl = (/** @type {unknown} */ node) => node instanceof Element && unmasked(node).matches(CONTROLS);
  const submitter = event instanceof SubmitEvent && event.submitter;
  const control = /** @type {Element | undefined} */ (submitter || path.find(isControl));
  // A button's own click may disable or remove it, and its form is still submitted.
  if (submitter && submitter === justClicked) {
    justClicked = undefined;
    return false;
  }
  const isDisabled = control?.matches(":disabled") && !/^(mouse|pointer)(?!down|up)/.test(event.type);
  const isBarred = Boolean(isDisabled || (control && !isInPage(control)));
  justClicked = event.type === "click" && !isBarred ? control : undefined;
  return isBarred;
}
