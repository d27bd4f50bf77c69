const SIZE = 500000;

export function main() {
  /** @type {{ name: string, balance: number, history: number[] }[]} */
  const accounts = Array.from({ length: SIZE }, (_, i) => ({ name: `user${i}`, balance: i, history: [] }));
  let [seed, total] = [1, 0];
  for (let round = 0; round < 4; round++) {
    for (let done = 0; done < SIZE; done++) {
      seed = (seed * 48271) % 2147483647;
      const amount = seed % 100;
      const { name, balance, history } = accounts[seed % SIZE];
      accounts[seed % SIZE] = { name, balance: balance + amount, history: [amount, ...history.slice(0, 2)] };
    }
    const balances = accounts.filter(({ balance }) => balance % 4 === 0).map(({ balance }) => balance);
    total += balances.reduce((sum, balance) => sum + balance, 0);
  }
  return total;
}
