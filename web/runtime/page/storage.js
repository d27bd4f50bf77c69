// Module `Storage`, on the browser's local storage. An item is a hash of its type, and then its value as on the wire,
// with a character for each byte. So it may hold a seal, and no other type can read it.

import { Decoder } from "../decode.js";
import { Encoder } from "../encode.js";
import { SITE_PATH } from "../site.js";
import { Failure } from "../values.js";

/** @import { Type } from "../types.js" */
/** @import { Value } from "../values.js" */

/** Programs under different prefixes of one origin keep apart. @type {(key: string) => string} */
const storageKey = (key) => (SITE_PATH === "/" ? key : `${SITE_PATH} ${key}`);

/**
 * Two FNV-style hashes of the type's structure. They do not depend on what else the program has.
 * @param {Type} root
 */
function typeStamp(root) {
  /** @type {Map<Type, number>} */
  const seen = new Map();
  /** @type {(type: Type) => unknown} */
  const describe = (type) => {
    if (seen.has(type)) return seen.get(type);
    seen.set(type, seen.size);
    const parts = type.constructors.map(({ name, labels, fields }) => [name, labels, fields.map(describe)]);
    return [parts.length > 0 ? parts : type.kind, type.tier, type.args.map(describe)];
  };
  const text = [...JSON.stringify(describe(root))];
  const hash = (/** @type {number} */ prime) =>
    text.reduce((sum, character) => Math.imul(sum ^ character.charCodeAt(0), prime), 0x811c9dc5) >>> 0;
  return `${hash(0x01000193)} ${hash(0x5bd1e995)} `;
}

/**
 * @param {Type} type That of the `Option`.
 * @param {string} key
 * @returns {Value}
 */
export function storageGet(type, key) {
  const stamp = typeStamp(type);
  try {
    const item = localStorage.getItem(storageKey(key));
    if (!item?.startsWith(stamp)) return 0;
    const decoder = new Decoder(Uint8Array.from(item.slice(stamp.length), (character) => character.charCodeAt(0)));
    const value = decoder.value(type);
    decoder.finish();
    return value;
  } catch {
    // The storage is denied, or the item is damaged.
    return 0;
  }
}

/**
 * @param {Type} type That of the `Option`.
 * @param {Value} value `None` removes the item.
 * @param {string} key
 */
export function storageSet(type, value, key) {
  if (!globalThis.document) return 0;
  const encoder = new Encoder();
  encoder.value([value, type]);
  let item = typeStamp(type);
  for (let rest = encoder.finish(); rest.length > 0; rest = rest.subarray(4096)) {
    item += Reflect.apply(String.fromCharCode, null, rest.subarray(0, 4096));
  }
  try {
    if (value === 0) localStorage.removeItem(storageKey(key));
    else localStorage.setItem(storageKey(key), item);
  } catch (error) {
    const isFull = error instanceof DOMException && error.name === "QuotaExceededError";
    throw new Failure(`cannot keep ${JSON.stringify(key)}: the browser's storage is ${isFull ? "full" : "turned off"}`);
  }
  return 0;
}
