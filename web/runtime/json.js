// The primitives of module `Json`, whose documentation says which text stands for which value.

import { JsonError, jsonNode, parseJson } from "./json_syntax.js";
import { parseInteger, showFloat } from "./numbers.js";
import { ESCAPES, enclose, typedItems, write } from "./show.js";
import { construct, Failure, fromList, tagOf, toList } from "./values.js";

/** @import { JsonNode } from "./json_syntax.js" */
/** @import { Piece } from "./show.js" */
/** @import { Constructor, Hooks, Type, Typed } from "./types.js" */
/** @import { Value } from "./values.js" */

/**
 * A node that must become a value of a type, with the step of the path that leads to it.
 * A `Json.Field` that `isPresent` takes even `null` for its content.
 * @typedef {{ step: string, node: JsonNode, type: Type, isPresent?: boolean }} JsonPart
 */

/** @typedef {{ parts: JsonPart[], build: (values: Value[]) => Value }} JsonPlan */

/**
 * Whether a value of the type may be `null`, so that `Some` of it needs brackets to differ from `None`.
 * @param {Type} type
 */
function isNullable(type) {
  return type.kind === "Unit" || isOptional(type);
}

/** @type {(type: Type) => boolean} */
const isOptional = (type) => type.kind === "Option" || type.kind === "JsonField";

/** @type {(each: Constructor) => Constructor} */
const inJson = (each) => (each.json ? { ...each, ...each.json } : each);

/** @param {string} text */
export function jsonString(text) {
  /** @param {string} character */
  const escaped = (character) => ESCAPES[character] ?? `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return `"${text.replace(/[^ !#-[\]-\uffff]/g, escaped)}"`;
}

/** @type {(type: Type, value: Value) => string} */
export const jsonEncode = (type, value) => write([value, type], jsonPieces);

/** @type {(value: Value, type: Type) => Piece[]} */
const jsonPieces = (value, type) => {
  if (type.shape.toJson) return type.shape.toJson(value, type);
  const array = () => enclose("[", type.kind === "List" ? typedItems(value, type) : type.parts(value), ",", "]");
  switch (type.kind) {
    case "Unit":
      return ["null"];
    case "Bool":
      return [String(value === 1)];
    case "Int":
      return [String(value)];
    case "Float":
      if (!Number.isFinite(value)) throw new Failure(`JSON has no form for ${value}`);
      return [showFloat(value)];
    case "String":
      return [jsonString(value)];
    case "Tuple":
    case "Array":
    case "List":
      return array();
    case "Option":
    case "JsonField":
      if (value === 0) return ["null"];
      return isNullable(type.args[0]) ? array() : type.parts(value);
  }
  const { name, fields, labels } = inJson(type.constructors[tagOf(value)]);
  if (fields.length === 0) return [jsonString(name)];
  if (labels.length === 0) return [`{${jsonString(name)}:`, ...array(), "}"];
  /** @type {[Typed[], string[]]} */
  const [members, named] = [[], []];
  for (const [index, part] of type.parts(value).entries()) {
    const isField = part[1].kind === "JsonField";
    if (isField && part[0] === 0) continue;
    members.push(isField ? part[1].parts(part[0])[0] : part);
    named.push(`${jsonString(labels[index])}:`);
  }
  const content = enclose("{", members, ",", "}", named);
  return type.constructors.length === 1 ? content : [`{${jsonString(name)}:`, ...content, "}"];
};

/**
 * @param {Type} result The type of the `Result`.
 * @param {string} text
 * @returns {Value}
 */
export function jsonDecode(result, text) {
  /** @type {(JsonPlan & { values: Value[] })[]} */
  const open = [];
  try {
    const parts = [{ step: "$", node: parseJson(text), type: result.args[0] }];
    open.push({ parts, build: (values) => construct(0, values), values: [] });
    for (;;) {
      const { parts, build, values } = open[open.length - 1];
      if (values.length < parts.length) {
        open.push({ ...planJson(parts[values.length]), values: [] });
        continue;
      }
      open.pop();
      if (open.length === 0) return build(values);
      open[open.length - 1].values.push(build(values));
    }
  } catch (error) {
    if (!(error instanceof JsonError)) throw error;
    const path = open.map(({ parts, values }) => parts[values.length].step).join("");
    return construct(1, [path ? `at ${path}: ${error.message}` : error.message]);
  }
}

/** @type {(value: Value) => JsonPlan} */
export const jsonLeaf = (value) => ({ parts: [], build: () => value });

/** @type {(node: JsonNode, kind: JsonNode["kind"]) => JsonNode} */
export const ofKind = (node, kind) => {
  if (node.kind !== kind) throw new JsonError(`expected ${kind}, found ${node.kind}`);
  return node;
};

/** @type {(node: JsonNode, typeAt: (index: number) => Type) => JsonPart[]} */
export const jsonItems = (node, typeAt) =>
  ofKind(node, "an array").items.map((item, index) => ({ step: `[${index}]`, node: item, type: typeAt(index) }));

/** @type {(tag: number, node: JsonNode, constructor: Omit<Constructor, "name">) => JsonPlan} */
const planFields = (tag, node, { fields, labels }) => {
  /** @type {(label: string, index: number) => JsonPart} */
  const member = (label, index) => {
    const found = ofKind(node, "an object").items[node.names.lastIndexOf(label)];
    if (!found && !isOptional(fields[index])) throw new JsonError(`the field "${label}" is missing`);
    return { step: `.${label}`, node: found ?? jsonNode("null"), type: fields[index], isPresent: Boolean(found) };
  };
  const parts = labels.length > 0 ? labels.map(member) : jsonItems(node, (index) => fields[index]);
  if (parts.length !== fields.length) {
    throw new JsonError(`expected an array of ${fields.length}, found one of ${parts.length}`);
  }
  return { parts, build: (values) => construct(tag, values) };
};

/** @type {(part: JsonPart) => JsonPlan} */
const planJson = ({ node, type, isPresent }) => {
  if (type.shape.fromJson) return type.shape.fromJson(node, type);
  const [content] = type.args;
  switch (type.kind) {
    case "Unit":
      return ofKind(node, "null") && jsonLeaf(0);
    case "Bool":
      return jsonLeaf(Number(ofKind(node, "a boolean").text === "true"));
    case "String":
      return jsonLeaf(ofKind(node, "a string").text);
    case "Int": {
      const near = Number(ofKind(node, "a number").text);
      const whole = parseInteger(node.text) ?? (Number.isSafeInteger(near) ? near + 0 : undefined);
      if (whole === undefined) throw new JsonError(`${node.text} is not an Int`);
      return jsonLeaf(whole);
    }
    case "Float": {
      const number = Number(ofKind(node, "a number").text);
      if (!Number.isFinite(number)) throw new JsonError(`${node.text} is too large for a Float`);
      return jsonLeaf(number);
    }
    case "Tuple":
      return planFields(0, node, { fields: type.args, labels: [] });
    case "Array":
      return { parts: jsonItems(node, () => content), build: (values) => values };
    case "List":
      return planList(node, content);
    case "Option":
    case "JsonField":
      if (isPresent && type.kind === "JsonField") return planContent(1, node, type);
      if (node.kind === "null") return jsonLeaf(0);
      return isNullable(content) ? planFields(1, node, type.constructors[1]) : planContent(1, node, type);
    default:
      return planConstructor(node, type.constructors.map(inJson));
  }
};

/**
 * The node is the only field of this constructor.
 * @type {(tag: number, node: JsonNode, type: Type) => JsonPlan}
 */
const planContent = (tag, node, type) => ({
  parts: [{ step: "", node, type: type.constructors[tag].fields[0] }],
  build: (values) => construct(tag, values),
});

/** @type {(node: JsonNode, item: Type) => JsonPlan} */
const planList = (node, item) => {
  const isNamedPair = item.kind === "Tuple" && item.args.length === 2 && item.args[0].kind === "String";
  if (node.kind !== "an object" || !isNamedPair) return { parts: jsonItems(node, () => item), build: toList };
  return {
    parts: node.items.map((member, index) => ({ step: `.${node.names[index]}`, node: member, type: item.args[1] })),
    build: (values) => toList(values.map((value, index) => construct(0, [node.names[index], value]))),
  };
};

/** @type {(node: JsonNode, constructors: Constructor[]) => JsonPlan} */
const planConstructor = (node, constructors) => {
  if (constructors.length === 1 && constructors[0].labels.length > 0) return planFields(0, node, constructors[0]);
  const hasFields = node.names.length === 1;
  if (!hasFields && node.kind !== "a string") throw new JsonError(`expected a constructor, found ${node.kind}`);
  const wanted = hasFields ? node.names[0] : node.text;
  const tag = constructors.findIndex(({ name, fields }) => name === wanted && fields.length > 0 === hasFields);
  if (tag < 0) throw new JsonError(`"${wanted}" is not a constructor ${hasFields ? "with" : "without"} fields`);
  if (!hasFields) return jsonLeaf(tag);
  try {
    const { parts, build } = planFields(tag, node.items[0], constructors[tag]);
    return { parts: parts.map((part) => ({ ...part, step: `.${wanted}${part.step}` })), build };
  } catch (error) {
    throw error instanceof JsonError ? new JsonError(`in ${wanted}, ${error.message}`) : error;
  }
};

/** What each constructor of `Json.Value` stands for. */
const ANY_JSON = ["null", "a boolean", "an integer", "a number", "a string", "an array", "an object"];

/** @type {Hooks["toJson"]} */
export const toJsonJsonValue = (value, type) => {
  if (ANY_JSON[tagOf(value)] !== "an object") return value === 0 ? ["null"] : type.parts(value);
  const members = fromList(value.a);
  const names = members.map((member) => `${jsonString(member.a)}:`);
  return enclose(
    "{",
    members.map((member) => [member.b, type]),
    ",",
    "}",
    names,
  );
};

/** @type {Hooks["fromJson"]} */
export const fromJsonJsonValue = (node, type) => {
  const isInteger = node.kind === "a number" && parseInteger(node.text) !== undefined;
  const tag = ANY_JSON.indexOf(isInteger ? "an integer" : node.kind);
  return tag === 0 ? jsonLeaf(0) : planContent(tag, node, type);
};
