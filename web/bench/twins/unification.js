/** An arrow has both sides. Any other type but `BASE` is an unknown, with a link once it is known.
 * @typedef {{ from: Type | null, to: Type | null, link: Type | null }} Type */
/** @typedef {{ kind: "zero" } | { kind: "var", index: number } | { kind: "lam", body: Term } | { kind: "app", f: Term, x: Term }} Term */
/** @typedef {{ type: Type, outer: Scope } | null} Scope */

/** @type {(from: Type | null, to: Type | null) => Type} */
const arrow = (from, to) => ({ from, to, link: null });
const unknown = () => arrow(null, null);
const BASE = unknown();

/** @type {(type: Type) => Type} */
const resolve = (type) => {
  if (!type.link) return type;
  type.link = resolve(type.link);
  return type.link;
};

/** @type {(cell: Type, type: Type) => boolean} */
const occurs = (cell, type) => {
  const root = resolve(type);
  return root.from && root.to ? occurs(cell, root.from) || occurs(cell, root.to) : root === cell;
};

/** @type {(one: Type, other: Type) => void} */
const unify = (one, other) => {
  const a = resolve(one);
  const b = resolve(other);
  if (a.from && a.to && b.from && b.to) {
    unify(a.from, b.from);
    unify(a.to, b.to);
  } else if (a !== b) {
    const cell = a.from || a === BASE ? b : a;
    const type = cell === a ? b : a;
    if (cell.from || cell === BASE || occurs(cell, type)) throw new Error("mismatch");
    cell.link = type;
  }
};

/** @type {(scope: Scope, term: Term) => Type} */
const infer = (scope, term) => {
  switch (term.kind) {
    case "zero":
      return BASE;
    case "var": {
      let found = scope;
      for (let left = term.index; found && left > 0; left--) found = found.outer;
      return found?.type ?? BASE;
    }
    case "lam": {
      const type = unknown();
      return arrow(type, infer({ type, outer: scope }, term.body));
    }
    default: {
      const result = unknown();
      unify(infer(scope, term.f), arrow(infer(scope, term.x), result));
      return result;
    }
  }
};

/** @type {(type: Type) => number} */
const size = (type) => {
  const { from, to } = resolve(type);
  return from && to ? size(from) + size(to) : 1;
};

/** @type {(index: number) => Term} */
const variable = (index) => ({ kind: "var", index });
/** @type {(body: Term) => Term} */
const lam = (body) => ({ kind: "lam", body });
/** @type {(f: Term, x: Term) => Term} */
const app = (f, x) => ({ kind: "app", f, x });

const compose = lam(lam(lam(app(variable(2), app(variable(1), variable(0))))));
const twice = lam(lam(app(variable(1), app(variable(1), variable(0)))));

/** @type {(depth: number) => Term} */
const sample = (depth) => (depth === 0 ? twice : app(app(compose, sample(depth - 1)), app(twice, sample(depth - 1))));

export function main() {
  const term = sample(8);
  let total = 0;
  for (let n = 0; n < 2000; n++) total += size(infer(null, n % 2 === 0 ? term : app(term, lam({ kind: "zero" }))));
  return total;
}
