//! The library, held to naive versions of itself on seeded random input.

mod bounds;
mod factorize;
mod freedoms;
mod histories;
mod history;
mod layout;
mod merges;
mod naive;
mod orders;
mod passes;
mod planted;
mod random;
mod released;
mod scale;
mod script_file;
mod solve;
mod table;
mod verify;
