//! Builds the runtime for `rpcc` to embed, once for each tier.
//!
//! Cargo cannot yet depend on another crate's static library, so this runs a second Cargo. The archive has
//! tens of thousands of sections, which would cost every `rpcc build` half a second of linking. So where
//! the linker can, it is linked ahead into one object of far fewer sections for each tier.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use rpcc_abi::Prim;
use rpcc_abi::image::symbol;

const MERGED_SECTIONS: [&str; 8] =
    [".text", ".rodata", ".data.rel.ro", ".data", ".bss", ".tdata", ".tbss", ".gcc_except_table"];
/// The last link removes duplicates from these, if they are not merged with other data.
const CONSTANT_POOLS: [&str; 5] =
    [".rodata.str1.1", ".rodata.cst4", ".rodata.cst8", ".rodata.cst16", ".rodata.cst32"];

fn variable(name: &str) -> String {
    env::var(name).unwrap_or_else(|_| panic!("Cargo sets {name}"))
}

fn main() {
    for input in
        ["runtime", "abi", "Cargo.lock", "Cargo.toml"].into_iter().filter(|input| Path::new(input).exists())
    {
        println!("cargo::rerun-if-changed={input}");
    }
    let out = PathBuf::from(variable("OUT_DIR"));
    let archive = build_archive(&out);
    check_primitives(&archive);
    let linked_ahead = variable("TARGET") == variable("HOST")
        && link_ahead(&archive, symbol::CLIENT_MAIN, &out.join("client.o"))
        && link_ahead(&archive, symbol::SERVER_MAIN, &out.join("server.o"));
    if !linked_ahead {
        fs::copy(archive, out.join("runtime.a")).expect("the archive can be copied");
    }
    let files = if linked_ahead { ["client.o", "server.o"] } else { ["runtime.a"; 2] };
    for (tier, file) in ["CLIENT", "SERVER"].into_iter().zip(files) {
        println!("cargo::rustc-env=RPCC_{tier}_RUNTIME={}", out.join(file).display());
    }
}

fn build_archive(out: &Path) -> PathBuf {
    let target = variable("TARGET");
    let directory = env::var_os("RPCC_RUNTIME_TARGET_DIR").map_or(out.join("runtime"), PathBuf::from);
    let mut cargo = Command::new(variable("CARGO"));
    cargo.args(["rustc", "--crate-type", "staticlib", "--profile", "runtime"]);
    let library = if Path::new("runtime/Cargo.toml").exists() {
        cargo.args(["--locked", "--package", "rpcc-runtime"]);
        "librpcc_runtime.a"
    } else {
        cargo.arg("--manifest-path").arg(write_wrapper(out).expect("the wrapper can be written"));
        "librpcc_runtime_wrapper.a"
    };
    if target.contains("linux") {
        // Otherwise the bundled SQLite calls `fsync`, which also waits for the file's times.
        cargo.env("LIBSQLITE3_FLAGS", "-DHAVE_FDATASYNC=1");
    }
    // These describe this build script. `ring` watches them, and would be built again whenever they differ.
    for name in ["OUT_DIR", "CARGO_MANIFEST_DIR"] {
        cargo.env_remove(name);
    }
    let status = cargo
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
    directory.join(&target).join("runtime").join(library)
}

fn primitives() -> impl Iterator<Item = String> {
    Prim::ALL.iter().filter(|prim| prim.is_in_runtime()).map(|prim| prim.symbol())
}

/// Fails the build if the runtime lacks a primitive. An archive's first member names each symbol that it defines.
fn check_primitives(archive: &Path) {
    const SIZE: std::ops::Range<usize> = 56..66;
    const CONTENT: usize = 68;
    let bytes = fs::read(archive).expect("the archive can be read");
    let size: usize = String::from_utf8_lossy(&bytes[SIZE]).trim().parse().expect("a member has a size");
    let index = String::from_utf8_lossy(&bytes[CONTENT..][..size]);
    let missing: Vec<String> =
        primitives().filter(|symbol| !index.contains(&format!("{symbol}\0"))).collect();
    assert!(missing.is_empty(), "the runtime lacks an `export!` for {missing:?}");
}

/// A published `rpcc` has no `runtime/` beside it. So this writes a crate that only depends on the published
/// runtime, with this package's profile and locked versions, and gives its manifest.
fn write_wrapper(out: &Path) -> std::io::Result<PathBuf> {
    let (folder, version) = (out.join("wrapper"), variable("CARGO_PKG_VERSION"));
    let own_manifest = fs::read_to_string("Cargo.toml")?;
    let tables = own_manifest.split("\n[").filter(|table| table.starts_with("profile.runtime"));
    let profile: String = tables.map(|table| format!("\n[{table}")).collect();
    let manifest = format!(
        "[package]\nname = 'rpcc-runtime-wrapper'\nedition = '2024'\n[lib]\npath = 'lib.rs'\n[workspace]\n\
         [dependencies]\nrpcc-runtime = '={version}'\n{profile}"
    );
    fs::create_dir_all(&folder)?;
    fs::write(folder.join("lib.rs"), "extern crate rpcc_runtime;\n")?;
    fs::write(folder.join("Cargo.lock"), fs::read("Cargo.lock")?)?;
    fs::write(folder.join("Cargo.toml"), manifest)?;
    Ok(folder.join("Cargo.toml"))
}

/// Keeps what `main` and compiled code can reach, and merges the sections that every program needs. What only
/// primitives reach stays apart, so that the last link drops what a program does not use. Says whether that worked.
fn link_ahead(archive: &Path, main: &str, object: &Path) -> bool {
    let root = |symbol: &str| format!("-Wl,-u,{symbol}");
    let always: Vec<String> = symbol::SERVICES.into_iter().chain([main]).map(root).collect();
    let watched = (main == symbol::SERVER_MAIN).then(|| symbol::WATCHED_SERVER_MAIN.to_owned());
    let optional = primitives().chain(watched).map(|symbol| root(&symbol));
    let (reached, script) = (object.with_extension("reached.o"), object.with_extension("ld"));
    // Each gives what the linker has reported.
    let link = |input: &Path, output: &Path, flags: &[&str], roots: &[String]| {
        let mut command = Command::new("cc");
        command.args(["-r", "-nostdlib"]).arg(input).arg("-o").arg(output).args(flags).args(roots);
        let output = command.env("LC_ALL", "C").output().ok().filter(|output| output.status.success())?;
        Some(String::from_utf8_lossy(&output.stderr).into_owned())
    };
    let steps = || {
        link(
            archive,
            &reached,
            &["-Wl,--gc-sections", "-Wl,-S"],
            &[always.clone(), optional.collect()].concat(),
        )?;
        let report = link(&reached, object, &["-Wl,--gc-sections", "-Wl,--print-gc-sections"], &always)?;
        let unused =
            report.lines().filter_map(|line| line.split_once("unused section '")?.1.split('\'').next());
        fs::write(&script, linker_script(unused)).expect("the script can be written");
        link(&reached, object, &["-Wl,--force-group-allocation", "-T", script.to_str()?], &[])
    };
    let worked = steps().is_some();
    let _ = fs::remove_file(reached);
    worked
}

/// Merges all sections of a kind, but for those that are to stay `apart`.
fn linker_script<'a>(apart: impl Iterator<Item = &'a str>) -> String {
    let apart =
        apart.chain(CONSTANT_POOLS).map(|section| format!("\"{section}\" 0 : {{ *(\"{section}\") }}\n"));
    let merged = MERGED_SECTIONS.map(|section| format!("{section} : {{ *({section} {section}.*) }}\n"));
    let sections: String = apart.chain(merged).collect();
    format!("SECTIONS {{\n{sections}/DISCARD/ : {{ *(.llvmbc .llvmcmd) }}\n}}\n")
}
