// `show`: a value as the source text that would make it.

import { showFloat } from "./numbers.js";
import { Failure, fromList, tagOf } from "./values.js";

/** @import { Type, Typed } from "./types.js" */
/** @import { Value } from "./values.js" */

/**
 * Text, or a value that is still to be written, perhaps as a constructor's argument.
 * @typedef {string | Typed | [Value, Type, "argument"]} Piece
 */

/**
 * Writes a value of any depth, given the pieces of each part.
 * @param {Typed} root
 * @param {(value: Value, type: Type, place?: "argument") => Piece[]} piecesOf
 */
export function write(root, piecesOf) {
  let text = "";
  /** @type {Piece[]} */
  const pending = [root];
  for (let piece = pending.pop(); piece !== undefined; piece = pending.pop()) {
    if (typeof piece === "string") text += piece;
    else for (const part of piecesOf(piece[0], piece[1], piece[2]).reverse()) pending.push(part);
  }
  return text;
}

/**
 * @param {string} open
 * @param {Typed[]} parts
 * @param {string} separator
 * @param {string} close
 * @param {string[]} [labels] What stands before each part.
 * @returns {Piece[]}
 */
export function enclose(open, parts, separator, close, labels = []) {
  return [open, ...parts.flatMap((part, index) => [(index ? separator : "") + (labels[index] ?? ""), part]), close];
}

/** @type {(list: Value, type: Type) => Typed[]} */
export const typedItems = (list, type) => fromList(list).map((item) => [item, type.args[0]]);

/** @type {(type: Type, value: Value) => string} */
export const show = (type, value) => write([value, type], shownPieces);

/** @type {Record<string, string>} */
export const ESCAPES = { "\n": "\\n", "\r": "\\r", "\t": "\\t", "\\": "\\\\", '"': '\\"' };

/** @type {Record<string, string>} */
const HIDDEN = { Unit: "()", Function: "<fun>", Forall: "<fun>", Ref: "<ref>", Sealed: "<sealed>" };

/** @type {(value: Value, type: Type, place?: "argument") => Piece[]} */
const shownPieces = (value, type, place) => {
  /** @type {(pieces: Piece[], isCompound: boolean) => Piece[]} */
  const bracket = (pieces, isCompound) => (place && isCompound ? ["(", ...pieces, ")"] : pieces);
  if (type.shape.show) return bracket(type.shape.show(value, type), true);
  switch (type.kind) {
    case "Int":
    case "Float": {
      const digits = type.kind === "Int" ? String(value) : showFloat(value);
      return bracket([digits], digits.startsWith("-"));
    }
    case "String": {
      /** @param {string} character */
      const escaped = (character) => ESCAPES[character] ?? `\\u{${character.charCodeAt(0).toString(16)}}`;
      return [`"${value.replace(/[\p{Cc}\\"]/gu, escaped)}"`];
    }
    case "Tuple":
      return enclose("(", type.parts(value), ", ", ")");
    case "List":
      return enclose("[", typedItems(value, type), ", ", "]");
    case "Array":
      return bracket(enclose("Array.fromList [", type.parts(value), ", ", "]"), true);
    case "Opaque":
      throw new Failure("cannot show a value whose type is not known");
  }
  if (type.kind in HIDDEN) return [HIDDEN[type.kind]];
  const [{ name, labels }, parts] = [type.constructors[tagOf(value)], type.parts(value)];
  const named = labels.map((label) => `${label} = `);
  if (named.length > 0) return bracket(enclose(`${name} { `, parts, ", ", " }", named), true);
  /** @type {(part: Typed) => Piece[]} */
  const argument = (part) => [" ", [...part, "argument"]];
  return bracket([name, ...parts.flatMap(argument)], parts.length > 0);
};
