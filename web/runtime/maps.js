// A `Map` or a `Set` in `show`, comparisons and JSON, which see its entries and not its tree.
//
// A tree is 0, or a node with its size in `a`, its left tree in `b`, its key in `c`, its value in `d` and its right
// tree in `f`. A set holds a tree in `a`.

import { compare } from "./compare.js";
import { jsonItems, ofKind } from "./json.js";
import { JsonError } from "./json_syntax.js";
import { enclose } from "./show.js";
import { construct } from "./values.js";

/** @import { JsonPart } from "./json.js" */
/** @import { JsonNode } from "./json_syntax.js" */
/** @import { Piece } from "./show.js" */
/** @import { Hooks, Type, Typed } from "./types.js" */
/** @import { Value } from "./values.js" */

/**
 * The nodes by rising key, found as they are asked for.
 * @param {Value} tree
 * @returns {Generator<Value>}
 */
export function* nodesOf(tree) {
  const above = [];
  for (let next = tree; next || above.length > 0; next = next.f) {
    for (; next; next = next.b) above.push(next);
    next = above.pop();
    yield next;
  }
}

/** @type {(map: Value, type: Type, separator: string, around: string[]) => Piece[]} */
const entryPieces = (map, { args: [key, value] }, separator, [open, middle, close]) =>
  [...nodesOf(map)].flatMap(
    /** @returns {Piece[]} */
    (node, index) => [(index ? separator : "") + open, [node.c, key], middle, [node.d, value], close],
  );

/** @type {(set: Value, type: Type) => Typed[]} */
const setItems = (set, type) => Array.from(nodesOf(set.a), (node) => [node.c, type.args[0]]);

/** @type {Hooks["show"]} */
export const showMap = (map, type) => ["Map.fromList [", ...entryPieces(map, type, ", ", ["(", ", ", ")"]), "]"];

/** @type {Hooks["show"]} */
export const showSet = (set, type) => enclose("Set.fromList [", setItems(set, type), ", ", "]");

/** @type {Hooks["compare"]} */
export const compareMap = (left, right, type, pending) => {
  const [lefts, rights] = [nodesOf(left), nodesOf(right)];
  const compareNext = () => {
    const [a, b] = [lefts.next().value, rights.next().value];
    if (a && b) pending.push([theRest, 0, 0], [type.args[1], a.d, b.d], [type.args[0], a.c, b.c]);
    return Number(Boolean(a)) - Number(Boolean(b));
  };
  const theRest = /** @type {Type} */ (/** @type {unknown} */ ({ shape: { compare: compareNext } }));
  return compareNext();
};

/** @type {Hooks["toJson"]} */
export const toJsonMap = (map, type) =>
  type.args[0].kind === "String"
    ? ["{", ...entryPieces(map, type, ",", ["", ":", ""]), "}"]
    : ["[", ...entryPieces(map, type, ",", ["[", ",", "]"]), "]"];

/** @type {Hooks["toJson"]} */
export const toJsonSet = (set, type) => enclose("[", setItems(set, type), ",", "]");

/**
 * Of two entries with one key, the later stays.
 * @type {(key: Type, entries: Value[][]) => Value}
 */
const buildTree = (key, entries) => {
  /** @type {(left: Value[], right?: Value[]) => number} */
  const order = (left, right) => (right ? compare("total", key, left[0], right[0]) : -1);
  const sorted = entries.sort(order).filter((entry, index) => order(entry, entries[index + 1]) !== 0);
  /** @type {(from: number, to: number) => Value} */
  const tree = (from, to) => {
    const middle = (from + to) >> 1;
    return from === to ? 0 : construct(1, [to - from, tree(from, middle), ...sorted[middle], tree(middle + 1, to)]);
  };
  return tree(0, sorted.length);
};

/** @type {Hooks["fromJson"]} */
export const fromJsonSet = (node, { args: [item] }) => ({
  parts: jsonItems(node, () => item),
  build: (items) =>
    construct(0, [
      buildTree(
        item,
        items.map((each) => [each, 0]),
      ),
    ]),
});

/** @type {Hooks["fromJson"]} */
export const fromJsonMap = (node, { args: [key, value] }) => {
  const pairs = releasedTree(node, key, value) ?? (key.kind === "String" ? undefined : jsonPairs(node));
  if (!pairs) {
    const { names, items } = ofKind(node, "an object");
    return {
      parts: items.map((item, index) => ({ step: `.${names[index]}`, node: item, type: value })),
      build: (values) =>
        buildTree(
          key,
          names.map((name, index) => [name, values[index]]),
        ),
    };
  }
  /** @type {(pair: JsonNode[], index: number) => JsonPart[]} */
  const partsOf = (pair, index) =>
    [key, value].map((type, side) => ({ step: `[${index}][${side}]`, node: pair[side], type }));
  return {
    parts: pairs.flatMap(partsOf),
    build: (values) =>
      buildTree(
        key,
        pairs.map((_, index) => values.slice(2 * index, 2 * index + 2)),
      ),
  };
};

/** @type {(node: JsonNode, length: number) => boolean} */
const isArrayOf = (node, length) => node.kind === "an array" && node.items.length === length;

/** @type {(node: JsonNode) => JsonNode[][]} */
const jsonPairs = (node) =>
  ofKind(node, "an array").items.map((pair) => {
    if (!isArrayOf(pair, 2)) throw new JsonError(`expected a [key, value] pair, found ${pair.kind}`);
    return pair.items;
  });

/**
 * The keys and values, if the text is a tree as rpcc 0.1 wrote it. `runtime/pure/src/json/maps.rs` has the rules.
 * @type {(root: JsonNode, key: Type, value: Type) => JsonNode[][] | undefined}
 */
const releasedTree = (root, key, value) => {
  const [pairs, pending] = [/** @type {JsonNode[][]} */ ([]), [root]];
  for (let tree = pending.pop(); tree; tree = pending.pop()) {
    if (tree.kind === "a string" && tree.text === "Empty") continue;
    if (tree.names.length !== 1 || tree.names[0] !== "Branch" || !isArrayOf(tree.items[0], 5)) return undefined;
    const [size, left, keyNode, valueNode, right] = tree.items[0].items;
    if (size.kind !== "a number") return undefined;
    pairs.push([keyNode, valueNode]);
    pending.push(right, left);
  }
  return key.kind === "String" && pairs.length > 0 && mayBeBranch(value, pairs[0][1]) ? undefined : pairs;
};

/** @type {(type: Type) => Type} */
const optionContent = (type) => (type.kind === "Option" ? type.args[0] : type);

/** @type {(type: Type, fourth: JsonNode) => boolean} */
const mayBeBranch = (type, fourth) => {
  const { kind, args } = optionContent(type);
  if (kind === "Tuple") return args.length === 5 && !isArrayOf(fourth, 5) && fourth.kind !== "null";
  return (kind === "List" || kind === "Array" ? optionContent(args[0]).kind : kind) === "JsonValue";
};
