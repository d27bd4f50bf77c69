fn main() -> std::process::ExitCode {
    rpcc::main()
}
