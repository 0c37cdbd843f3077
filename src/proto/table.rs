//! The block table, as parts of a Fetch stream.

use chiasma_core::script::{Block, BlockCopy, Segment, TableLine, TableRecord, Unshared};

use super::{BadField, v1};

impl v1::BlockTable {
    pub(super) fn add(&mut self, line: TableLine) {
        match line {
            TableLine::Resolution(min_block) => self.min_block = min_block,
            TableLine::Record(side, TableRecord { number, length, is_circle, name, digest }) => {
                let record = v1::TableRecord { number, length, circle: is_circle, name, digest };
                [&mut self.initial_records, &mut self.target_records][side].push(record);
            }
            TableLine::Block(number, Block { segment, bases }) => self.blocks.push(v1::Block {
                number,
                segment: encode(segment),
                bases: String::from_utf8_lossy(&bases).into(),
            }),
            TableLine::Copy(BlockCopy { block, segment, reverse, identity }) => {
                let (segment, identity) = (encode(segment), identity.into());
                self.copies.push(v1::BlockCopy { block, segment, reverse, identity });
            }
            TableLine::Unshared(side, Unshared { segment, is_repeat }) => {
                let stretch = v1::Unshared { segment: encode(segment), repeat: is_repeat };
                [&mut self.initial_unshared, &mut self.target_unshared][side].push(stretch);
            }
        }
    }

    pub(super) fn into_lines(self) -> impl Iterator<Item = Result<TableLine, BadField>> {
        let resolution = (self.min_block > 0).then_some(TableLine::Resolution(self.min_block));
        let records = by_side([self.initial_records, self.target_records]).map(|(side, record)| {
            let v1::TableRecord { number, length, circle: is_circle, name, digest } = record;
            TableLine::Record(side, TableRecord { number, length, is_circle, name, digest })
        });
        let blocks = self.blocks.into_iter().map(|v1::Block { number, segment, bases }| {
            let bases = bases.as_bytes().try_into().map_err(|_| BadField("table.blocks.bases"))?;
            Ok(TableLine::Block(number, Block { segment: decode(segment)?, bases }))
        });
        let copies = self.copies.into_iter().map(|copy| {
            let v1::BlockCopy { block, segment, reverse, identity } = copy;
            let identity = identity.try_into().map_err(|_| BadField("table.copies.identity"))?;
            Ok(TableLine::Copy(BlockCopy { block, segment: decode(segment)?, reverse, identity }))
        });
        let unshared = by_side([self.initial_unshared, self.target_unshared]).map(|(side, it)| {
            let stretch = Unshared { segment: decode(it.segment)?, is_repeat: it.repeat };
            Ok(TableLine::Unshared(side, stretch))
        });
        resolution.into_iter().chain(records).map(Ok).chain(blocks).chain(copies).chain(unshared)
    }
}

fn by_side<T>(sides: [Vec<T>; 2]) -> impl Iterator<Item = (usize, T)> {
    (0..).zip(sides).flat_map(|(side, items)| items.into_iter().map(move |item| (side, item)))
}

fn encode(Segment { record, start, length }: Segment) -> Option<v1::Segment> {
    Some(v1::Segment { record, start, length })
}

fn decode(segment: Option<v1::Segment>) -> Result<Segment, BadField> {
    let v1::Segment { record, start, length } = segment.ok_or(BadField("a table's segment"))?;
    Ok(Segment { record, start, length })
}

#[cfg(test)]
mod tests {
    use super::*;
    use chiasma_core::script::file::Line;

    #[test]
    fn every_line_comes_back_wherever_the_messages_are_cut() {
        let text = "O blocks 20000
R initial 2 813184 linear chrII SQ.x
R target 1 4630707 circle
M b1 2 100 50000 TACG
M b2 2 60000 30000 NACN
N b2 1 7 49000 - 8812
N b1 1 90000 50000 + 10000
U initial 2 90000 21000 own
U target 1 49007 21000 repeat";
        let text = text.replace(' ', "\t");
        let lines: Vec<_> = text.lines().map(|it| Line::parse(it).unwrap().unwrap()).collect();
        for size in 1..=lines.len() {
            let parts = lines.chunks(size).map(|it| it.iter().cloned());
            let parts = parts.map(v1::FetchResponse::from_lines);
            let back: Result<Vec<_>, _> = parts.flat_map(v1::FetchResponse::into_lines).collect();
            assert_eq!(back.unwrap(), lines);
        }
    }
}
