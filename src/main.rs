//! The `kleene` command.

fn main() -> std::process::ExitCode {
    kleene::cli::main()
}
