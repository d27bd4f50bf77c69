/** @type {(limit: number) => number} */
const primesBelow = (limit) => {
  const composite = new Array(limit).fill(false);
  let count = 0;
  for (let n = 2; n < limit; n++) {
    if (composite[n]) continue;
    count++;
    for (let at = n * n; at < limit; at += n) composite[at] = true;
  }
  return count;
};

export function main() {
  let total = 0;
  for (let round = 0; round < 600; round++) total += primesBelow(200000 + round);
  return total;
}
