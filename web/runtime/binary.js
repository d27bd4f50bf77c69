// The primitives of module `Bytes`, and its values in `show`, comparisons and JSON. A value is a `Uint8Array` that
// nothing writes to.

import { utf8 } from "./bytes.js";
import { jsonLeaf, jsonString, ofKind } from "./json.js";
import { JsonError } from "./json_syntax.js";
import { waitFor } from "./machine.js";
import { Failure, fromList, option } from "./values.js";

/** @import { Int } from "./numbers.js" */
/** @import { Hooks } from "./types.js" */
/** @import { Value } from "./values.js" */

/** @typedef {Uint8Array<ArrayBuffer>} Bytes */

export const NO_BYTES = new Uint8Array(0);

/** @type {(bytes: Bytes) => number} */
export const bytesLength = (bytes) => bytes.length;

/** @type {(index: Int, bytes: Bytes) => number} */
export const bytesAt = (index, bytes) => bytes[Number(index)];

/** @type {(from: Int, to: Int, bytes: Bytes) => Bytes} */
export const bytesSlice = (from, to, bytes) => bytes.subarray(Number(from), Number(to));

/** @type {(numbers: Value) => Bytes} */
export const bytesFromList = (numbers) => new Uint8Array(fromList(numbers));

/** @type {(list: Value) => Bytes} */
export const bytesConcat = (list) => {
  const parts = fromList(list);
  const length = parts.reduce((sum, part) => sum + part.length, 0);
  if (length >= 2 ** 31) throw new Failure("out of memory (a page's limit for bytes is 2 GiB)");
  const whole = new Uint8Array(length);
  let filled = 0;
  for (const part of parts) {
    whole.set(part, filled);
    filled += part.length;
  }
  return whole;
};

/** Up to this length, a copy of ASCII by hand takes far less than a call of the encoder. */
const SHORT_TEXT = 64;

/** @type {(text: string) => Bytes} */
export const bytesFromString = (text) => {
  if (text.length > SHORT_TEXT) return utf8.encode(text);
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) {
    if (text.charCodeAt(index) > 127) return utf8.encode(text);
    bytes[index] = text.charCodeAt(index);
  }
  return bytes;
};

/** @type {(bytes: Bytes) => Value} */
export const bytesToString = (bytes) => {
  try {
    return option(new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes));
  } catch {
    return option(undefined);
  }
};

/** So many arguments fit on any engine's stack. */
const CHARACTERS_AT_ONCE = 4096;

/** @type {(bytes: Bytes) => string} */
export const bytesToBase64 = (bytes) => {
  let characters = "";
  for (let start = 0; start < bytes.length; start += CHARACTERS_AT_ONCE) {
    characters += String.fromCharCode(...bytes.subarray(start, start + CHARACTERS_AT_ONCE));
  }
  return btoa(characters);
};

/**
 * `atob` also takes white space, and stray bits in the last digit. Such a text is not what its bytes are written as.
 * @type {(text: string) => Bytes | undefined}
 */
const parseBase64 = (text) => {
  try {
    const characters = atob(text);
    const padded = btoa(characters);
    if (text !== padded && text !== padded.replaceAll("=", "")) return undefined;
    return new Uint8Array(characters.length).map((_, index) => characters.charCodeAt(index));
  } catch {
    return undefined;
  }
};

/** @type {(text: string) => Value} */
export const bytesFromBase64 = (text) => option(parseBase64(text));

/** @type {(key: Bytes, message: Bytes) => Value} */
export const hmacSha256 = (key, message) => {
  if (!crypto.subtle) throw new Failure("a browser has Crypto.hmacSha256 only on HTTPS and on localhost");
  // Browsers refuse an empty key. HMAC fills a short key with zeros, so one zero is the same key.
  const filled = key.length > 0 ? key : new Uint8Array(1);
  const imported = crypto.subtle.importKey("raw", filled, { name: "HMAC", hash: "SHA-256" }, false, ["sign"]);
  const signed = imported.then((secret) => crypto.subtle.sign("HMAC", secret, message));
  return waitFor(signed.then((code) => new Uint8Array(code)));
};

/** @type {Hooks["show"]} */
export const showBytes = (bytes) => [`Bytes.fromList [${bytes.join(", ")}]`];

/** @type {Hooks["compare"]} */
export const compareBytes = (left, right) => {
  let index = 0;
  while (index < left.length && left[index] === right[index]) index++;
  return Math.sign((left[index] ?? -1) - (right[index] ?? -1));
};

/** @type {Hooks["toJson"]} */
export const toJsonBytes = (bytes) => [jsonString(bytesToBase64(bytes))];

/** @type {Hooks["fromJson"]} */
export const fromJsonBytes = (node) => {
  const bytes = parseBase64(ofKind(node, "a string").text);
  if (!bytes) throw new JsonError("the string is not Base64");
  return jsonLeaf(bytes);
};
