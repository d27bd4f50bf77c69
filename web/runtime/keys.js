// The sortable bytes of a value, which a `Range` holds. `docs/internals/store.md` has the encoding.

import { utf8, Writer } from "./bytes.js";
import { nodesOf } from "./maps.js";
import { Failure, tagOf } from "./values.js";

/** @import { Type, Typed } from "./types.js" */
/** @import { Value } from "./values.js" */

/**
 * @param {Type} root
 * @param {Value} key
 */
export function sortKey(root, key) {
  const writer = new Writer();
  /** @type {(Typed | number)[]} A number is a byte. */
  const pending = [[key, root]];
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    if (typeof next === "number") writer.byte(next);
    else for (const piece of sortablePieces(...next).reverse()) pending.push(piece);
  }
  return writer.finish();
}

/** @type {(value: Value, type: Type) => (Typed | number)[]} */
const sortablePieces = (value, type) => {
  switch (type.kind) {
    case "Unit":
      return [];
    case "Int":
    case "Float":
      return sortableNumber(value, type.kind);
    case "String":
      return [...Array.from(utf8.encode(value), (byte) => byte + 1), 0];
    case "Bytes":
      return [...[...value].flatMap((byte) => (byte === 0 ? [0, 255] : [byte])), 0, 0];
    case "Array":
      return [...type.parts(value).flatMap((item) => [1, item]), 0];
    case "Map":
      return [...[...nodesOf(value)].flatMap((node) => sortableEntry(node, type)), 0];
    case "Tuple":
    case "Set":
      return type.parts(value);
    case "Sealed":
      throw new Failure("cannot compare sealed values");
    case "Ref":
      throw new Failure("cannot order references");
    default:
      if (type.constructors.length === 0) throw new Failure("cannot compare functions");
      return [tagOf(value) >> 8, tagOf(value) & 255, ...type.parts(value)];
  }
};

/** @type {(node: Value, map: Type) => (Typed | number)[]} */
const sortableEntry = (node, { args }) => [1, [node.c, args[0]], [node.d, args[1]]];

/** @type {(number: Value, kind: string) => number[]} */
const sortableNumber = (number, kind) => {
  const bytes = new Uint8Array(8);
  const view = new DataView(bytes.buffer);
  if (kind === "Int") view.setBigInt64(0, BigInt(number));
  else view.setFloat64(0, number + 0);
  if (Number.isNaN(number)) return [...bytes.fill(255)];
  return Array.from(bytes, (byte, index) => byte ^ (kind === "Float" && number < 0 ? 255 : index === 0 ? 128 : 0));
};
