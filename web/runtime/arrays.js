// Arrays, be they immutable or the contents of a `Vector` or a `HashMap`, and the hash of a key.

import { nodesOf } from "./maps.js";
import { Failure, tagOf } from "./values.js";

/** @import { Int } from "./numbers.js" */
/** @import { Type } from "./types.js" */
/** @import { Value } from "./values.js" */

/** Engines end the page, with no exception, when an array is much longer. */
const MAX_ARRAY_LENGTH = 2 ** 27 - 16;

/** @type {(what: string, index: Int, array: Value[], position?: string) => never} */
export const outside = (what, index, array, position) => {
  throw new Failure(`index ${index} is outside ${what} of length ${array.length}`, position);
};

/** @type {(length: Int, position?: string) => number} */
export const arrayLength = (length, position) => {
  if (length > MAX_ARRAY_LENGTH) throw new Failure("out of memory", position);
  return Math.max(Number(length), 0);
};

export function hashSeed() {
  return crypto.getRandomValues(new Int32Array(1))[0];
}

/**
 * Takes 32 bits into a state that starts as a secret seed.
 * @type {(state: number, word: number) => number}
 */
const mixWord = (state, word) => {
  let mixed = state ^ word;
  mixed = Math.imul(mixed ^ (mixed >>> 17), 0xed5ad4bb);
  mixed = Math.imul(mixed ^ (mixed >>> 11), 0xac4c1b51);
  mixed = Math.imul(mixed ^ (mixed >>> 15), 0x31848bab);
  return mixed ^ (mixed >>> 14);
};

const hashedFloat = new DataView(new ArrayBuffer(8));

/** @type {(state: number, number: Int) => number} */
export const hashNumber = (state, number) => {
  if (typeof number === "number" && (number | 0) === number) return mixWord(state, number);
  if (typeof number === "bigint") hashedFloat.setBigInt64(0, number);
  else hashedFloat.setFloat64(0, Number.isNaN(number) ? Infinity : number);
  return mixWord(mixWord(state, hashedFloat.getInt32(0)), hashedFloat.getInt32(4));
};

/** @type {(state: number, text: string) => number} */
export const hashString = (state, text) => {
  let mixed = mixWord(state, text.length);
  for (let index = 1; index < text.length; index += 2) {
    mixed = mixWord(mixed, text.charCodeAt(index - 1) | (text.charCodeAt(index) << 16));
  }
  return text.length % 2 === 0 ? mixed : mixWord(mixed, text.charCodeAt(text.length - 1));
};

/**
 * Values that `compare` finds equal have one hash.
 * @type {(type: Type, key: Value, seed: Int, position?: string) => number}
 */
export const hash = (type, key, seed, position) => {
  let state = Number(seed);
  /** @type {[Value, Type][]} */
  const pending = [[key, type]];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [value, { kind }] = next;
    if (["Function", "Forall", "Ref", "Sealed", "Opaque"].includes(kind)) {
      throw new Failure("the key of a hash map must be plain data", position);
    }
    if (typeof value === "string") state = hashString(state, value);
    else if (typeof value !== "object") state = hashNumber(state, value);
    else if (kind === "Bytes") state = value.reduce(mixWord, mixWord(state, value.length));
    else if (kind === "Map") {
      state = mixWord(state, value.a);
      for (const node of nodesOf(value)) pending.push([node.c, next[1].args[0]], [node.d, next[1].args[1]]);
    } else {
      state = mixWord(state, kind === "Array" ? value.length : tagOf(value));
      for (const part of next[1].parts(value)) pending.push(part);
    }
  }
  return state;
};
