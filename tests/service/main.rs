//! The real binary, over real sockets and files.

mod api;
mod commands;
mod harness;
mod input;
mod restart;

mod v1 {
    tonic::include_proto!("chiasma.v1");
}
