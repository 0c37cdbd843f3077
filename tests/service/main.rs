//! The real binary, over real sockets and files. These tests look into `/proc`, so they need Linux.

#![cfg(target_os = "linux")]

mod access;
mod alignments;
mod api;
mod batches;
mod block_jobs;
mod bucket;
mod commands;
mod compare;
mod crash;
mod deadline;
mod events;
mod faults;
mod formats;
mod history;
mod import;
mod input;
mod jobs;
mod libpq;
mod load;
mod matrix;
mod nodes;
mod operation;
mod operator;
mod orders;
mod outages;
mod outlines;
mod pooler;
mod postgres;
mod proxy;
mod rearrangements;
mod released;
mod reports;
mod restore;
mod retries;
mod s3;
mod sharing;
mod soak;
mod uploads;
mod urls;
mod verify;
mod workers;
