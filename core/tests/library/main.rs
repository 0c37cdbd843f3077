//! The library, held to naive versions of itself on seeded random input.

mod bounds;
mod factorize;
mod freedoms;
mod merges;
mod orders;
mod passes;
mod scale;
mod script_file;
mod scripts;
mod solve;
mod table;
mod verify;
