//! What the tests and the benchmarks of both crates share.

#[cfg(feature = "service")]
pub mod cluster;
#[cfg(feature = "service")]
pub mod deadline;
#[cfg(feature = "service")]
pub mod harness;
pub mod histories;
pub mod lineages;
pub mod naive;
pub mod planted;
pub mod planting;
pub mod random;
pub mod scenes;
pub mod scoring;
pub mod variants;

#[cfg(feature = "service")]
#[allow(clippy::large_enum_variant)]
pub mod v1 {
    tonic::include_proto!("chiasma.v1");
}
