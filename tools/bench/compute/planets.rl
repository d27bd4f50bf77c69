// Five bodies under gravity, each a record in a vector.
data Body = Body { x : Float, y : Float, z : Float, vx : Float, vy : Float, vz : Float, mass : Float };

advance : {l}. Float -l-> Vector {l} Body -l-> Unit = \dt bodies. do {
  let count = Vector.length bodies;
  Int.each 0 count (\i. Int.each (i + 1) count (\j. do {
    let (a, b) = (Vector.at i bodies, Vector.at j bodies);
    let (dx, dy, dz) = (a.x - b.x, a.y - b.y, a.z - b.z);
    let squared = dx * dx + dy * dy + dz * dz;
    let pull = dt / (squared * Float.sqrt squared);
    let (onA, onB) = (b.mass * pull, a.mass * pull);
    Vector.set i (a with { vx = a.vx - dx * onA, vy = a.vy - dy * onA, vz = a.vz - dz * onA }) bodies;
    Vector.set j (b with { vx = b.vx + dx * onB, vy = b.vy + dy * onB, vz = b.vz + dz * onB }) bodies
  }));
  Int.each 0 count (\i. Vector.update i (\b. b with { x = b.x + dt * b.vx, y = b.y + dt * b.vy, z = b.z + dt * b.vz }) bodies)
};

body : Float -> Body = \i.
  Body (i * 3.0) (i * i * 0.5) (1.0 - i) (0.1 * i) (0.7 * i) (0.05 * i) (if i == 0.0 then 39.0 else 0.01 * i);

main : Int = do {
  let bodies = Vector.initialize 5 (\i. body (Int.toFloat i));
  Int.each 0 3000000 (\_. advance 0.01 bodies);
  Float.truncate (Vector.foldl (\sum b. sum + b.x) 0.0 bodies)
}
