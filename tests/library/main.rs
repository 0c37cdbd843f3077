//! What the library as a whole is held to: its released items, and its layers.

mod layout;
mod released;
