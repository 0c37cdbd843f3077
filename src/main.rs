//! The `chiasma` command.

fn main() -> std::process::ExitCode {
    chiasma::cli::main()
}
