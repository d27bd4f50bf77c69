main = do {
  let count = ref 0;
  let text = Buffer.empty ();
  println "\{List.take 1} \{count} \{text}";
  println "\{show (List.take 1)} \{!count} \{Buffer.toString text}"
}
