// Five bodies under gravity, with a vector for each coordinate.
simulate : Int -> Int = \steps. do {
  let spread = \f. Vector.fromList (List.map (\i. f (Int.toFloat i)) (List.range 0 5));
  let (x, y, z) = (spread (\i. i * 3.0), spread (\i. i * i * 0.5), spread (\i. 1.0 - i));
  let (vx, vy, vz) = (spread (\i. 0.1 * i), spread (\i. 0.7 * i), spread (\i. 0.05 * i));
  let mass = spread (\i. if i == 0.0 then 39.0 else 0.01 * i);
  let add = \i amount cells. Vector.set i (Vector.at i cells + amount) cells;
  Int.each 0 steps (\_. do {
    Int.each 0 5 (\i. Int.each (i + 1) 5 (\j. do {
      let dx = Vector.at i x - Vector.at j x;
      let dy = Vector.at i y - Vector.at j y;
      let dz = Vector.at i z - Vector.at j z;
      let squared = dx * dx + dy * dy + dz * dz;
      let pull = 0.01 / (squared * Float.sqrt squared);
      let (onI, onJ) = (Vector.at j mass * pull, Vector.at i mass * pull);
      add i (-(dx * onI)) vx; add i (-(dy * onI)) vy; add i (-(dz * onI)) vz;
      add j (dx * onJ) vx; add j (dy * onJ) vy; add j (dz * onJ) vz
    }));
    Int.each 0 5 (\i. do {
      add i (0.01 * Vector.at i vx) x; add i (0.01 * Vector.at i vy) y; add i (0.01 * Vector.at i vz) z
    })
  });
  Float.truncate (Vector.at 1 x + Vector.at 2 y + Vector.at 3 z)
};

main : Int = simulate 5000000
