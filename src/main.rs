//! The `chiasma` command.

/// It asks for huge pages, which the random accesses of a solve gain from.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    chiasma::cli::main()
}
