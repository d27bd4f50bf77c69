const SIZE = 1500;

/** @type {(cr: number, ci: number) => number} */
const steps = (cr, ci) => {
  let count = 0;
  for (let x = 0, y = 0; count < 200 && x * x + y * y <= 4; count++) {
    const next = x * x - y * y + cr;
    y = 2 * x * y + ci;
    x = next;
  }
  return count;
};

export function main() {
  let total = 0;
  for (let row = 0, ci = -1.5; row < SIZE; row++, ci += 0.002) {
    for (let column = 0, cr = -2; column < SIZE; column++, cr += 0.002) total += steps(cr, ci);
  }
  return total;
}
