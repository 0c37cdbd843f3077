//! Results as people and programs read them.

mod settings;
mod summary;

pub(crate) use settings::Settings;
pub(crate) use summary::{Saving, Summary};
