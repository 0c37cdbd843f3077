//! The type of one place in the text.

use std::fmt::Debug;
use std::hash::Hash;

/// A letter or a mark of the text: a byte, or an `i32` where there are more than 256 kinds.
pub(crate) trait Code: Copy + Ord + Hash + Debug + Send + Sync + From<u8> {
    fn new(code: u32) -> Self;
    fn get(self) -> usize;
}

impl Code for u8 {
    fn new(code: u32) -> Self {
        code as u8
    }

    fn get(self) -> usize {
        self.into()
    }
}

impl Code for i32 {
    fn new(code: u32) -> Self {
        code as i32
    }

    fn get(self) -> usize {
        self as usize
    }
}
