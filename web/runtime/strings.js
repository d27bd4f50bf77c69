// Strings, counted and ordered by code point. None ever holds half of a surrogate pair.

import { fromList, toList } from "./values.js";

/** @import { Int } from "./numbers.js" */
/** @import { Value } from "./values.js" */

const SURROGATE = /[\ud800-\udfff]/;

const SPACE = /\p{White_Space}/u;

/**
 * Makes text from outside the program fit to be a string.
 * @param {string} text
 */
export function wellFormed(text) {
  return text.replace(/\p{Surrogate}/gu, "\ufffd");
}

/**
 * JavaScript's own order would put an astral character before U+E000.
 * @param {string} left
 * @param {string} right
 */
export function compareStrings(left, right) {
  if (left === right) return 0;
  let index = 0;
  while (left.charCodeAt(index) === right.charCodeAt(index)) index++;
  return (left.codePointAt(index) ?? -1) < (right.codePointAt(index) ?? -1) ? -1 : 1;
}

/** @param {string} text */
export function stringLength(text) {
  return SURROGATE.test(text) ? [...text].length : text.length;
}

/** @type {(from: Int, to: Int, text: string) => string} */
export const stringSlice = (from, to, text) => {
  const [start, end] = [Math.max(Number(from), 0), Math.max(Number(to), 0)];
  return SURROGATE.test(text.slice(0, end)) ? [...text].slice(start, end).join("") : text.slice(start, end);
};

/** @type {(part: string, text: string) => number} */
export const stringIndexOf = (part, text) => {
  const index = text.indexOf(part);
  return index < 0 ? -1 : stringLength(text.slice(0, index));
};

/** @type {(part: string, text: string) => number} */
export const stringStartsWith = (part, text) => Number(text.startsWith(part));

/** @type {(part: string, text: string) => number} */
export const stringEndsWith = (part, text) => Number(text.endsWith(part));

/** @type {(separator: string, text: string) => Value} */
export const stringSplit = (separator, text) => toList(separator === "" ? [...text] : text.split(separator));

/** @type {(text: string) => Value} */
export const stringWords = (text) => toList(text.match(/\P{White_Space}+/gu) ?? []);

/** @type {(separator: string, parts: Value) => string} */
export const stringJoin = (separator, parts) => fromList(parts).join(separator);

/** @type {(text: string) => string} */
export const stringTrimStart = (text) => text.replace(/^\p{White_Space}+/u, "");

/** @type {(text: string) => string} */
export const stringTrimEnd = (text) => {
  let end = text.length;
  while (end > 0 && SPACE.test(text[end - 1])) end--;
  return text.slice(0, end);
};

/** @type {(text: string) => string} */
export const stringToUpper = (text) => text.toUpperCase();

/** @type {(text: string) => string} */
export const stringToLower = (text) => text.toLowerCase();

/** @type {(text: string) => Value} */
export const stringToCodes = (text) => toList(Array.from(text, (character) => character.codePointAt(0)));

/** @type {(code: Int) => boolean} */
const isCodePoint = (code) => (code >= 0 && code < 0xd800) || (code > 0xdfff && code <= 0x10ffff);

/** @type {(code: Int) => string} */
const characterOf = (code) => String.fromCodePoint(isCodePoint(code) ? Number(code) : 0xfffd);

/** @type {(codes: Value) => string} */
export const stringFromCodes = (codes) => fromList(codes).map(characterOf).join("");

/**
 * A buffer's contents start as empty bytes, and go on as a string, which engines join lazily.
 * @type {(pieces: string | Uint8Array) => string}
 */
export const bufferText = (pieces) => (typeof pieces === "string" ? pieces : "");

/** @type {(text: string, pieces: string | Uint8Array) => string} */
export const bufferAdd = (text, pieces) => bufferText(pieces) + text;

/** @type {(code: Int, pieces: string | Uint8Array) => string} */
export const bufferAddCode = (code, pieces) => bufferText(pieces) + characterOf(code);

/** @param {Uint8Array} bytes */
export function toHex(bytes) {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
}
