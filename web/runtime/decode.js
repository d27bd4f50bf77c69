// From the bytes of a reply to values of exactly the expected type. An object is built only after its parts, so
// a back-reference can never close a cycle.

import { illTyped, malformed, Reader, Refusal } from "./bytes.js";
import { IDENTITY_BYTES } from "./compare.js";
import { exported, MARKER, SEALED } from "./encode.js";
import { partial } from "./machine.js";
import { toInt } from "./numbers.js";
import { toHex } from "./strings.js";
import { CLIENT, intern, program, SERVER, tierOf, typeOf } from "./types.js";
import { construct, withFields } from "./values.js";

/** @import { Type, Typed } from "./types.js" */
/** @import { Value } from "./values.js" */

/**
 * An object whose parts are being read.
 * @typedef {object} OpenObject
 * @property {Type} type
 * @property {number} number
 * @property {Type[]} types Of its parts. An array has only one.
 * @property {number} count
 * @property {number} base Where its parts start among the finished values.
 * @property {(parts: Value[]) => Value} build
 */

/**
 * A function that is not a partial application, as far as it must be read to know its type.
 * @typedef {{ type: Type, arity: number, start: () => void }} FunctionHead
 */

export class Decoder extends Reader {
  /** By number. An object is absent until it has been built. @type {(Typed | undefined)[]} */
  #objects = [];
  /** @type {OpenObject[]} */
  #open = [];
  /** @type {Value[]} */
  #values = [];
  /** The types that have been described, by number. @type {Type[]} */
  #types = [];

  /** @param {Type} type */
  value(type) {
    this.#start(type);
    return this.#complete();
  }

  /** A function of the client's with its arguments, and the type of the result. */
  application() {
    let result = this.#startFunction(undefined);
    const callee = this.#complete();
    const args = [];
    for (let count = this.number(); count > 0; count--) {
      if (result.kind !== "Function") throw malformed("more arguments than its function takes");
      if (result.tier !== CLIENT) throw malformed("an argument for a function of the other tier");
      args.push(this.value(result.args[0]));
      result = result.args[1];
    }
    if (args.length === 0) throw malformed("a call without arguments");
    return { callee, args, result };
  }

  /** @returns {Value} */
  #complete() {
    for (let open = this.#open.at(-1); open; open = this.#open.at(-1)) {
      const done = this.#values.length - open.base;
      if (done < open.count) {
        this.#start(open.types[done] ?? open.types[0]);
      } else {
        const value = open.build(this.#values.splice(open.base));
        this.#objects[open.number] = [value, open.type];
        this.#values.push(value);
        this.#open.pop();
      }
    }
    return this.#values.pop();
  }

  /**
   * @param {Type} type
   * @param {Type[]} types
   * @param {(parts: Value[]) => Value} build
   */
  #openObject(type, types, build, count = types.length, number = this.#objects.push(undefined) - 1) {
    this.#open.push({ type, number, types, count, base: this.#values.length, build });
  }

  /** @param {Typed} object */
  #whole(object) {
    this.#objects.push(object);
    this.#values.push(object[0]);
  }

  /**
   * Reads a value that has no parts, or opens one that has.
   * @param {Type} type
   */
  #start(type) {
    if (type.kind === "Unit") {
      if (this.byte() !== 0) throw illTyped("a value");
      this.#values.push(0);
    } else if (type.kind === "Int") {
      const zigzag = this.wide();
      if (typeof zigzag === "number") this.#values.push(zigzag % 2 ? -(zigzag + 1) / 2 : zigzag / 2);
      else this.#values.push(toInt((zigzag >> 1n) ^ -(zigzag & 1n)));
    } else if (type.kind === "Float") {
      this.#values.push(this.float());
    } else if (type.kind === "Function") {
      this.#startFunction(type);
    } else {
      this.#startMarked(type, this.number() - 1);
    }
  }

  /**
   * @param {Type} type
   * @param {number} count A tag or a length, or -1 for a back-reference.
   */
  #startMarked(type, count) {
    const fields =
      type.kind === "Tuple" || type.kind === "Forall" ? [type.args][count] : type.constructors[count]?.fields;
    if (count < 0) {
      const [value, found] = this.#backReference();
      if (found !== type) throw illTyped("a back-reference");
      this.#values.push(value);
    } else if (type.kind === "String") {
      this.#whole([this.text(count), type]);
    } else if (type.kind === "Bytes") {
      this.#whole([this.bytes(count), type]);
    } else if (type.kind === "Array") {
      this.#openObject(type, type.args, (items) => items, count);
    } else if (type.kind === "Ref" || type.kind === "Sealed") {
      this.#whole([importHandle(this.bytes(count), type), type]);
    } else if (!fields) {
      throw illTyped("a constructor");
    } else if (fields.length === 0) {
      this.#values.push(count);
    } else {
      this.#openObject(type, fields, (parts) => construct(count, parts));
    }
  }

  #backReference() {
    const object = this.#objects[this.number()];
    if (!object) throw malformed("a back-reference to an object that is not complete");
    return object;
  }

  /** @param {Type | undefined} expected */
  #startFunction(expected) {
    const marker = this.number();
    const head = marker === MARKER.partialApplication ? this.#partialApplication() : this.#head(marker, expected);
    if (expected && head.type !== expected) throw illTyped("a function");
    head.start();
    return head.type;
  }

  /** @returns {FunctionHead} */
  #partialApplication() {
    const count = this.number();
    // It takes its number before its function does, but its type follows from the function's.
    const number = this.#objects.push(undefined) - 1;
    const head = this.#head(this.number(), undefined);
    if (count < 1 || count >= head.arity) throw malformed("a partial application with the wrong number of arguments");
    const types = [head.type];
    let type = head.type;
    for (; types.length <= count; type = type.args[1]) types.push(type.args[0]);
    const start = () => {
      this.#openObject(type, types, (parts) => parts.reduce((a, b) => partial(a, b)), count + 1, number);
      head.start();
    };
    return { type, arity: head.arity - count, start };
  }

  /**
   * @param {number} marker
   * @param {Type | undefined} expected
   * @returns {FunctionHead}
   */
  #head(marker, expected) {
    if (marker === MARKER.object) return this.#closure();
    if (marker === MARKER.backReference) {
      const [value, type] = this.#backReference();
      if (type.kind !== "Function") throw illTyped("a back-reference");
      return { type, arity: value.n, start: () => this.#values.push(value) };
    }
    if (marker !== MARKER.sealedFunction) throw malformed("an unknown kind of function");
    if (!expected) throw malformed("a sealed function where the client's own must stand");
    const [arity, seal] = [this.number(), this.bytes(this.number())];
    let arrows = 0;
    for (let type = expected; type.kind === "Function" && type.tier === SERVER; type = type.args[1]) arrows++;
    if (arity < 1 || arity > arrows) throw illTyped("a sealed function");
    return {
      type: expected,
      arity,
      start: () => this.#whole([{ t: SEALED, n: arity, type: expected, seal }, expected]),
    };
  }

  /** @returns {FunctionHead} */
  #closure() {
    const index = codeIndex(toHex(this.bytes(8)));
    const [code, entry] = [program.codes[index], program.entries[index]];
    if (!entry) throw new Refusal("the client is out of date: its build and the server's do not agree on a function");
    const tiers = [...this.bytes(code.locParams)];
    if (tiers.some((tier) => tier > SERVER)) throw malformed("an unknown location");
    if (tierOf(code.loc, tiers) === SERVER) throw malformed("a function of the server's that is not sealed");
    const types = code.typeParams > 0 ? this.#descriptions() : [];
    if (types.length !== code.typeParams) throw malformed("a function with the wrong number of types");
    const [type, ...captures] = [code.type, ...code.captures].map((each) => typeOf(each, tiers, types));
    /** @param {Value[]} parts */
    const build = (parts) => withFields({ t: index, n: code.arity, e: entry }, [...tiers, ...types, ...parts]);
    return { type, arity: code.arity, start: () => this.#openObject(type, captures, build) };
  }

  /** Reads definitions of types, and then the numbers of some. */
  #descriptions() {
    const numbered = () => {
      const types = [];
      for (let count = this.number(); count > 0; count--) types.push(this.#types[this.number()]);
      if (!types.every(Boolean)) throw malformed("a type that has not been described");
      return types;
    };
    for (let count = this.number(); count > 0; count--) {
      const [hash, tiers, parts] = [toHex(this.bytes(8)), this.bytes(this.number()), numbered()];
      const form = program.describable.find((each) => each.hash === hash);
      if (!form || tiers.length > form.locs || parts.length !== form.types || tiers.some((tier) => tier > SERVER)) {
        throw illTyped("the description of a type");
      }
      const all = Array.from({ length: form.locs }, (_, index) => tiers[index] ?? CLIENT);
      this.#types.push(intern(form.shape, all, parts));
    }
    return numbered();
  }
}

/** @type {Map<string, number> | undefined} */
let codesByHash;

/** @param {string} hash */
function codeIndex(hash) {
  codesByHash ??= new Map(program.codes.map((code, index) => [code.hash, index]));
  return codesByHash.get(hash) ?? -1;
}

/**
 * @param {Uint8Array} bytes
 * @param {Type} type
 * @returns {Value}
 */
function importHandle(bytes, type) {
  if (type.kind === "Sealed") return bytes;
  if (bytes.length < IDENTITY_BYTES) throw new Refusal("the message is truncated");
  if (type.tier === SERVER) return bytes;
  const [reference, exportedType] = exported.get(toHex(bytes)) ?? [];
  if (!reference) throw new Refusal("a handle names a reference that is unknown here");
  if (exportedType !== type) throw illTyped("a handle");
  return reference;
}
