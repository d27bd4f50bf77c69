//! The parts of the library that need files, arguments or settings.

use std::fs;

use rpcc_tests::{Scratch, rpcc, succeed};

#[test]
fn files_are_read_as_people_save_them_and_written_as_given() {
    for verb in ["run", "eval"] {
        let scratch = Scratch::new(
            r#"copy = \path. Sys.readFile path |> Result.map String.lines;
               main = (List.map copy (Sys.args ()), Sys.writeFile "out" "old", Sys.writeFile "out" "é\r\n",
                       (\server: _. Sys.appendFile "out" "more") (), Result.isErr (Sys.writeFile "no/folder" ""),
                       Sys.readBytes "a b.txt" |> Result.andThen (Sys.writeBytes "copy"))"#,
        );
        fs::write(scratch.path("a b.txt"), b"\xef\xbb\xbfone\r\nt\xffo").unwrap();
        let output =
            succeed(rpcc!().args([verb, "main.rl", "--", "a b.txt", "."]).current_dir(scratch.folder.path()));
        let expected = "([Ok [\"one\", \"t\u{fffd}o\"], Err \"cannot read .: Is a directory (os error 21)\"], Ok (), Ok (), Ok (), True, Ok ())\n";
        assert_eq!(output, expected, "{verb}");
        assert_eq!(fs::read_to_string(scratch.path("out")).unwrap(), "é\r\nmore", "{verb}");
        assert_eq!(fs::read(scratch.path("copy")).unwrap(), fs::read(scratch.path("a b.txt")).unwrap());
    }
}

#[test]
fn a_limit_in_the_middle_of_a_change_leaves_a_collection_whole() {
    let scratch = Scratch::new(
        r"down : Vector {client} (Option Int) -client-> Option Int -client-> Int = \cells item. do {
            Int.each 0 40 (\index. Vector.set index item cells);
            1 + down cells item
          };
          main = do {
            let (cells, map, count) = (Vector.new 100_000 None, HashMap.empty (), ref 0);
            Int.each 0 5 (\turn. do { try (\_. down cells (Some turn)); () });
            try (\_. Int.each 0 Int.maxValue (\key. do { HashMap.put key key map; count := key + 1 }));
            (Vector.at 3 cells, HashMap.size map == !count, HashMap.member !count map, HashMap.member (!count - 1) map)
          }",
    );
    let limits = [("RPCC_MAX_STACK", "128KiB"), ("RPCC_MAX_MEMORY", "16MiB")];
    assert_eq!(succeed(rpcc!().arg("run").arg(&scratch.file).envs(limits)), "(Some 4, True, False, True)\n");
}
