//! The real binary, over real sockets and files. These tests look into `/proc`, so they need Linux.

#![cfg(target_os = "linux")]

mod access;
mod api;
mod commands;
mod crash;
mod harness;
mod input;
mod jobs;
mod operation;
mod uploads;
mod workers;

mod v1 {
    tonic::include_proto!("plain/chiasma.v1");
}
