//! Where generic code ends. A public function that goes on with a [`Concrete`] has its work compiled
//! once, here, and not again in each crate that calls it.

use std::any::Any;

use super::{Sequences, Symbol};

/// The initial set and the targets.
pub(crate) enum Concrete<'a> {
    Bytes([&'a Sequences<u8>; 2]),
    Integers([&'a Sequences<u32>; 2]),
}

impl<'a> Concrete<'a> {
    pub(crate) fn new<S: Symbol>(initial: &'a Sequences<S>, targets: &'a Sequences<S>) -> Self {
        let sides: [&dyn Any; 2] = [initial, targets];
        let found = (both(sides).map(Self::Bytes)).or_else(|| both(sides).map(Self::Integers));
        found.expect("no other type is a symbol")
    }
}

fn both<T: Any>([initial, targets]: [&dyn Any; 2]) -> Option<[&T; 2]> {
    Some([initial.downcast_ref()?, targets.downcast_ref()?])
}
