//! Generates a client as any user would, with none of the server's own code.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=../../proto");
    #[cfg(feature = "service")]
    tonic_prost_build::configure()
        .build_server(false)
        .compile_fds(protox::compile(["chiasma/v1/chiasma.proto"], ["../../proto"])?)?;
    Ok(())
}
