/** @type {(i: number, j: number, items: number[]) => void} */
const swap = (i, j, items) => {
  const held = items[i];
  items[i] = items[j];
  items[j] = held;
};

/** @type {(items: number[]) => number} */
const flips = (items) => {
  let count = 0;
  for (; items[0] !== 0; count++) for (let low = 0, high = items[0]; low < high; low++, high--) swap(low, high, items);
  return count;
};

/** @type {(n: number) => number} */
const allFlips = (n) => {
  const items = Array.from({ length: n }, (_, i) => i);
  const copy = [...items];
  let total = 0;
  /** @type {(size: number) => void} */
  const permute = (size) => {
    if (size === 1) {
      for (let i = 0; i < n; i++) copy[i] = items[i];
      total += flips(copy);
      return;
    }
    for (let i = 0; i < size; i++) {
      permute(size - 1);
      swap(size % 2 === 0 ? i : 0, size - 1, items);
    }
  };
  permute(n);
  return total;
};

export const main = () => allFlips(10) + allFlips(10);
