//! The parts of the library that need files or arguments, natively and in the evaluator.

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
