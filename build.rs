//! Generates the gRPC code with protox, so that no system protoc is needed.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=proto");
    #[cfg(feature = "service")]
    {
        let mut compiler = protox::Compiler::new(["proto"])?;
        compiler.include_imports(true).include_source_info(true);
        compiler.open_file("chiasma/v1/chiasma.proto")?;
        let out = std::path::PathBuf::from(std::env::var("OUT_DIR")?);
        std::fs::write(out.join("descriptor.bin"), compiler.encode_file_descriptor_set())?;
        // Most outcomes are the large variant, so a box would save nothing.
        tonic_prost_build::configure()
            .enum_attribute("outcome", "#[allow(clippy::large_enum_variant)]")
            .enum_attribute("Job.task", "#[allow(clippy::large_enum_variant)]")
            .codec_path("crate::proto::codec::Counting")
            .compile_fds(compiler.file_descriptor_set())?;
    }
    Ok(())
}
