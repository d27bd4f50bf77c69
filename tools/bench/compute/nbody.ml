let simulate steps =
  let spread f = Array.init 5 (fun i -> f (float i)) in
  let x = spread (fun i -> i *. 3.0) and y = spread (fun i -> i *. i *. 0.5) and z = spread (fun i -> 1.0 -. i) in
  let vx = spread (fun i -> 0.1 *. i) and vy = spread (fun i -> 0.7 *. i) and vz = spread (fun i -> 0.05 *. i) in
  let mass = spread (fun i -> if i = 0.0 then 39.0 else 0.01 *. i) in
  for _ = 1 to steps do
    for i = 0 to 4 do
      for j = i + 1 to 4 do
        let dx = x.(i) -. x.(j) and dy = y.(i) -. y.(j) and dz = z.(i) -. z.(j) in
        let squared = dx *. dx +. dy *. dy +. dz *. dz in
        let pull = 0.01 /. (squared *. sqrt squared) in
        let on_i = mass.(j) *. pull and on_j = mass.(i) *. pull in
        vx.(i) <- vx.(i) -. dx *. on_i; vy.(i) <- vy.(i) -. dy *. on_i; vz.(i) <- vz.(i) -. dz *. on_i;
        vx.(j) <- vx.(j) +. dx *. on_j; vy.(j) <- vy.(j) +. dy *. on_j; vz.(j) <- vz.(j) +. dz *. on_j
      done
    done;
    for i = 0 to 4 do
      x.(i) <- x.(i) +. 0.01 *. vx.(i); y.(i) <- y.(i) +. 0.01 *. vy.(i); z.(i) <- z.(i) +. 0.01 *. vz.(i)
    done
  done;
  truncate (x.(1) +. y.(2) +. z.(3))
let () = Printf.printf "%d\n" (simulate 5000000)
