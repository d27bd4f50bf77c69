/** @typedef {{ isRed: boolean, left: Tree, key: number, right: Tree }} Branch */
/** @typedef {Branch | null} Tree */

/** @type {(isRed: boolean, left: Tree, key: number, right: Tree) => Branch} */
const branch = (isRed, left, key, right) => ({ isRed, left, key, right });

/** @type {(a: Tree, x: number, b: Tree, y: number, c: Tree, z: number, d: Tree) => Branch} */
const rotated = (a, x, b, y, c, z, d) => branch(true, branch(false, a, x, b), y, branch(false, c, z, d));

/** @type {(isRed: boolean, l: Tree, key: number, r: Tree) => Branch} */
const balance = (isRed, l, key, r) => {
  if (!isRed && l?.isRed) {
    if (l.left?.isRed) return rotated(l.left.left, l.left.key, l.left.right, l.key, l.right, key, r);
    if (l.right?.isRed) return rotated(l.left, l.key, l.right.left, l.right.key, l.right.right, key, r);
  }
  if (!isRed && r?.isRed) {
    if (r.left?.isRed) return rotated(l, key, r.left.left, r.left.key, r.left.right, r.key, r.right);
    if (r.right?.isRed) return rotated(l, key, r.left, r.key, r.right.left, r.right.key, r.right.right);
  }
  return branch(isRed, l, key, r);
};

/** @type {(key: number, tree: Tree) => Branch} */
const descend = (key, tree) => {
  if (!tree) return branch(true, null, key, null);
  if (key < tree.key) return balance(tree.isRed, descend(key, tree.left), tree.key, tree.right);
  return key > tree.key ? balance(tree.isRed, tree.left, tree.key, descend(key, tree.right)) : tree;
};

/** @type {(tree: Tree) => number} */
const total = (tree) => (tree ? total(tree.left) + tree.key + total(tree.right) : 0);

export function main() {
  /** @type {Tree} */
  let tree = null;
  for (let count = 0, key = 1; count < 500000; count++, key = (key * 48271) % 2147483647) {
    const root = descend(key, tree);
    tree = branch(false, root.left, root.key, root.right);
  }
  return total(tree);
}
