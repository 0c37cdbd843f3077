//! Results as people and programs read them.

mod summary;

pub(crate) use summary::{Saving, Summary};
