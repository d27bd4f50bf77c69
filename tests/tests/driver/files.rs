//! Inputs that are missing, outputs that cannot be written, and processes that must not linger.

use std::fs;
use std::io::Read;
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};

use rpcc_tests::{Scratch, rpcc, run, succeed};

use crate::{assert_refused, on};

#[test]
fn a_missing_file_and_a_folder_are_named() {
    let program = Scratch::new("");
    assert_refused(
        &run(rpcc!().arg("run").arg(program.path("absent.rl")), b""),
        1,
        &["absent.rl", "No such file"],
    );
    assert_refused(&run(rpcc!().arg("check").arg(program.folder.path()), b""), 1, &["is a folder"]);
}

#[test]
fn an_empty_file_is_refused() {
    assert_refused(&on(&Scratch::new(""), &["build"]), 1, &["main.rl", "empty"]);
}

#[test]
fn wrong_usage_has_its_own_status() {
    let program = Scratch::new("main = 1");
    assert_refused(&on(&program, &["run", "--dispatch", "quick"]), 2, &["selective"]);
    assert_refused(&on(&program, &["ir", "--stage", "mono", "--only", "absent"]), 2, &["absent"]);
    assert_refused(&on(&program, &["ir", "--stage", "mono", "--only", "mian"]), 2, &["did you mean `main`"]);
    assert_refused(&on(&program, &["ir"]), 2, &["--stage", "--html"]);
    let target = "aarch64-unknown-linux-gnu-coff";
    assert_refused(&on(&program, &["build", "--emit", "obj", "--target", target]), 2, &[target]);
}

#[test]
fn a_listing_never_replaces_a_source_file() {
    let program = Scratch::new("import Part; main = Part.one");
    fs::write(program.path("Part.rl"), "pub one = 1").unwrap();
    std::os::unix::fs::symlink("Part.rl", program.path("link")).unwrap();
    for output in ["./main.rl", "Part.rl", "link"] {
        assert_refused(&on(&program, &["ir", "--stage", "core", "-o", output]), 1, &[output, "own files"]);
    }
    assert_eq!(on(&program, &["eval"]).stdout, "1\n");
}

#[test]
fn the_linkers_command_may_have_arguments() {
    let program = Scratch::new("main = 1");
    assert_eq!(succeed(rpcc!().arg("run").arg(&program.file).env("CC", "env 'cc' -g")), "1\n");
}

#[test]
fn a_page_is_checked_and_pointed_out() {
    let program = Scratch::new(r#"main = Sys.readFile "notes""#);
    assert_eq!(on(&program, &["check"]).status, Some(0));
    assert_refused(&on(&program, &["check", "--web"]), 1, &["Sys.readFile"]);

    let page = Scratch::new(r#"main = Page 0 (\n. Txt (show n)) (\m n. n + m) "body""#);
    assert!(on(&page, &["build", "--emit", "obj"]).stderr.contains("`--web`"));
}

#[test]
fn an_output_folder_that_cannot_be_made_is_named() {
    let program = Scratch::new("main = 1");
    assert_refused(&on(&program, &["build", "-o", "main.rl/out"]), 1, &["output folder", "main.rl/out"]);
}

#[test]
fn a_failed_build_leaves_the_earlier_executables_whole() {
    let program = Scratch::new("main = 1");
    assert_eq!(on(&program, &["build"]).status, Some(0));
    let build = || {
        let mut command = rpcc!();
        command.current_dir(program.folder.path()).args(["build", "main.rl"]).env_remove("CC");
        command
    };
    fs::write(&program.file, "main = 2").unwrap();
    assert_refused(&run(build().env("PATH", program.folder.path()), b""), 1, &["linker `cc`", "install"]);
    assert_refused(&run(build().env("CC", "false"), b""), 1, &["linker `false` failed"]);
    fs::write(&program.file, "main = 2 +").unwrap();
    assert_refused(&run(&mut build(), b""), 1, &["main.rl:1:"]);

    assert_eq!(succeed(&mut Command::new(program.path("build/main/client"))), "1\n");
    assert_eq!(fs::read_dir(program.path("build/main")).unwrap().count(), 2);
}

#[test]
fn the_servers_output_is_marked_and_arguments_reach_the_client() {
    let program = Scratch::new("main = do { (\\server: s. println s) \"over there\"; Sys.args () }");
    let seen = run(rpcc!().arg("run").arg(&program.file).args(["--", "-x", "é"]), b"");
    assert_eq!((seen.stdout.as_str(), seen.stderr.as_str()), ("[\"-x\", \"é\"]\n", "[server] over there\n"));
}

/// The server's end shows as the end of a connection to it.
#[test]
fn no_signal_leaves_a_server_or_a_file_behind() {
    for (signal, whole_group) in [("INT", true), ("INT", false), ("TERM", false), ("KILL", false)] {
        let program = Scratch::new(
            r#"main = do { print (Option.withDefault "" (Sys.env "RPCC_SERVER") ++ ";"); (\server: _. read {client} ()) () }"#,
        );
        let temporary = program.path("temporary");
        fs::create_dir(&temporary).unwrap();
        let mut command = rpcc!();
        command.arg("run").arg(&program.file).env("TMPDIR", &temporary).process_group(0);
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut stdout = std::io::BufReader::new(child.stdout.take().unwrap());
        let url: Vec<u8> =
            stdout.by_ref().bytes().map(Result::unwrap).take_while(|&byte| byte != b';').collect();
        let mut connection =
            std::net::TcpStream::connect(String::from_utf8(url).unwrap().trim_start_matches("http://"))
                .unwrap();

        let input = child.stdin.take();
        let target = format!("{}{}", if whole_group { "-" } else { "" }, child.id());
        succeed(Command::new("sh").args(["-c", "kill -s \"$0\" -- \"$1\"", signal, &target]));
        assert!(!child.wait().unwrap().success());
        connection.set_read_timeout(Some(std::time::Duration::from_secs(4))).unwrap();
        let closed = connection
            .read(&mut [0])
            .map_or_else(|error| error.kind() == std::io::ErrorKind::ConnectionReset, |bytes| bytes == 0);
        assert!(closed, "the server outlived SIG{signal}");
        // Nothing can tidy up after SIGKILL, which may come just as the client starts.
        assert!(signal == "KILL" || fs::read_dir(&temporary).unwrap().count() == 0);
        drop(input);
    }
}
