/** @type {(f: (i: number) => number) => number[]} */
const spread = (f) => [0, 1, 2, 3, 4].map(f);

export function main() {
  const [x, y, z] = [spread((i) => i * 3), spread((i) => i * i * 0.5), spread((i) => 1 - i)];
  const [vx, vy, vz] = [spread((i) => 0.1 * i), spread((i) => 0.7 * i), spread((i) => 0.05 * i)];
  const mass = spread((i) => (i === 0 ? 39 : 0.01 * i));
  for (let step = 0; step < 5000000; step++) {
    for (let i = 0; i < 5; i++)
      for (let j = i + 1; j < 5; j++) {
        const dx = x[i] - x[j];
        const dy = y[i] - y[j];
        const dz = z[i] - z[j];
        const squared = dx * dx + dy * dy + dz * dz;
        const pull = 0.01 / (squared * Math.sqrt(squared));
        const onI = mass[j] * pull;
        const onJ = mass[i] * pull;
        vx[i] -= dx * onI;
        vy[i] -= dy * onI;
        vz[i] -= dz * onI;
        vx[j] += dx * onJ;
        vy[j] += dy * onJ;
        vz[j] += dz * onJ;
      }
    for (let i = 0; i < 5; i++) {
      x[i] += 0.01 * vx[i];
      y[i] += 0.01 * vy[i];
      z[i] += 0.01 * vz[i];
    }
  }
  return Math.trunc(x[1] + y[2] + z[3]);
}
