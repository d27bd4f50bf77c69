// A function that the client goes on to apply has left the server, even if both arguments travel together.
bare = \server: u. Sys.env {server};
partial = \server: u. Sys.writeFile {server} "never written";
held = \server: u. List.map (Sys.env {server});
resumed = \server: u. do { (\client: v. v) (); Sys.env {server} };
wrapped = \server: u. do { let prefix = "NO_SUCH_"; \server: name. Sys.env (prefix ++ name) };

main = do {
  println (show (try (\u. bare () "PATH")));
  println (show (try (\u. partial () "text")));
  println (show (try (\u. held () ["PATH"])));
  println (show (try (\u. resumed () "PATH")));
  println (show (wrapped () "VARIABLE"))
}
