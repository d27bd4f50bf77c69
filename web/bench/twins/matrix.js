/** @type {(n: number, f: (i: number, j: number) => number) => number[][]} */
const make = (n, f) => Array.from({ length: n }, (_, i) => Array.from({ length: n }, (_, j) => f(i, j)));

/** @type {(n: number, seed: number) => number} */
const trace = (n, seed) => {
  const a = make(n, (i, j) => (i + 2 * j + seed) % 7);
  const b = make(n, (i, j) => (3 * i + j) % 5);
  const product = make(n, (i, j) => {
    let sum = 0;
    for (let k = 0; k < n; k++) sum += a[i][k] * b[k][j];
    return sum;
  });
  return product.reduce((total, row, i) => total + row[i], 0);
};

export function main() {
  let total = 0;
  for (let seed = 0; seed < 40; seed++) total += trace(200, seed);
  return total;
}
