// From values to the bytes of a request, as `docs/internals/wire.md` specifies.

import { utf8, Writer } from "./bytes.js";
import { IDENTITY_BYTES } from "./compare.js";
import { computed, flatten } from "./machine.js";
import { toHex } from "./strings.js";
import { program, SERVER, tierOf, typeOf } from "./types.js";
import { Failure, fieldName, tagOf } from "./values.js";

/** @import { Type, Typed } from "./types.js" */
/** @import { Value } from "./values.js" */

/** What a boxed value starts with. Where a tag or a length comes instead, it is one more than itself. */
export const MARKER = { backReference: 0, object: 1, sealedFunction: 2, partialApplication: 3 };

/** The code of a server's closure as the client holds it: with its `type` and its `seal`. */
export const SEALED = -2;

/**
 * The references that have gone to the server, by identity. Nothing says when it drops one, so none is freed.
 * @type {Map<string, Typed>}
 */
export const exported = new Map();

/** @type {WeakMap<object, Uint8Array>} */
const identities = new WeakMap();

export function newIdentity() {
  return crypto.getRandomValues(new Uint8Array(IDENTITY_BYTES));
}

/**
 * The tiers and the types that a closure has for its code's parameters.
 * @type {(closure: Value) => [number[], Type[]]}
 */
const variablesOf = (closure) => {
  const { locParams, typeParams } = program.codes[closure.t];
  const all = Array.from({ length: locParams + typeParams }, (_, index) => closure[fieldName(index)]);
  return [all.slice(0, locParams), all.slice(locParams)];
};

/** @type {(closure: Value) => Type} */
const typeOfClosure = (closure) =>
  closure.t === SEALED ? closure.type : typeOf(program.codes[closure.t].type, ...variablesOf(closure));

/**
 * The arguments with their types, and the type of the result.
 * @param {Value} closure
 * @param {Value[]} args
 * @returns {[Typed[], Type]}
 */
export function typeArguments(closure, args) {
  let result = typeOfClosure(closure);
  /** @type {Typed[]} */
  const typed = [];
  for (const argument of args) {
    typed.push([argument, result.args[0]]);
    result = result.args[1];
  }
  return [typed, result];
}

export class Encoder extends Writer {
  /** The number of each object so far, by its type. @type {Map<Type, Map<Value, number>>} */
  #numbers = new Map();
  #objects = 0;
  /** The computed bindings that the server's closures may read, in the order of first need. @type {Set<number>} */
  #reads = new Set();
  /** The number of each type that has been described. @type {Map<Type, number>} */
  #types = new Map();

  /** @param {Typed} root */
  value(root) {
    const pending = [root];
    for (let next = pending.pop(); next; next = pending.pop()) {
      for (const part of this.#start(next[0], next[1]).reverse()) pending.push(part);
    }
  }

  /**
   * Writes a chain of partial applications for the server to run, and gives the type of its result.
   * @param {Value} application
   */
  application(application) {
    const [closure, args] = flatten(application);
    const [typed, result] = typeArguments(closure, args);
    this.value([closure, typeOfClosure(closure)]);
    this.number(args.length);
    for (const argument of typed) this.value(argument);
    return result;
  }

  /** Ends with the computed bindings. Writing one may add others, and the loop sees those too. */
  finish() {
    for (const slot of this.#reads) {
      const { name, type } = program.computed[slot];
      if (computed[slot] === undefined) {
        throw new Failure(`a function that reads \`${name}\` was sent before that was computed`);
      }
      this.value([computed[slot], typeOf(type)]);
    }
    return super.finish();
  }

  /**
   * Writes the value's own bytes, and gives its parts.
   * @param {Value} value
   * @param {Type} type
   * @returns {Typed[]}
   */
  #start(value, type) {
    if ((typeof value === "object" || typeof value === "string") && this.#refersBack(value, type)) return [];
    switch (type.kind) {
      case "Unit":
        this.byte(0);
        return [];
      case "Int":
        this.#zigzag(value);
        return [];
      case "Float":
        this.float(value);
        return [];
      case "String":
        return this.#raw(utf8.encode(value));
      case "Bytes":
      case "Ref":
      case "Sealed":
        return this.#raw(value instanceof Uint8Array ? value : exportReference(value, type));
      case "Function":
        return this.#function(value);
      case "Opaque":
        throw new Failure("cannot send a value whose type is not known");
      default:
        this.number((type.kind === "Array" ? value.length : tagOf(value)) + 1);
        return type.parts(value);
    }
  }

  /**
   * Writes a back-reference if the object has been written, and else gives it its number.
   * @param {Value} value
   * @param {Type} type
   */
  #refersBack(value, type) {
    const numbers = this.#numbers.get(type) ?? new Map();
    this.#numbers.set(type, numbers);
    const number = numbers.get(value);
    if (number === undefined) {
      numbers.set(value, this.#objects++);
      return false;
    }
    this.number(MARKER.backReference);
    this.number(number);
    return true;
  }

  /** @param {number | bigint} int */
  #zigzag(int) {
    if (typeof int === "number" && Math.abs(int) < 2 ** 52) this.number(int < 0 ? -2 * int - 1 : 2 * int);
    else this.number((BigInt(int) << 1n) ^ (BigInt(int) >> 63n));
  }

  /** @param {Uint8Array} bytes */
  #raw(bytes) {
    this.number(bytes.length + 1);
    this.bytes(bytes);
    return [];
  }

  /**
   * @param {Value} callee
   * @returns {Typed[]}
   */
  #function(callee) {
    const [closure, args] = flatten(callee);
    if (args.length > 0) {
      this.number(MARKER.partialApplication);
      this.number(args.length);
      return [[closure, typeOfClosure(closure)], ...typeArguments(closure, args)[0]];
    }
    if (closure.t === SEALED) {
      this.number(MARKER.sealedFunction);
      this.number(closure.n);
      this.sized(closure.seal);
      return [];
    }
    const [code, [tiers, types]] = [program.codes[closure.t], variablesOf(closure)];
    if (tierOf(code.loc, tiers) === SERVER) for (const slot of code.reads) this.#reads.add(slot);
    this.number(MARKER.object);
    this.#hash(code.hash);
    this.bytes(tiers);
    if (types.length > 0) this.#describe(types);
    const first = tiers.length + types.length;
    return code.captures.map((capture, index) => [closure[fieldName(first + index)], typeOf(capture, tiers, types)]);
  }

  /** @param {string} [hash] */
  #hash(hash) {
    for (const digits of hash?.match(/../g) ?? []) this.byte(Number.parseInt(digits, 16));
  }

  /**
   * Writes the definitions that are still needed, each after its parts, and then the numbers of the types.
   * @param {Type[]} types
   */
  #describe(types) {
    const work = [...types];
    const defined = [];
    for (let type = work.at(-1); type; type = work.at(-1)) {
      const missing = type.types.filter((part) => !this.#types.has(part));
      if (missing.length === 0) work.pop();
      if (missing.length === 0 && !this.#types.has(type)) {
        this.#types.set(type, this.#types.size);
        defined.push(type);
      }
      work.push(...missing);
    }
    /** @param {Type[]} parts */
    const numbers = (parts) => {
      this.number(parts.length);
      for (const part of parts) this.number(this.#types.get(part) ?? 0);
    };
    this.number(defined.length);
    for (const type of defined) {
      this.#hash(program.describable.find(({ shape }) => program.shapes[shape] === type.shape)?.hash);
      this.sized(Uint8Array.from(type.tiers));
      numbers(type.types);
    }
    numbers(types);
  }
}

/**
 * @param {Value} reference
 * @param {Type} type
 */
function exportReference(reference, type) {
  const identity = identities.get(reference) ?? newIdentity();
  identities.set(reference, identity);
  exported.set(toHex(identity), [reference, type]);
  return identity;
}
