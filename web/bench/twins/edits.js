/** @type {(length: number, start: number) => number[]} */
const sequence = (length, start) => {
  let seed = start;
  return Array.from({ length }, () => {
    seed = (seed * 75 + 74) % 65537;
    return seed % 4;
  });
};

/** @type {(a: number[], b: number[]) => number} */
const distance = (a, b) => {
  const [rows, columns] = [a.length + 1, b.length + 1];
  const table = new Array(rows * columns).fill(0);
  for (let i = 0; i < rows; i++)
    for (let j = 0; j < columns; j++) {
      const at = i * columns + j;
      if (i === 0 || j === 0) table[at] = i + j;
      else {
        const change = a[i - 1] === b[j - 1] ? 0 : 1;
        table[at] = Math.min(table[at - columns - 1] + change, Math.min(table[at - columns], table[at - 1]) + 1);
      }
    }
  return table[rows * columns - 1];
};

export function main() {
  let total = 0;
  for (let n = 0; n < 600; n++) total += distance(sequence(400, n), sequence(400, n + 1000));
  return total;
}
