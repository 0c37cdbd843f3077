//! Reads a long stretch from its start, with only a part of it unpacked at a time.

use crate::sequence::Stretch;

const PART: usize = 1 << 15;

pub(super) struct Letters<'a> {
    unread: Stretch<'a, u8>,
    part: Vec<u8>,
    /// Of the part.
    taken: usize,
}

impl<'a> Letters<'a> {
    pub(super) fn new(stretch: Stretch<'a, u8>) -> Self {
        Self { unread: stretch, part: Vec::new(), taken: 0 }
    }

    /// Up to `most` of the next. There are none only at its end.
    #[inline]
    fn peek(&mut self, most: usize) -> &[u8] {
        if self.taken == self.part.len() {
            self.unpack();
        }
        &self.part[self.taken..self.part.len().min(self.taken + most)]
    }

    #[cold]
    fn unpack(&mut self) {
        let (part, unread) = self.unread.split_at(PART.min(self.unread.len()));
        self.part.clear();
        part.append_to(&mut self.part);
        (self.unread, self.taken) = (unread, 0);
    }

    /// Whether the next is this one, in either case.
    #[inline]
    pub(super) fn has_next(&mut self, letter: u8) -> bool {
        let is_next = self.peek(1).first() == Some(&letter.to_ascii_uppercase());
        self.taken += usize::from(is_next);
        is_next
    }

    /// Goes on in both while they are equal, for up to `count` letters. Gives how far that was.
    #[inline]
    pub(super) fn along(&mut self, other: &mut Self, count: u64) -> u64 {
        let mut done = 0;
        while done < count {
            let own = self.peek((count - done) as usize);
            let others = other.peek(own.len());
            let is_same = own[..others.len()] == *others;
            let equal = if is_same {
                others.len()
            } else {
                own.iter().zip(others).take_while(|it| it.0 == it.1).count()
            };
            (self.taken, other.taken, done) =
                (self.taken + equal, other.taken + equal, done + equal as u64);
            if !is_same || equal == 0 {
                break;
            }
        }
        done
    }
}
