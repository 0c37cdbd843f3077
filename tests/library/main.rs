//! The library, held to naive versions of itself on seeded random input.

mod factorize;
mod naive;
mod random;
mod scale;
mod script_file;
mod solve;
mod verify;
