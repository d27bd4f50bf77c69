//! SQLite on a disk that is full, or that fails to sync.

use std::path::PathBuf;
use std::process::Command;
use std::time::Instant;

use rpcc_services::{Process, Server, run, wait_until};
use tempfile::TempDir;

use crate::support::{Database, RECORDS, STATE, replace};

/// A database whose server gets `EIO` from the syncs that a test chooses.
struct FailingDisk {
    database: Database,
    folder: TempDir,
}

impl FailingDisk {
    fn new() -> FailingDisk {
        let folder = TempDir::new().unwrap();
        std::fs::write(folder.path().join("fail.c"), include_str!("failing_sync.c")).unwrap();
        run(Command::new("cc").args(["-shared", "-fPIC", "fail.c", "-o", "fail.so"]).current_dir(&folder));
        FailingDisk { database: Database::sqlite(), folder }
    }

    fn command(&self) -> Command {
        let mut command = STATE.server_command(&["--store", &self.database.url()]);
        command
            .env("LD_PRELOAD", self.folder.path().join("fail.so"))
            .env("SYNCS", self.folder.path().join("syncs"));
        command
    }

    /// For each of the next syncs, `x` if it fails and `.` if it works.
    fn plan(&self, syncs: &str) {
        std::fs::write(self.folder.path().join("syncs"), syncs.chars().rev().collect::<String>()).unwrap();
    }
}

#[test]
fn after_a_failed_sync_the_answer_agrees_with_what_a_restart_finds() {
    let disk = FailingDisk::new();
    let mut server = Server::start(&mut disk.command());
    for (syncs, status, total) in [("x", 0, "5"), ("x.x", 1, "5"), ("xx", 0, "10")] {
        STATE.ask(&server, &["blob", "1"]);
        disk.plan(syncs);
        assert_eq!(STATE.run(&server, &["add", "5"]).status, Some(status), "{syncs}");
        server.wait_for_err("disk I/O error");
        server = replace(server, &mut disk.command());
        assert_eq!(STATE.ask(&server, &["add", "0"]), total, "{syncs}");
    }
}

#[test]
fn a_write_in_doubt_is_settled_by_its_token_and_reads_go_on_meanwhile() {
    let (message, answer) = STATE.record(&STATE.serve(&[]), &["add", "5"], &[]).remove(0);
    for restarts in [false, true] {
        let disk = FailingDisk::new();
        let mut server = Server::start(&mut disk.command());
        disk.plan(&"x".repeat(100));
        for _ in 0..2 {
            server.post(&message).assert_is(503, "may or may not have happened");
        }
        assert_eq!(STATE.ask(&server, &["blobs"]), "[]");
        disk.plan("");
        if restarts {
            server = replace(server, &mut disk.command());
        }
        assert_eq!([server.post(&message), server.post(&message)], [answer.clone(), answer.clone()]);
        assert_eq!(STATE.ask(&server, &["add", "0"]), "5");
    }
}

#[test]
#[ignore = "needs prlimit"]
fn a_full_disk_is_a_clear_failure_that_loses_nothing() {
    let database = Database::sqlite();
    let flags = ["--store", &database.url()];
    let server = STATE.serve(&flags);
    let limit_files = |size| {
        run(Command::new("prlimit").args([format!("--pid={}", server.id()), format!("--fsize={size}:")]))
    };
    limit_files("400000");
    let outcomes = ["0", "1", "2", "3", "4", "5"].map(|key| STATE.run(&server, &["blob", key]));
    let written: Vec<_> =
        (0..).zip(&outcomes).filter(|(_, ended)| ended.status == Some(0)).map(|(key, _)| key).collect();
    outcomes[5].assert_failure(1, "its disk is full");
    assert!(!written.is_empty());
    assert_eq!(STATE.ask(&server, &["blobs"]), format!("{written:?}"));

    limit_files("unlimited");
    STATE.ask(&server, &["blob", "9"]);
    let server = replace(server, &mut STATE.server_command(&flags));
    assert_eq!(STATE.ask(&server, &["blobs"]), format!("{:?}", [written, vec![9]].concat()));
}

/// A small file system, which exists only for the commands that are run on it.
pub struct SmallDisk {
    /// It keeps the namespace of the mount alive.
    holder: Process,
    folder: TempDir,
}

impl SmallDisk {
    fn new() -> SmallDisk {
        SmallDisk::held_by(Command::new("unshare"), "2m")
    }

    /// It belongs to the user that `unshare` runs as.
    pub fn held_by(mut unshare: Command, size: &str) -> SmallDisk {
        let folder = TempDir::new().unwrap();
        let script = format!(
            "mount -t tmpfs -o size={size} small \"$0\" && : > \"$0/filler\" && echo mounted && exec cat"
        );
        let holder = Process::spawn(unshare.args(["-rm", "sh", "-c", &script]).arg(folder.path()));
        holder.wait_for_out("mounted");
        SmallDisk { holder, folder }
    }

    /// The path by which the test reaches a file on it.
    pub fn file(&self, name: &str) -> PathBuf {
        format!("/proc/{}/root{}/{name}", self.holder.id(), self.folder.path().display()).into()
    }

    fn serve(&self, server: Command) -> Server {
        Server::start(&mut self.enter(server))
    }

    /// The command for that server with a database on this disk.
    pub fn enter(&self, mut server: Command) -> Command {
        server.arg("--store").arg(format!("sqlite:{}/store", self.folder.path().display()));
        let mut command = Command::new("nsenter");
        command.args([
            "--user",
            "--mount",
            "--preserve-credentials",
            "--target",
            &self.holder.id().to_string(),
        ]);
        command.arg(server.get_program()).args(server.get_args());
        command
    }

    /// The holder has made the file, since no other user can make one there.
    fn filler(&self) -> std::fs::File {
        std::fs::File::options().write(true).open(self.file("filler")).unwrap()
    }

    pub fn fill(&self) {
        let error = std::io::copy(&mut std::io::repeat(1), &mut self.filler()).unwrap_err();
        assert_eq!(error.kind(), std::io::ErrorKind::StorageFull);
    }

    pub fn clear(&self) {
        self.filler().set_len(0).unwrap();
    }
}

fn stop(server: Server) {
    server.signal("TERM");
    server.finish().success();
}

#[test]
#[ignore = "needs unshare and nsenter"]
fn on_a_full_disk_steps_that_only_read_do_without_renewing_their_handles_and_tokens() {
    let disk = SmallDisk::new();
    let server =
        disk.serve(STATE.server_command(&["--max-handle-age", "30s", "--max-continuation-age", "8s"]));
    let [reader, asker] = [("peek", "ready"), ("confirm", "how much?")].map(|(command, question)| {
        let client = STATE.start(&server.url(), &[command]);
        client.wait_for_out(question);
        client
    });
    let started = Instant::now();
    disk.fill();
    wait_until("both are due for renewal", || started.elapsed().as_millis() > 4100);
    asker.type_line("a");
    asker.wait_for_out("add to 0?");
    assert_eq!(reader.finish().success(), "ready\n7\n");
    asker.type_line("yes");
    asker.finish().assert_failure(1, "its disk is full");
}

#[test]
#[ignore = "needs unshare and nsenter"]
fn replicas_start_on_a_full_disk_and_write_once_there_is_room() {
    let disk = SmallDisk::new();
    let server = disk.serve(STATE.server_command(&[]));
    STATE.ask(&server, &["blob", "1"]);
    stop(server);
    disk.fill();

    let replicas = [(); 2].map(|()| disk.serve(STATE.server_command(&[])));
    for reader in [0, 1, 0, 1].map(|replica| STATE.start(&replicas[replica].url(), &["blobs"])) {
        assert_eq!(reader.finish().success(), "[1]\n");
    }
    STATE.run(&replicas[0], &["blob", "2"]).assert_failure(1, "its disk is full");
    replicas[0].get("/health").assert_is(200, "ok");
    disk.clear();
    STATE.ask(&replicas[0], &["blob", "3"]);
    assert_eq!(STATE.ask(&replicas[1], &["blobs"]), "[1, 3]");
}

#[test]
#[ignore = "needs unshare and nsenter"]
fn a_file_that_there_is_no_room_to_rebuild_is_served_as_it_is() {
    let disk = SmallDisk::new();
    std::fs::write(disk.file("store"), include_bytes!("format1.sqlite")).unwrap();
    disk.fill();
    let server = disk.serve(RECORDS.server_command(&[]));
    server.wait_for_err("keeps its slower layout");
    let contents = RECORDS.ask(&server, &[]);
    disk.clear();
    RECORDS.ask(&server, &["fill"]);
    assert!(contents.contains("Ada") && RECORDS.ask(&server, &[]) == contents);
}
