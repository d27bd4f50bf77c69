// Exact types at run time, from the program's descriptor. Equal types are one object.

import { fieldName, tagOf } from "./values.js";

/** @import { JsonPlan } from "./json.js" */
/** @import { JsonNode } from "./json_syntax.js" */
/** @import { Piece } from "./show.js" */
/** @import { Value } from "./values.js" */

/**
 * A shape's index and then its locations: 0 for the client, 1 for the server, and from 2 on a parameter. Then come
 * its types, as references of their own. A type parameter is -1 and its index.
 * @typedef {any[]} TypeRef
 */

/**
 * How a type of the library differs from a plain data type. The compiler gives a shape only those that its program
 * may call, so a script has no code for types that it lacks.
 * @typedef {object} Hooks
 * @property {(value: Value, type: Type) => Piece[]} show
 * @property {(left: Value, right: Value, type: Type, pending: [Type, Value, Value][]) => number} compare If it gives 0,
 * what it has added to `pending` decides, from last to first.
 * @property {(value: Value, type: Type) => Piece[]} toJson
 * @property {(node: JsonNode, type: Type) => JsonPlan} fromJson
 */

/** @typedef {BareShape & Partial<Hooks>} Shape */

/**
 * A constructor's names. It has `json` only if JSON's differ.
 * @typedef {{ name: string, labels: string[], json?: { name: string, labels: string[] } }} Names
 */

/**
 * @typedef {object} BareShape
 * @property {string} kind The name of a built-in type, `Tuple`, `Forall`, `Function` or a data type's role.
 * @property {TypeRef[]} args
 * @property {number} [loc]
 * @property {(Names & { fields: TypeRef[] })[]} [constructors]
 */

/**
 * @typedef {object} Code
 * @property {string} hash Its eight bytes on the wire, in hex.
 * @property {number} loc
 * @property {number} locParams
 * @property {number} typeParams
 * @property {TypeRef[]} captures
 * @property {TypeRef} type
 * @property {number} arity
 * @property {boolean} [isConstructor]
 * @property {number[]} reads The computed bindings that travel with it, in their order on the wire.
 */

/**
 * @typedef {object} Descriptor
 * @property {Shape[]} shapes
 * @property {Code[]} codes
 * @property {{ shape: number, hash: string, locs: number, types: number }[]} describable
 * @property {{ name: string, type: TypeRef }[]} computed
 */

/** @typedef {Names & { fields: Type[] }} Constructor */

/** @typedef {[Value, Type]} Typed */

export const CLIENT = 0;

export const SERVER = 1;

/** @type {Descriptor & { entries: (Function | null)[] }} */
export const program = { shapes: [], codes: [], describable: [], computed: [], entries: [] };

/** @type {Map<string, Type>} */
const internedTypes = new Map();

/**
 * @param {number} loc
 * @param {number[]} tiers
 */
export function tierOf(loc, tiers) {
  return loc < 2 ? loc : tiers[loc - 2];
}

/**
 * @param {TypeRef} reference
 * @param {number[]} [tiers]
 * @param {Type[]} [types]
 * @returns {Type}
 */
export function typeOf([shape, ...args], tiers = [], types = []) {
  if (shape < 0) return types[args[0]];
  const own = args.filter(Number.isInteger).map((loc) => tierOf(loc, tiers));
  const parts = args.slice(own.length).map((part) => typeOf(part, tiers, types));
  return intern(shape, own, parts);
}

/** @type {(shape: number, tiers: number[], types: Type[]) => Type} */
export const intern = (shape, tiers, types) => {
  const key = `${shape} ${tiers.join("")} ${types.map((type) => type.number)}`;
  const type = internedTypes.get(key) ?? new Type(program.shapes[shape], tiers, types);
  internedTypes.set(key, type);
  return type;
};

/**
 * A type of a signature, as a function of what `bindVariable` has gathered.
 * @type {(reference: TypeRef) => (variables: Value[]) => Type}
 */
export const typeUnder = (reference) => (variables) => {
  const tiers = variables.filter(Number.isInteger);
  return typeOf(reference, tiers, variables.slice(tiers.length));
};

/** @type {(earlier: Value, index: unknown, variable: Value) => Value} */
export const bindVariable = (earlier, _, variable) => [...(earlier || []), variable];

/**
 * The description of a type is the type itself.
 * @type {(type: Type) => Value}
 */
export const describe = (type) => type;

/** Its parts are found when first asked for, since a data type may hold itself. */
export class Type {
  /** @type {Type[] | undefined} */
  #args;
  /** @type {Constructor[] | undefined} */
  #constructors;

  /**
   * @param {Shape} shape
   * @param {number[]} tiers
   * @param {Type[]} types
   */
  constructor(shape, tiers, types) {
    this.number = internedTypes.size;
    this.types = types;
    this.shape = shape;
    this.tiers = tiers;
    this.kind = shape.kind;
    this.tier = tierOf(shape.loc ?? CLIENT, tiers);
  }

  get args() {
    this.#args ??= this.shape.args.map((arg) => typeOf(arg, this.tiers, this.types));
    return this.#args;
  }

  /** Empty unless this is a data type. */
  get constructors() {
    this.#constructors ??= (this.shape.constructors ?? []).map((each) => ({
      ...each,
      fields: each.fields.map((field) => typeOf(field, this.tiers, this.types)),
    }));
    return this.#constructors;
  }

  /**
   * The parts of a tuple, a polymorphic value, an array or a constructor.
   * @param {Value} value
   * @returns {Typed[]}
   */
  parts(value) {
    if (this.kind === "Array") return value.map((/** @type {Value} */ item) => [item, this.args[0]]);
    const types = this.constructors[tagOf(value)]?.fields ?? this.args;
    return types.map((type, index) => [value[fieldName(index)], type]);
  }
}
