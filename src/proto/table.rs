//! The block table, as parts of a Fetch stream.

use chiasma_core::script::{TableBlock, TableLine};
use chiasma_core::synteny::{BlockId, GenomeId, Occurrence, Record, RecordId, Region, Unshared};

use super::{BadField, v1};

impl v1::BlockTable {
    pub(super) fn add(&mut self, line: TableLine) {
        match line {
            TableLine::Resolution(min_block) => self.min_block = min_block,
            TableLine::ShortestBlock(length) => self.shortest_block = length,
            TableLine::Break(record, start) => {
                self.breaks.extend(encode(Region { record, start, length: 0 }))
            }
            TableLine::Record(side, Record { id, length, is_circle: circle, name, digest, .. }) => {
                let record = v1::TableRecord { number: id.number(), length, circle, name, digest };
                [&mut self.initial_records, &mut self.target_records][side].push(record);
            }
            TableLine::Block(id, TableBlock { region, bases }) => self.blocks.push(v1::Block {
                number: id.number(),
                segment: encode(region),
                bases: String::from_utf8_lossy(&bases).into(),
            }),
            TableLine::Copy(copy) => self.copies.push(v1::BlockCopy {
                block: copy.block.number(),
                segment: encode(copy.region),
                reverse: copy.is_reverse,
                identity: copy.identity.into(),
            }),
            TableLine::Unshared(side, Unshared { region, is_repeat }) => {
                let stretch = v1::Unshared { segment: encode(region), repeat: is_repeat };
                [&mut self.initial_unshared, &mut self.target_unshared][side].push(stretch);
            }
        }
    }

    pub(super) fn into_lines(self) -> impl Iterator<Item = Result<TableLine, BadField>> {
        let resolution = (self.min_block > 0).then_some(TableLine::Resolution(self.min_block));
        let records = by_side([self.initial_records, self.target_records]).map(|(side, record)| {
            let v1::TableRecord { number, length, circle, name, digest } = record;
            TableLine::Record(
                side,
                Record::new(RecordId::new(number), name, length, circle, digest),
            )
        });
        let blocks = self.blocks.into_iter().map(|v1::Block { number, segment, bases }| {
            let bases = bases.as_bytes().try_into().map_err(|_| BadField("table.blocks.bases"))?;
            Ok(TableLine::Block(
                BlockId::new(number),
                TableBlock { region: decode(segment)?, bases },
            ))
        });
        let copies = self.copies.into_iter().map(|copy| {
            let v1::BlockCopy { block, segment, reverse, identity } = copy;
            let identity = identity.try_into().map_err(|_| BadField("table.copies.identity"))?;
            let copy = Occurrence::new(BlockId::new(block), decode(segment)?, reverse, identity);
            Ok(TableLine::Copy(copy))
        });
        let unshared = by_side([self.initial_unshared, self.target_unshared]).map(|(side, it)| {
            let stretch = Unshared { region: decode(it.segment)?, is_repeat: it.repeat };
            Ok(TableLine::Unshared(side, stretch))
        });
        let shortest =
            (self.shortest_block > 0).then_some(TableLine::ShortestBlock(self.shortest_block));
        let breaks = self
            .breaks
            .into_iter()
            .map(|it| Ok(TableLine::Break(RecordId::new(it.record), it.start)));
        let head = resolution.into_iter().chain(shortest).chain(records).map(Ok);
        head.chain(blocks).chain(copies).chain(unshared).chain(breaks)
    }
}

fn by_side<T>(sides: [Vec<T>; 2]) -> impl Iterator<Item = (GenomeId, T)> {
    let sides = [GenomeId::INITIAL, GenomeId::TARGET].into_iter().zip(sides);
    sides.flat_map(|(side, items)| items.into_iter().map(move |item| (side, item)))
}

fn encode(Region { record, start, length }: Region) -> Option<v1::Segment> {
    Some(v1::Segment { record: record.number(), start, length })
}

fn decode(segment: Option<v1::Segment>) -> Result<Region, BadField> {
    let v1::Segment { record, start, length } = segment.ok_or(BadField("a table's segment"))?;
    Ok(Region { record: RecordId::new(record), start, length })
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
