// exit: 1
// stderr: under_deep_library_code.rl:6:
main = do {
  let arrays = List.initialize 3000 (\n. Array.repeat (if n == 2999 then 0 else 1) n);
  println "made";
  let firsts = List.foldr (\first rest. first :: rest) [] (List.map (Array.at 0) arrays);
  println (show firsts)
}
