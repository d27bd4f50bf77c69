// The queue in which events, results of commands and ticks wait for `update`.

import { apply, run } from "../machine.js";

/** @import { Value } from "../values.js" */

/** Makes a message, or nothing. @typedef {() => Value | Promise<Value>} Sender */

/**
 * @typedef {object} Turn
 * @property {() => Sender[]} senders Is asked when the turn comes, so that it goes by the view of that time.
 * @property {EventTarget | null} [control] The control that the user has edited.
 * @property {string} [text] What the event's target held.
 * @property {boolean} [passesText] Whether the program hears of that text.
 * @property {Element} [banner] The failure that the user has seen and moved on from.
 */

/** After this many milliseconds of turns, the browser gets to draw and to take input. */
const TIME_SLICE = 12;

/** The first is under way. @type {Turn[]} */
export const turns = [];

/** What runs once a turn's view is in the page. @type {Set<() => void>} */
export const afterTurn = new Set();

/** @type {(turn: Turn) => Promise<void>} */
let turnTaker;

/** @param {(turn: Turn) => Promise<void>} take Must not fail. */
export function takeTurnsWith(take) {
  turnTaker = take;
}

/** @type {(callee: Value, ...args: Value[]) => Promise<Value>} */
export const invoke = (callee, ...args) => run((room) => apply(room, callee, args));

/** @param {Turn} turn */
export async function enqueue(turn) {
  if (turns.push(turn) > 1) return;
  for (let deadline = 0; turns.length > 0; turns.shift()) {
    // The first turn waits too: a click on a checkbox fires several events, and all must find the box as it was.
    if (performance.now() >= deadline) {
      await nextTaskOrFrame();
      deadline = performance.now() + TIME_SLICE;
    }
    await turnTaker(turns[0]);
  }
}

/** A browser may draw before it runs the next task, and the change belongs in that frame. */
function nextTaskOrFrame() {
  return new Promise((resolve) => {
    const frame = requestAnimationFrame(resolve);
    // Unlike a timer, a message is not delayed in a hidden tab.
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      port1.close();
      resolve(cancelAnimationFrame(frame));
    };
    port2.postMessage(0);
  });
}
