/** @type {(k: number) => number} */
const round = (k) => {
  const numbers = [];
  for (let x = 0; x < 1000; x++) numbers.push(x);
  return numbers
    .map((x) => ({ x, y: x * k }))
    .filter(({ x, y }) => (x + y) % 3 !== 0)
    .reduce((total, { x, y }) => total + y - x, 0);
};

export function main() {
  let total = 0;
  for (let k = 40000; k > 0; k--) total += round(k);
  return total;
}
