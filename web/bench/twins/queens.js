/** @typedef {{ column: number, rest: Queens } | null} Queens */

const SIZE = 13;

/** @type {(column: number, queens: Queens) => boolean} */
const isSafe = (column, queens) => {
  for (let other = queens, distance = 1; other; other = other.rest, distance++) {
    if (other.column === column || other.column === column + distance || other.column === column - distance)
      return false;
  }
  return true;
};

/** @type {(row: number, queens: Queens) => number} */
const place = (row, queens) => {
  if (row === SIZE) return 1;
  let count = 0;
  for (let column = 0; column < SIZE; column++)
    if (isSafe(column, queens)) count += place(row + 1, { column, rest: queens });
  return count;
};

export const main = () => place(0, null);
