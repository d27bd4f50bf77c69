// Structural comparison, from left to right up to the first difference.

import { compareStrings, toHex } from "./strings.js";
import { Failure, tagOf } from "./values.js";

/** @import { Type } from "./types.js" */
/** @import { Value } from "./values.js" */

/** @typedef {"equality" | "order" | "total"} Comparison */

/** The length of the identity with which a handle starts. */
export const IDENTITY_BYTES = 16;

/**
 * -1, 0 or 1; or NaN if the first difference has no direction, so that JavaScript's `<` and `===` answer rightly.
 * @param {Comparison} comparison
 * @param {Type} type
 * @param {Value} left
 * @param {Value} right
 */
export function compare(comparison, type, left, right) {
  /** @type {[Type, Value, Value][]} */
  const pending = [[type, left, right]];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [kind, a, b] = next;
    const hook = kind.shape?.compare;
    const order = hook ? hook(a, b, kind, pending) : compareHeads(comparison, kind, a, b);
    if (order !== 0) return order;
    if (hook || typeof a !== "object" || kind.kind === "Ref") continue;
    const [lefts, rights] = [kind.parts(a), kind.parts(b)];
    // Where one array starts the other, their lengths decide.
    if (lefts.length !== rights.length) pending.push([LENGTH, lefts.length, rights.length]);
    for (let index = Math.min(lefts.length, rights.length) - 1; index >= 0; index--) {
      pending.push([lefts[index][1], lefts[index][0], rights[index][0]]);
    }
  }
  return 0;
}

const LENGTH = /** @type {Type} */ ({ kind: "Int" });

/** @type {(left: number | bigint, right: number | bigint) => number} */
export const compareNumbers = (left, right) => (left < right ? -1 : left > right ? 1 : left === right ? 0 : NaN);

/** @type {(comparison: Comparison, type: Type, left: Value, right: Value) => number} */
const compareHeads = (comparison, type, left, right) => {
  switch (type.kind) {
    case "Int":
    case "Float": {
      const order = compareNumbers(left, right);
      return Number.isNaN(order) && comparison === "total" ? +Number.isNaN(left) - +Number.isNaN(right) : order;
    }
    case "String":
      return compareStrings(left, right);
    case "Array":
      return 0;
    case "Ref":
      if (comparison !== "equality") throw new Failure("cannot order references");
      return identityOf(left) === identityOf(right) ? 0 : NaN;
    case "Function":
    case "Forall":
      throw new Failure("cannot compare functions");
    case "Sealed":
      throw new Failure("cannot compare sealed values");
    case "Opaque":
      throw new Failure("cannot compare values whose type is not known");
    default:
      return Math.sign(tagOf(left) - tagOf(right));
  }
};

/** @type {(reference: Value) => unknown} */
const identityOf = (reference) =>
  reference instanceof Uint8Array ? toHex(reference.subarray(0, IDENTITY_BYTES)) : reference;
