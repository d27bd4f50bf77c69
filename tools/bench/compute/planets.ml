type body = {
  mutable x : float; mutable y : float; mutable z : float;
  mutable vx : float; mutable vy : float; mutable vz : float; mass : float }
let advance dt bodies =
  let count = Array.length bodies in
  for i = 0 to count - 1 do
    for j = i + 1 to count - 1 do
      let a = bodies.(i) and b = bodies.(j) in
      let dx = a.x -. b.x and dy = a.y -. b.y and dz = a.z -. b.z in
      let squared = dx *. dx +. dy *. dy +. dz *. dz in
      let pull = dt /. (squared *. sqrt squared) in
      let on_a = b.mass *. pull and on_b = a.mass *. pull in
      a.vx <- a.vx -. dx *. on_a; a.vy <- a.vy -. dy *. on_a; a.vz <- a.vz -. dz *. on_a;
      b.vx <- b.vx +. dx *. on_b; b.vy <- b.vy +. dy *. on_b; b.vz <- b.vz +. dz *. on_b
    done
  done;
  Array.iter (fun b -> b.x <- b.x +. dt *. b.vx; b.y <- b.y +. dt *. b.vy; b.z <- b.z +. dt *. b.vz) bodies
let body i =
  { x = i *. 3.0; y = i *. i *. 0.5; z = 1.0 -. i; vx = 0.1 *. i; vy = 0.7 *. i; vz = 0.05 *. i;
    mass = if i = 0.0 then 39.0 else 0.01 *. i }
let () =
  let bodies = Array.init 5 (fun i -> body (float i)) in
  for _ = 1 to 3000000 do advance 0.01 bodies done;
  Printf.printf "%d\n" (truncate (Array.fold_left (fun sum b -> sum +. b.x) 0.0 bodies))
