/** @typedef {{ left: Tree, right: Tree } | null} Tree */

const SIZE = 20;

/** @type {(depth: number) => Tree} */
const make = (depth) => (depth === 0 ? { left: null, right: null } : { left: make(depth - 1), right: make(depth - 1) });

/** @type {(tree: Tree) => number} */
const count = (tree) => (tree ? 1 + count(tree.left) + count(tree.right) : 0);

export function main() {
  const old = make(SIZE);
  let total = 0;
  for (let depth = 4; depth <= SIZE; depth += 4) {
    for (let round = 2 ** (SIZE - depth + 2); round > 0; round--) total += count(make(depth));
  }
  return total + count(old);
}
