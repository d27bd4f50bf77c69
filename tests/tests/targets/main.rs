//! Objects for the other native targets, and aarch64 code under emulation.

use std::process::Command;

use rpcc_tests::{Scratch, rpcc, run, succeed};

const PROGRAM: &str = include_str!("program.rl");
const AARCH64: &str = "aarch64-unknown-linux-gnu";

#[test]
fn each_target_gets_objects_of_its_own_format() {
    // ELF has its machine at offset 18, and Mach-O its processor at offset 4.
    let targets: [(&str, &[u8], usize, &[u8]); 4] = [
        ("x86_64-unknown-linux-gnu", b"\x7fELF", 18, &[62, 0]),
        (AARCH64, b"\x7fELF", 18, &[183, 0]),
        ("x86_64-apple-darwin", b"\xcf\xfa\xed\xfe", 4, &[7, 0, 0, 1]),
        ("aarch64-apple-darwin", b"\xcf\xfa\xed\xfe", 4, &[12, 0, 0, 1]),
    ];
    let scratch = Scratch::new(include_str!("../server/programs/state.rl"));
    for (target, magic, offset, machine) in targets {
        let folder = scratch.path(target);
        succeed(
            rpcc!()
                .arg("build")
                .arg(&scratch.file)
                .args(["--emit", "obj", "--target", target, "-o"])
                .arg(&folder),
        );
        for name in ["client.o", "server.o"] {
            let object = std::fs::read(folder.join(name)).unwrap();
            assert!(
                object.starts_with(magic) && object[offset..].starts_with(machine),
                "{name} for {target}"
            );
        }
    }
}

/// This fails if a new Cranelift writes its epilogues in another way than `backend/src/epilogue.rs` expects.
#[test]
fn an_epilogue_on_x86_does_not_restore_the_stack_pointer_twice() {
    let scratch = Scratch::new(include_str!("../../../examples/map.rl"));
    let flags = ["--emit", "obj", "--target", "x86_64-unknown-linux-gnu", "-o"];
    succeed(rpcc!().arg("build").arg(&scratch.file).args(flags).arg(scratch.folder.path()));
    let object = std::fs::read(scratch.path("client.o")).unwrap();
    let has = |code: [u8; 4]| object.windows(code.len()).any(|window| window == code);
    assert!(has([0x0f, 0x1f, 0x00, 0x5d]) && !has([0x48, 0x89, 0xec, 0x5d]));
}

#[test]
fn linking_for_another_target_says_what_to_install() {
    let target = if cfg!(target_os = "macos") { AARCH64 } else { "aarch64-apple-darwin" };
    let scratch = Scratch::new("main = 1");
    let seen = run(
        rpcc!().arg("build").arg(&scratch.file).args(["--target", target, "-o"]).arg(scratch.path("out")),
        b"",
    );
    assert!(
        seen.status != Some(0) && seen.stderr.contains(&format!("rustup target add {target}")),
        "{seen:?}"
    );
}

/// The runtime's own aarch64 instructions, as a file for the assembler.
fn switch_assembly() -> String {
    let source = include_str!("../../../runtime/src/machine/switch.rs");
    let bodies = source.split(r#"#[cfg(target_arch = "aarch64")]"#).skip(1);
    let functions = ["enter", "unwind", "leave"].into_iter().zip(bodies).map(|(name, rest)| {
        let strings = rest[..rest.find(");").unwrap()].split('"').skip(1).step_by(2);
        format!(
            ".globl {name}\n{name}:\n{}\n",
            strings.collect::<Vec<_>>().join("\n").replace("{leave}", "leave")
        )
    });
    functions.collect()
}

#[test]
#[ignore = "needs gcc-aarch64-linux-gnu and qemu-user"]
fn aarch64_code_agrees_with_the_evaluator() {
    let scratch = Scratch::new(PROGRAM);

    std::fs::write(scratch.path("switch.s"), switch_assembly()).unwrap();
    let mut compiler = Command::new("aarch64-linux-gnu-gcc");
    compiler.args([
        "-O2",
        "-Wall",
        "-Werror",
        "-r",
        "-nostdlib",
        "-Wa,--noexecstack",
        "switch.s",
        "-o",
        "runtime.o",
    ]);
    succeed(
        compiler
            .arg(rpcc_tests::root().join("tests/tests/targets/stand_in.c"))
            .current_dir(scratch.folder.path()),
    );

    let expected = run(rpcc!().arg("eval").arg(&scratch.file), b"");
    assert!(expected.status == Some(1) && expected.stderr.contains("the end"), "{expected:?}");
    for flags in [&[][..], &["-O0"], &["--dispatch", "dynamic"]] {
        let mut build = rpcc!();
        build.arg("build").arg(&scratch.file).args(flags).args([
            "--target",
            AARCH64,
            "--runtime",
            "runtime.o",
            "-o",
            "out",
        ]);
        succeed(build.env_remove("CC").current_dir(scratch.folder.path()));
        let seen = run(
            Command::new("qemu-aarch64")
                .args(["-L", "/usr/aarch64-linux-gnu"])
                .arg(scratch.path("out/client")),
            b"",
        );
        assert_eq!(
            (seen.status, &seen.stdout, &*seen.stderr),
            (Some(1), &expected.stdout, "the end\n"),
            "{flags:?}"
        );
    }
}
