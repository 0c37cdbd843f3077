//! The flags that file work on a server, and those that find it again.

use std::collections::HashMap;
use std::time::Duration;

use anyhow::{Result, ensure};
use clap::Args;
use uuid::Uuid;

use super::values::{duration, label};

pub(super) const REMOTE: &str = "On a server";
/// The flags that only a new batch or job takes.
pub(super) const OF_NEW_WORK: [&str; 5] =
    ["detach", "request_id", "labels", "priority", "time_limit"];

#[derive(Args)]
pub(super) struct FilingFlags {
    /// Makes the command safe to repeat: the same id gives the same job, or the same batch
    #[arg(long, value_name = "ID")]
    request_id: Option<String>,
    /// A label to find the work by; may be repeated
    #[arg(long = "label", value_name = "KEY=VALUE", value_parser = label)]
    labels: Vec<(String, String)>,
    /// Among your own jobs, higher ones run first
    #[arg(long, value_name = "N", default_value_t = 0, allow_negative_numbers = true)]
    pub(super) priority: i32,
    /// How long a job may run, such as 90s or 2h
    #[arg(long, value_name = "TIME", value_parser = duration)]
    time_limit: Option<Duration>,
}

impl FilingFlags {
    /// A new one if none is given, since a call may be sent twice.
    pub(super) fn request_id(&self) -> String {
        self.request_id.clone().unwrap_or_else(|| Uuid::now_v7().to_string())
    }

    pub(super) fn labels(&self) -> Result<HashMap<String, String>> {
        labels(&self.labels)
    }

    pub(super) fn time_limit(&self) -> Result<Option<prost_types::Duration>> {
        Ok(self.time_limit.map(TryInto::try_into).transpose()?)
    }
}

#[derive(Args)]
pub(super) struct LabelFilter {
    /// Only those with this label; may be repeated
    #[arg(long = "label", value_name = "KEY=VALUE", value_parser = label)]
    labels: Vec<(String, String)>,
}

impl LabelFilter {
    pub(super) fn labels(&self) -> Result<HashMap<String, String>> {
        labels(&self.labels)
    }
}

/// What Cancel or Delete acts on.
#[derive(Args)]
#[group(required = true, multiple = false)]
pub(super) struct Selection {
    /// The job's id
    id: Option<String>,
    /// A whole batch
    #[arg(long, value_name = "ID")]
    batch: Option<String>,
    /// Every job and batch with this label; may be repeated, and then all must match
    #[arg(long = "label", value_name = "KEY=VALUE", value_parser = label)]
    labels: Vec<(String, String)>,
    /// All that is yours, or that of --owner
    #[arg(long)]
    pub(super) all: bool,
}

impl Selection {
    pub(super) fn is_one(&self) -> bool {
        self.id.is_some()
    }

    /// The job's id, the batch's id and the labels, of which two at least are empty.
    pub(super) fn fields(&self) -> Result<(String, String, HashMap<String, String>)> {
        let [id, batch] = [&self.id, &self.batch].map(|it| it.clone().unwrap_or_default());
        Ok((id, batch, labels(&self.labels)?))
    }
}

fn labels(pairs: &[(String, String)]) -> Result<HashMap<String, String>> {
    let mut labels = HashMap::new();
    for (name, value) in pairs {
        let is_new = labels.insert(name.clone(), value.clone()).is_none();
        ensure!(is_new, "the label {name:?} is given twice");
    }
    Ok(labels)
}
