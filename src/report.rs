//! Results as people and programs read them.

mod settings;
mod summary;
mod verdict;

pub(crate) use settings::Settings;
pub(crate) use summary::{Saving, Summary};
pub(crate) use verdict::Verdict;
