//! How much input is read before it is refused.

use super::ReadError;

#[derive(Clone, Copy, Debug, serde::Serialize, serde::Deserialize)]
pub struct Limits {
    /// The decompressed bytes of one side.
    pub bytes: u64,
    /// The records of one side.
    pub records: u64,
    /// The bytes of a name.
    pub name: u16,
    /// How many times its size an archive may expand to, beyond `FREE_EXPANSION`. This is
    /// what stops a small, endless archive long before `bytes` would.
    pub expansion: u64,
}

impl Limits {
    pub const DEFAULT: Self =
        Self { bytes: 8 << 30, records: 20_000_000, name: 1024, expansion: 200 };

    /// Any archive may expand by this much: a whole chromosome can be one run of N.
    pub(super) const FREE_EXPANSION: u64 = 256 << 20;

    /// `size` is that of a side so far.
    pub(super) fn check_size(&self, size: u64) -> Result<(), ReadError> {
        if size <= self.bytes {
            return Ok(());
        }
        let error = ReadError::of_file(format!("this side has more than {} bytes", self.bytes));
        Err(error.past_limit("--max-input-size"))
    }

    pub(super) fn check_name(&self, bytes: usize) -> Result<(), ReadError> {
        if bytes <= self.name.into() {
            return Ok(());
        }
        let error = ReadError::new(format!("a name has {bytes} bytes, more than {}", self.name));
        Err(error.past_limit("--max-name-length"))
    }

    /// Whether there is room for one more record after `count`.
    pub(super) fn check_records(&self, count: u64) -> Result<(), ReadError> {
        if count < self.records {
            return Ok(());
        }
        let error = ReadError::new(format!("there are more than {} records", self.records));
        Err(error.past_limit("--max-records"))
    }
}
