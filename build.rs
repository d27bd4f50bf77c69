//! Builds the runtime as a static library, for `rpcc` to embed.
//!
//! Cargo cannot yet depend on another crate's static library, so this runs a second Cargo.

use std::env;
use std::path::PathBuf;
use std::process::Command;

fn variable(name: &str) -> String {
    env::var(name).unwrap_or_else(|_| panic!("Cargo sets {name}"))
}

fn main() {
    for input in ["runtime", "abi", "Cargo.lock", "Cargo.toml"] {
        println!("cargo::rerun-if-changed={input}");
    }
    let (out, target) = (PathBuf::from(variable("OUT_DIR")), variable("TARGET"));
    let directory = env::var_os("RPCC_RUNTIME_TARGET_DIR").map_or(out.join("runtime"), PathBuf::from);
    let status = Command::new(variable("CARGO"))
        .args([
            "rustc",
            "--locked",
            "--package",
            "rpcc-runtime",
            "--crate-type",
            "staticlib",
            "--profile",
            "runtime",
        ])
        .args(["--target", &target, "--target-dir"])
        .arg(&directory)
        // Without a build directory of its own it would wait for the outer Cargo's lock.
        .env("CARGO_BUILD_BUILD_DIR", &directory)
        // Flags and wrappers that are meant for the compiler, such as Clippy, are not meant for the runtime.
        .env("CARGO_ENCODED_RUSTFLAGS", "")
        .env("RUSTC_WORKSPACE_WRAPPER", "")
        .status()
        .expect("Cargo can be run");
    assert!(status.success(), "the runtime did not build");
    let archive = directory.join(&target).join("runtime/librpcc_runtime.a");
    std::fs::copy(archive, out.join("runtime.a")).expect("the archive can be copied");
}
