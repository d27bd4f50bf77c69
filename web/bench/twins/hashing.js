/** @type {(words: number) => number} */
const countWords = (words) => {
  const counts = new Map();
  for (let done = 0, seed = 1; done < words; done++) {
    seed = (seed * 48271) % 2147483647;
    const word = `word${seed % 20000}`;
    counts.set(word, (counts.get(word) ?? 0) + 1);
  }
  return [...counts].reduce((sum, [word, count]) => sum + word.length * count * count, 0);
};

/** @type {(below: number) => number} */
const longestChain = (below) => {
  const memo = new Map([[1, 1]]);
  /** @type {(n: number) => number} */
  const length = (n) => {
    const known = memo.get(n);
    if (known !== undefined) return known;
    const found = 1 + length(n % 2 === 0 ? n / 2 : 3 * n + 1);
    memo.set(n, found);
    return found;
  };
  let longest = 0;
  for (let n = 1; n < below; n++) longest = Math.max(longest, length(n));
  return longest + memo.size - 1;
};

export const main = () => countWords(2000000) + longestChain(400000);
