/** @type {(i: number) => Record<"x" | "y" | "z" | "vx" | "vy" | "vz" | "mass", number>} */
const body = (i) => ({
  x: i * 3,
  y: i * i * 0.5,
  z: 1 - i,
  vx: 0.1 * i,
  vy: 0.7 * i,
  vz: 0.05 * i,
  mass: i === 0 ? 39 : 0.01 * i,
});

/** @type {(dt: number, bodies: ReturnType<typeof body>[]) => void} */
const advance = (dt, bodies) => {
  for (let i = 0; i < bodies.length; i++)
    for (let j = i + 1; j < bodies.length; j++) {
      const a = bodies[i];
      const b = bodies[j];
      const dx = a.x - b.x;
      const dy = a.y - b.y;
      const dz = a.z - b.z;
      const squared = dx * dx + dy * dy + dz * dz;
      const pull = dt / (squared * Math.sqrt(squared));
      const onA = b.mass * pull;
      const onB = a.mass * pull;
      a.vx -= dx * onA;
      a.vy -= dy * onA;
      a.vz -= dz * onA;
      b.vx += dx * onB;
      b.vy += dy * onB;
      b.vz += dz * onB;
    }
  for (const each of bodies) {
    each.x += dt * each.vx;
    each.y += dt * each.vy;
    each.z += dt * each.vz;
  }
};

export function main() {
  const bodies = [0, 1, 2, 3, 4].map(body);
  for (let step = 0; step < 3000000; step++) advance(0.01, bodies);
  return Math.trunc(bodies.reduce((sum, { x }) => sum + x, 0));
}
