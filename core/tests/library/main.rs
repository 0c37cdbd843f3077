//! The library, held to naive versions of itself on seeded random input.

mod assemblies;
mod blocks;
mod bounds;
mod choices;
mod compare;
mod factorize;
mod freedoms;
mod gene_orders;
mod histories;
mod merges;
mod orders;
mod passes;
mod pipeline;
mod scale;
mod script_file;
mod scripts;
mod solve;
mod table;
mod verify;
