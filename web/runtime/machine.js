// Calls. Compiled functions call each other directly, and give `undefined` to say that the stack is being unwound:
// each caller then saves what it still has to do as a frame, and returns `undefined` in turn. That happens when
// the stack grows deep and when the program must wait, so tail calls take constant space, recursion is bounded by
// memory, and nothing blocks the page.

import { Failure, placed } from "./values.js";

/** @import { Value } from "./values.js" */

/** @typedef {(room: number) => Value | undefined} Step */

/** @typedef {(room: number, point: number, value: Value, saved: Value[]) => Value | undefined} Resume */

/** @typedef {{ resume: Resume, point: number, saved: Value[], position: string | undefined }} Frame */

/** How many words of the native stack compiled code may use. Each call passes on what is left. */
const ROOM = 30_000;

const MAX_FRAMES = 4_000_000;

export const PARTIAL = -1;

/** A function's results after its first. @type {Value[]} */
export const extra = [];

/** The computed bindings. @type {Value[]} */
export const computed = [];

/** The frames saved by the unwinding under way, innermost first. @type {Frame[]} */
const unwound = [];

/** What goes on once the stack is empty. @type {Step | Promise<Step>} */
let nextStep;

/**
 * @param {Resume} resume
 * @param {number} point
 * @param {Value[]} saved
 * @param {string} [position] That of the call under way, if a failure in the library may need it.
 * @returns {undefined}
 */
export function save(resume, point, saved, position) {
  unwound.push({ resume, point, saved, position });
}

/**
 * Starts an unwinding, after which the function is called again with room to spare.
 * @param {Function} callee
 * @param {Value[]} args
 * @returns {undefined}
 */
export function defer(callee, args) {
  nextStep = (room) => callee(room, ...args);
}

/**
 * Starts an unwinding, after which the program waits.
 * @param {Promise<Step>} step
 * @returns {undefined}
 */
export function suspend(step) {
  nextStep = step;
}

/** @param {Promise<Value>} result */
export function waitFor(result) {
  return suspend(result.then((value) => () => value));
}

/** @type {(milliseconds: number) => Promise<void>} */
export const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/**
 * Runs a step to its value, with a stack of its own.
 * @param {Step} first
 * @returns {Promise<Value>}
 */
export async function run(first) {
  /** @type {Frame[]} */
  const stack = [];
  /** @type {Step | Promise<Step>} */
  let step = first;
  for (;;) {
    try {
      const value = advance(stack, step instanceof Promise ? await step : step);
      if (value !== undefined) return value;
      step = nextStep;
    } catch (error) {
      const handler = stack.findLastIndex(({ resume }) => resume === succeed || (resume === pass && isLocal(error)));
      if (handler < 0) throw [...new Set(stack.reverse().map((frame) => frame.position))].reduce(placed, error);
      stack.length = handler;
      const result = failed(error);
      step = () => result;
    }
  }
}

/**
 * The same for a step that never waits and uses no `try`.
 * @param {Step} first
 * @returns {Value}
 */
export function runNow(first) {
  /** @type {Frame[]} */
  const stack = [];
  let value = advance(stack, first);
  while (value === undefined) value = advance(stack, /** @type {Step} */ (nextStep));
  return value;
}

/**
 * Runs a step and then the frames on the stack, up to the last value or the next unwinding.
 * @param {Frame[]} stack
 * @param {Step} step
 * @returns {Value | undefined}
 */
function advance(stack, step) {
  for (let value = step(ROOM); value !== undefined; ) {
    const frame = stack.pop();
    if (!frame) return value;
    value = frame.resume(ROOM, frame.point, value, frame.saved);
  }
  for (let frame = unwound.pop(); frame; frame = unwound.pop()) stack.push(frame);
  if (stack.length > MAX_FRAMES) throw new Failure("stack overflow: the recursion is too deep");
  return undefined;
}

/** @type {Resume} */
function succeed(_room, _point, value) {
  return { t: 0, a: value };
}

/**
 * What `try` makes of an exception. A `RangeError` is one of the browser's limits, such as a string's length.
 * @param {unknown} error
 */
function failed(error) {
  if (error instanceof Failure || error instanceof RangeError) return { t: 1, a: error.message };
  throw error;
}

/**
 * `try`.
 * @param {number} room
 * @param {Value} action
 */
export function attempt(room, action) {
  try {
    const value = apply(room, action, [0]);
    return value === undefined ? save(succeed, 0, []) : { t: 0, a: value };
  } catch (error) {
    return failed(error);
  }
}

/** @type {Resume} */
function pass(_room, _point, result) {
  return result;
}

/** @param {unknown} error */
function isLocal(error) {
  return !(error instanceof Failure && error.isRemote);
}

/**
 * The primitive behind `Result.attempt`.
 * @param {number} room
 * @param {Value} action
 */
export function recover(room, action) {
  try {
    return apply(room, action, [0]) ?? save(pass, 0, []);
  } catch (error) {
    return failed(error);
  }
}

/**
 * A function with one more argument, not yet run.
 * @param {Value} callee
 * @param {Value} argument
 */
export function partial(callee, argument) {
  return { t: PARTIAL, n: callee.n - 1, e: enterPartial, a: callee, b: argument };
}

/**
 * The closure at the end of a chain of partial applications, and the arguments in order.
 * @param {Value} callee
 * @returns {[Value, Value[]]}
 */
export function flatten(callee) {
  const args = [];
  let closure = callee;
  for (; closure.t === PARTIAL; closure = closure.a) args.push(closure.b);
  return [closure, args.reverse()];
}

/**
 * @param {number} room
 * @param {Value} callee
 * @param {Value[]} args
 */
function enterPartial(room, callee, ...args) {
  return callee.a.e(room - 16 - args.length, callee.a, callee.b, ...args);
}

/**
 * Applies a local function of any arity.
 * @param {number} room
 * @param {Value} callee
 * @param {Value[]} args
 * @returns {Value | undefined}
 */
export function apply(room, callee, args) {
  if (args.length < callee.n) return args.reduce((applied, argument) => partial(applied, argument), callee);
  if (args.length === callee.n) return callee.e(room - 24, callee, ...args);
  const [result, rest] = [callee.e(room - 24, callee, ...args.slice(0, callee.n)), args.slice(callee.n)];
  return result === undefined ? save(applyRest, 0, rest) : apply(room - 24, result, rest);
}

/** @type {Resume} */
function applyRest(room, _point, callee, args) {
  return apply(room, callee, args);
}
