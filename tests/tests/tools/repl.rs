//! `rpcc repl`

use std::fs;
use std::io::{Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use rpcc_tests::{Folder, Seen, root, rpcc, run};

fn piped(folder: &Folder, args: &[&str], input: &str) -> Seen {
    run(rpcc!().arg("repl").args(args).current_dir(folder.path("")), input.as_bytes())
}

/// An input is a line behind `> `, with the indented lines after it. All other lines are output.
fn holds(folder: &Folder, args: &[&str], transcript: &str) -> Seen {
    let is_input = |line: &&str| line.starts_with("> ") || line.starts_with("  ");
    let (inputs, outputs): (Vec<_>, Vec<_>) = transcript.lines().partition(is_input);
    let inputs: Vec<&str> = inputs.iter().map(|line| &line[2..]).collect();
    let seen = piped(folder, args, &inputs.join("\n"));
    assert_eq!(seen.stdout.lines().collect::<Vec<_>>(), outputs, "{}", seen.stderr);
    seen
}

#[test]
fn the_guides_session_holds() {
    let guide = fs::read_to_string(root().join("docs/guide/repl.md")).unwrap();
    let transcript = guide.split_once("```repl\n").unwrap().1.split_once("```").unwrap().0;
    let seen = holds(&Folder::with(&[]), &[], transcript);
    assert_eq!((seen.status, seen.stderr.as_str()), (Some(0), ""));
}

#[test]
fn nothing_is_computed_twice_and_earlier_definitions_keep_their_meaning() {
    let transcript = r#"> n = do { println "once"; 1 }
once
n : Int
> get = \client: (). n
get : Unit -client-> Int
> n = n + 1; (n, get ())
n : Int
(2, 1) : (Int, Int)
> fst it * 10
20 : Int
> data Shape = Dot
    | Box { side : Int }
> old = Box 2
old : Shape
> data Shape = Box { side : Float }
> (old, (\shape. shape.side) (Box 0.5))
(Box { side = 2 }, 0.5) : (Shape, Float)
> cell : Ref {server} (List Int) = ref []
cell : Ref {server} (List Int)  (1 round trip)
> do { cell := [1]; Json.encode !cell }
"[1]" : String  (2 round trips)
> import List (reverse)
> [3, 4]
    |> reverse
[4, 3] : List Int
> []
[] : forall a. List a
> even = \n. n == 0 or odd (n - 1); odd = \n. n != 0 and even (n - 1); even 10
even : {l}. Int -l-> Bool
odd : {l}. Int -l-> Bool
True : Bool
> "two
  lines"
"two\nlines" : String
> read ()
> a line for the program
"a line for the program" : String"#;
    assert_eq!(holds(&Folder::with(&[]), &[], transcript).stderr, "");
}

#[test]
fn a_faulty_input_defines_nothing_and_the_session_goes_on() {
    let transcript = r#"> store count : Ref {server} Int = ref 5; x = 1
count : Ref {server} Int
x : Int
> x = 1 + "one"
> x = 1 / 0
> :server do { count := 6; fail "undone" }
> Json.encode (\n. n)
> f y = 2
> :nonsense
> (x, (\server: (). !count) ())
(1, 5) : (Int, Int)  (1 round trip)
> (1 +"#;
    let seen = holds(&Folder::with(&[]), &[], transcript);
    assert_eq!(seen.status, Some(1));
    insta::assert_snapshot!(seen.stderr);
}

#[test]
fn a_file_is_in_scope_and_its_main_waits_to_be_named() {
    let folder = Folder::with(&[
        (
            "main.rl",
            r#"import Tax; main = println "main \{rate}"; rate = Tax.base + 1; test "skipped" = 1 + """#,
        ),
        ("Tax.rl", r#"_ = println "loaded"; pub base = 19"#),
        ("Later.rl", "pub x = 1 + 1"),
    ]);
    let transcript = r#"loaded
> (rate, Tax.base)
(20, 19) : (Int, Int)
> main
main 20
() : Unit
> import Later; Later.x
2 : Int
> Sys.writeFile "Tax.rl" "pub base = 6"
Ok () : Result Unit String
> :reload
> rate
7 : Int
> Sys.exit 3
> println "not reached""#;
    let seen = holds(&folder, &["main.rl"], transcript);
    assert_eq!((seen.status, seen.stderr.as_str()), (Some(3), ""));
}

#[test]
fn an_index_covers_earlier_rows_and_a_queue_outlives_its_input() {
    let transcript = r#"> store names : Table Int String
names : Table Int String
> :server Table.put 1 "Ada" names
() : Unit  (1 round trip)
> store byName : Index String Int String = Index.unique names (\_ name. [name])
byName : Index String Int String
> :server Table.put 2 "Alan" names
() : Unit  (1 round trip)
> :server List.map (\name. Index.first name byName) ["Ada", "Alan"]
[Some (1, "Ada"), Some (2, "Alan")] : List (Option (Int, String))  (1 round trip)
> store removals : Queue Int = Queue.worker (\id. Table.remove id names)
removals : Queue Int
> :server Queue.add 1 removals
() : Unit  (1 round trip)
> :server Index.first "Ada" byName
None : Option (Int, String)  (1 round trip)"#;
    assert_eq!(holds(&Folder::with(&[]), &[], transcript).stderr, "");
}

#[test]
fn an_input_past_the_limit_is_refused() {
    let seen = piped(&Folder::with(&[]), &["--max-source-bytes", "100"], &"[1,\n".repeat(100));
    assert!(seen.status == Some(1) && seen.stderr.contains("--max-source-bytes"), "{seen:?}");
}

/// The REPL on a pseudo-terminal.
struct Terminal {
    script: Child,
    output: Receiver<Vec<u8>>,
    unread: String,
}

impl Terminal {
    fn open(folder: &Folder) -> Terminal {
        let mut command = Command::new("script");
        command.args(["--quiet", "--return", "--command", "exec \"$RPCC\" repl", "/dev/null"]);
        command.env("RPCC", rpcc!().get_program()).env("XDG_STATE_HOME", folder.path("state"));
        command.env("TERM", "xterm").env("SHELL", "/bin/sh").current_dir(folder.path(""));
        let mut script = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (mut screen, (sender, output)) = (script.stdout.take().unwrap(), mpsc::channel());
        std::thread::spawn(move || {
            let mut bytes = [0; 4096];
            while let Ok(length @ 1..) = screen.read(&mut bytes) {
                sender.send(bytes[..length].to_vec()).ok();
            }
        });
        Terminal { script, output, unread: String::new() }
    }

    fn wait_for(&mut self, text: &str) {
        while !self.unread.contains(text) {
            let bytes = self.output.recv_timeout(Duration::from_secs(30));
            let bytes = bytes.unwrap_or_else(|_| panic!("{text:?} is not in {:?}", self.unread));
            self.unread += &String::from_utf8_lossy(&bytes);
        }
        self.unread.drain(..self.unread.find(text).unwrap() + text.len());
    }

    fn press(&mut self, keys: &str) {
        self.script.stdin.as_mut().unwrap().write_all(keys.as_bytes()).unwrap();
    }

    fn enter(&mut self, keys: &str, answer: &str) {
        // The line editor turns bracketed paste on once it has the terminal.
        self.wait_for("\x1b[?2004h");
        self.press(keys);
        self.wait_for(answer);
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.script.kill().and_then(|()| self.script.wait());
    }
}

#[test]
#[ignore = "needs script, of util-linux"]
fn a_terminal_has_several_lines_completion_interrupts_and_history() {
    let folder = Folder::with(&[]);
    let mut terminal = Terminal::open(&folder);
    terminal.enter("data User = User {\rnickname : String }; someone =\rUser \"Ada\"\r", "someone : User");
    terminal.enter("String.toUp\t somet\x7fo\t.nick\t\r", "\"ADA\" : String");
    terminal.enter("(1 +\r\r", "the end of the file");
    terminal.enter("spin = \\n. spin (n + 1); do { println (\"spin\" ++ \"ning\"); spin 0 }\r", "spinning");
    terminal.press("\x03");
    terminal.wait_for("interrupted");
    terminal.enter("dropped\x03", "dropped");
    terminal.enter("String.length it * 14\r", "42 : Int");
    terminal.enter("6 * 111\r", "666 : Int");
    terminal.enter("\x04", "");
    assert!(terminal.script.wait().unwrap().success());

    Terminal::open(&folder).enter("\x1b[A\r", "666 : Int");
}
