// `Int` and `Float`. An `Int` is a number where that is exact, and else a BigInt, so equal ones are identical.

import { Failure, option } from "./values.js";

/** @typedef {number | bigint} Int */

const SAFE = 9007199254740991;

/**
 * Wraps to 64 bits.
 * @param {bigint} whole
 * @returns {Int}
 */
export function toInt(whole) {
  const wrapped = BigInt.asIntN(64, whole);
  return wrapped >= -SAFE && wrapped <= SAFE ? Number(wrapped) : wrapped;
}

/** @type {(a: Int, b: Int) => Int} */
export const add = (a, b) => {
  const sum = typeof a === "number" && typeof b === "number" ? a + b : Infinity;
  return sum <= SAFE && sum >= -SAFE ? sum : toInt(BigInt(a) + BigInt(b));
};

/** @type {(a: Int, b: Int) => Int} */
export const sub = (a, b) => {
  const difference = typeof a === "number" && typeof b === "number" ? a - b : Infinity;
  return difference <= SAFE && difference >= -SAFE ? difference : toInt(BigInt(a) - BigInt(b));
};

/**
 * Here and below, adding 0 turns a negative zero into the only zero that an `Int` has.
 * @type {(a: Int, b: Int) => Int}
 */
export const mul = (a, b) => {
  const product = typeof a === "number" && typeof b === "number" ? a * b + 0 : Infinity;
  return product <= SAFE && product >= -SAFE ? product : toInt(BigInt(a) * BigInt(b));
};

/** @type {(a: Int, b: Int, position?: string) => Int} */
export const div = (a, b, position) => {
  if (b === 0) throw new Failure("division by zero", position);
  return typeof a === "number" && typeof b === "number" ? Math.trunc(a / b) + 0 : toInt(BigInt(a) / BigInt(b));
};

/** @type {(a: Int, b: Int, position?: string) => Int} */
export const rem = (a, b, position) => {
  if (b === 0) throw new Failure("division by zero", position);
  return typeof a === "number" && typeof b === "number" ? (a % b) + 0 : toInt(BigInt(a) % BigInt(b));
};

/** @type {(a: Int) => Int} */
export const neg = (a) => sub(0, a);

/**
 * Whether JavaScript's own bit operators keep all of it.
 * @param {Int} a
 * @returns {a is number}
 */
function isSmall(a) {
  return typeof a === "number" && (a | 0) === a;
}

/** @type {(a: Int, b: Int) => Int} */
export const bitAnd = (a, b) => (isSmall(a) && isSmall(b) ? a & b : toInt(BigInt(a) & BigInt(b)));

/** @type {(a: Int, b: Int) => Int} */
export const bitOr = (a, b) => (isSmall(a) && isSmall(b) ? a | b : toInt(BigInt(a) | BigInt(b)));

/** @type {(a: Int, b: Int) => Int} */
export const bitXor = (a, b) => (isSmall(a) && isSmall(b) ? a ^ b : toInt(BigInt(a) ^ BigInt(b)));

/** @type {(a: Int, count: Int) => Int} */
export const shiftLeft = (a, count) => {
  const bits = Number(bitAnd(count, 63));
  return bits < 31 ? mul(a, 1 << bits) : toInt(BigInt(a) << BigInt(bits));
};

/** @type {(a: Int, count: Int) => Int} */
export const shiftRight = (a, count) => {
  const bits = Number(bitAnd(count, 63));
  return isSmall(a) && bits < 32 ? a >> bits : toInt(BigInt(a) >> BigInt(bits));
};

/** @type {(x: number) => Int} */
export const floatToInt = (x) => {
  if (Number.isNaN(x)) return 0;
  if (x >= 2 ** 63) return 2n ** 63n - 1n;
  return Math.abs(x) <= SAFE ? Math.trunc(x) + 0 : BigInt(Math.max(x, -(2 ** 63)));
};

/**
 * As C's `pow`, which differs from JavaScript's where the base is 1 or -1.
 * @type {(base: number, exponent: number) => number}
 */
export const floatPow = (base, exponent) =>
  base === 1 || (base === -1 && Math.abs(exponent) === Infinity) ? 1 : base ** exponent;

/** @type {(x: number) => string} */
const signOf = (x) => (x < 0 || Object.is(x, -0) ? "-" : "");

/**
 * The shortest text that reads back, with an exponent below 1e-4 and from 1e16 on.
 * @param {number} x
 */
export function showFloat(x) {
  if (!Number.isFinite(x)) return String(x);
  const size = Math.abs(x);
  const isScientific = size !== 0 && (size < 1e-4 || size >= 1e16);
  if (!isScientific && Number.isInteger(size)) return `${signOf(x)}${size}.0`;
  const shortest = size.toExponential();
  const digits = Math.max(shortest.indexOf("e") - 1, 1);
  // Of two texts that are equally near, JavaScript takes the even one. The other tier takes the greater, as these do.
  const nearest = isScientific ? size.toExponential(digits - 1) : size.toPrecision(digits);
  const text = Number(nearest) === size ? nearest : isScientific ? shortest : String(size);
  return signOf(x) + text.replace("+", "");
}

/**
 * Rounds the exact value, and a tie to the even digit, which `toFixed` does not.
 * @param {Int} wanted
 * @param {number} x
 */
export function floatToFixed(wanted, x) {
  if (!Number.isFinite(x)) return String(x);
  const digits = Math.min(Math.max(Number(wanted), 0), 100);
  let [numerator, denominator] = [Math.abs(x), 1n];
  for (; !Number.isInteger(numerator); numerator *= 2) denominator *= 2n;
  const scaled = BigInt(numerator) * 10n ** BigInt(digits);
  const down = scaled / denominator;
  const roundsUp = 2n * (scaled % denominator) + (down % 2n) > denominator;
  const text = String(roundsUp ? down + 1n : down).padStart(digits + 1, "0");
  return signOf(x) + (digits === 0 ? text : `${text.slice(0, -digits)}.${text.slice(-digits)}`);
}

/**
 * @param {string} text
 * @returns {Int | undefined}
 */
export function parseInteger(text) {
  if (!/^[+-]?0*\d{1,19}$/.test(text)) return undefined;
  const whole = BigInt(text);
  return BigInt.asIntN(64, whole) === whole ? toInt(whole) : undefined;
}

/** @param {string} text */
export function stringToInt(text) {
  return option(parseInteger(text));
}

/** @param {string} text */
export function stringToFloat(text) {
  const isNumber = /^(NaN|-?Infinity|[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?)$/.test(text);
  return option(isNumber ? Number(text) : undefined);
}
