/** @typedef {{ first: number, rest: List } | null} List */
/** @typedef {(input: List) => { value: any, rest: List } | null} Parser */

/** @type {(test: (code: number) => boolean) => Parser} */
const satisfy = (test) => (input) => (input && test(input.first) ? { value: input.first, rest: input.rest } : null);

/** @type {(value: unknown) => Parser} */
const succeed = (value) => (rest) => ({ value, rest });

/** @type {(parser: Parser, next: (value: any) => Parser) => Parser} */
const andThen = (parser, next) => (input) => {
  const found = parser(input);
  return found && next(found.value)(found.rest);
};

/** @type {(first: Parser, second: Parser) => Parser} */
const orElse = (first, second) => (input) => first(input) ?? second(input);

/** @type {(parser: Parser) => Parser} */
const many = (parser) => (input) =>
  orElse(
    andThen(parser, (first) => andThen(many(parser), (rest) => succeed({ first, rest }))),
    succeed(null),
  )(input);

/** @type {(code: number) => Parser} */
const symbol = (code) => satisfy((next) => next === code);

/** @type {(combine: (a: number, b: number) => number, start: number, list: List) => number} */
const fold = (combine, start, list) => {
  let result = start;
  for (let cell = list; cell; cell = cell.rest) result = combine(result, cell.first);
  return result;
};

/** @type {(operand: Parser, sign: number, combine: (a: number, b: number) => number) => Parser} */
const chain = (operand, sign, combine) =>
  andThen(operand, (first) =>
    andThen(many(andThen(symbol(sign), () => operand)), (rest) => succeed(fold(combine, first, rest))),
  );

const digit = satisfy((code) => code >= 48 && code <= 57);
const number = andThen(digit, (first) =>
  andThen(many(digit), (rest) => succeed(fold((n, d) => n * 10 + d - 48, 0, { first, rest }))),
);

/** @type {Parser} */
const factor = (input) =>
  orElse(
    number,
    andThen(symbol(40), () => andThen(sum, (value) => andThen(symbol(41), () => succeed(value)))),
  )(input);
const product = chain(factor, 42, (a, b) => (a * b) % 10007);
const sum = chain(product, 43, (a, b) => (a + b) % 10007);

/** @type {(depth: number) => string} */
const sample = (depth) => (depth === 0 ? "123" : `(${sample(depth - 1)}+45*${sample(depth - 1)})*${depth}`);

export function main() {
  /** @type {List} */
  let input = null;
  for (const character of [...sample(10)].reverse()) input = { first: character.charCodeAt(0), rest: input };
  let total = 0;
  for (let n = 0; n < 1500; n++) total += sum({ first: 48 + (n % 10), rest: { first: 43, rest: input } })?.value ?? 0;
  return total;
}
