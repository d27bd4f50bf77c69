//! The `rpcc` command again, since Cargo gives a package's tests only that package's own executables.

fn main() -> std::process::ExitCode {
    rpcc::main()
}
