// How values are held. Compiled code builds and reads the same forms.
//
// Unit, a location and a constructor without fields are numbers. Any other constructor or a tuple is an
// object with its tag in `t` and its fields in `a`, `b` and so on. A closure has its code in `t`, its arity
// in `n` and its entry in `e`. A reference has its content in `v`; a handle or a seal is its bytes, in a
// `Uint8Array`, as is a `Bytes`.

/**
 * The compiler has checked its type, and only a descriptor tells that type here.
 * @typedef {any} Value
 */

/** What `fail` throws, and `try` catches. */
export class Failure extends Error {
  /**
   * @param {string} message
   * @param {string} [position]
   */
  constructor(message, position) {
    super(message);
    this.position = position;
    /** Whether it is the server's or the network's. */
    this.isRemote = false;
  }
}

/**
 * Gives a failure a position, unless it has one from nearer its origin. Under `rpcc run`, the lines after a position's
 * first are calls, and the failure takes those that it lacks.
 * @param {unknown} error
 * @param {string | undefined} position
 */
export function placed(error, position) {
  if (error instanceof Failure && position) {
    const calls = position.split("\n").slice(1);
    error.position = [...new Set([...(error.position ?? position).split("\n"), ...calls])].join("\n");
  }
  return error;
}

const LETTERS = "abcdfghijklmopqrsuwxyz";

/**
 * The property that holds a field. It passes over the letters that have other uses.
 * @param {number} index
 */
export function fieldName(index) {
  return LETTERS[index] ?? `f${index}`;
}

/**
 * @param {Value} target
 * @param {Value[]} fields
 * @returns {Value}
 */
export function withFields(target, fields) {
  for (const [index, field] of fields.entries()) target[fieldName(index)] = field;
  return target;
}

/**
 * @param {number} tag
 * @param {Value[]} fields
 * @returns {Value}
 */
export function construct(tag, fields) {
  if (fields.length === 0) return tag;
  if (fields.length === 1) return { t: tag, a: fields[0] };
  return fields.length === 2 ? { t: tag, a: fields[0], b: fields[1] } : withFields({ t: tag }, fields);
}

/**
 * @param {Value} value
 * @returns {number}
 */
export function tagOf(value) {
  return typeof value === "number" ? value : value.t;
}

/**
 * @param {Value[]} items
 * @returns {Value}
 */
export function toList(items) {
  return items.reduceRight((rest, item) => ({ t: 1, a: item, b: rest }), 0);
}

/**
 * @param {Value} list
 * @returns {Value[]}
 */
export function fromList(list) {
  const items = [];
  for (let rest = list; typeof rest !== "number"; rest = rest.b) items.push(rest.a);
  return items;
}

/**
 * @param {Value | undefined} content
 * @returns {Value}
 */
export function option(content) {
  return content === undefined ? 0 : { t: 1, a: content };
}
