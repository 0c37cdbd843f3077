//! Scripts, as the parts of a Fetch stream.

use chiasma_core::script::file::{Choice, Line};
use chiasma_core::script::{
    InitialString, Opening, Origin, Part, Remark, Step, StringId, Target, Word,
};

use super::v1::initial_string::Origin as WireOrigin;
use super::v1::remark::Fact;
use super::v1::string_id::Id;
use super::{BadField, if_given, v1};

impl v1::FetchResponse {
    /// The message for these lines. The summary carries what the header and the bound say.
    pub(crate) fn from_lines(lines: impl Iterator<Item = Line>) -> Self {
        let mut part = Self::default();
        for line in lines {
            match line {
                Line::Header(_) | Line::Model(_) | Line::Alphabet(_) | Line::Bound(..) => {}
                Line::Table(line) => part.table.get_or_insert_default().add(line),
                Line::Choice(choice) => part.choices.get_or_insert_default().set(choice),
                Line::Opening(Opening { record, start, .. }) => {
                    part.openings.push(v1::Opening { record, start });
                }
                Line::Initial(string) => part.initial.push(v1::InitialString {
                    number: string.number,
                    name: string.name,
                    digest: string.digest,
                    length: string.length.unwrap_or(0),
                    symbols: string.symbols,
                    origin: encode_origin(string.origin),
                }),
                Line::Step(number, step) => part.steps.push(v1::Step {
                    number,
                    x: encode(step.x),
                    i: step.i,
                    y: encode(step.y),
                    j: step.j,
                }),
                Line::Remark(remark) => part.remarks.push(remark.into()),
                Line::Word(Word { record, first, split, last }) => {
                    part.words.push(v1::Word { record, first, split, last });
                }
                Line::ClosedWord(Word { record, first, last, .. }) => {
                    part.closed_words.push(v1::ClosedWord { record, first, last });
                }
                Line::Target(target) => {
                    part.targets.push(v1::Target {
                        record: target.record,
                        name: target.name,
                        digest: target.digest,
                        string: encode(target.string),
                        part: target.part.map(|Part { start, length, reverse, offset, .. }| {
                            v1::Part { start, length, reverse, offset }
                        }),
                    })
                }
            }
        }
        part
    }

    pub(crate) fn into_lines(self) -> impl Iterator<Item = Result<Line, BadField>> {
        let table = self.table.unwrap_or_default().into_lines().map(|line| line.map(Line::Table));
        let choices = self.choices.unwrap_or_default().into_choices().map(Line::Choice);
        let openings = (self.openings.into_iter())
            .map(|v1::Opening { record, start }| Line::Opening(Opening::new(record, start)));
        let initial = self.initial.into_iter().map(|string| {
            let origin = match string.origin.ok_or(BadField("initial.origin"))? {
                WireOrigin::Record(record) => Origin::Record(record),
                WireOrigin::ReverseComplement(record) => Origin::ReverseComplement(record),
                WireOrigin::Symbol(letter) => {
                    Origin::Symbol(letter.parse().map_err(|_| BadField("initial.symbol"))?)
                }
                WireOrigin::Marker(v1::NewMarker { record, position, reverse }) => {
                    Origin::Marker { record, position, reverse }
                }
            };
            let mut own = InitialString::new(string.number, origin);
            (own.name, own.digest, own.symbols) = (string.name, string.digest, string.symbols);
            own.length = Some(string.length).filter(|&length| length > 0);
            Ok(Line::Initial(own))
        });
        let steps = self.steps.into_iter().map(|step| {
            let (x, i, y, j) = (decode(step.x)?, step.i, decode(step.y)?, step.j);
            Ok(Line::Step(step.number, Step { x, i, y, j }))
        });
        let targets = self.targets.into_iter().map(|target| {
            let mut own = Target::new(target.record, decode(target.string)?);
            (own.name, own.digest) = (target.name, target.digest);
            own.part = target.part.map(|it| Part::new(it.start, it.length, it.reverse, it.offset));
            Ok(Line::Target(own))
        });
        let words = self.words.into_iter().map(|v1::Word { record, first, split, last }| {
            Ok(Line::Word(Word { record, first, split, last }))
        });
        let remarks = self.remarks.into_iter().filter_map(v1::Remark::known);
        let remarks = remarks.map(|remark| Ok(Line::Remark(remark)));
        let closed_words =
            self.closed_words.into_iter().map(|v1::ClosedWord { record, first, last }| {
                Ok(Line::ClosedWord(Word { record, first, split: first, last }))
            });
        let prepared = choices.chain(openings).map(Ok);
        table
            .chain(prepared)
            .chain(initial)
            .chain(steps)
            .chain(targets)
            .chain(remarks)
            .chain(words)
            .chain(closed_words)
    }
}

impl v1::Choices {
    fn set(&mut self, choice: Choice) {
        match choice {
            Choice::Circular => self.circular = true,
            Choice::FreeEnds => self.free_ends = true,
            Choice::SharedMarkers => self.shared_markers = true,
            Choice::InitialGenome(name) => self.initial_genome = name,
            Choice::TargetGenome(name) => self.target_genome = name,
        }
    }

    fn into_choices(self) -> impl Iterator<Item = Choice> {
        let Self { circular, free_ends, shared_markers, initial_genome, target_genome } = self;
        let choices = [
            if_given(initial_genome).map(Choice::InitialGenome),
            if_given(target_genome).map(Choice::TargetGenome),
            shared_markers.then_some(Choice::SharedMarkers),
            circular.then_some(Choice::Circular),
            free_ends.then_some(Choice::FreeEnds),
        ];
        choices.into_iter().flatten()
    }
}

impl From<Remark> for v1::Remark {
    fn from(remark: Remark) -> Self {
        let fact = match remark {
            Remark::Circle { record } => Fact::Circle(record),
            Remark::TargetCircle { record } => Fact::TargetCircle(record),
            Remark::Genome { is_target: false, name } => Fact::InitialName(name),
            Remark::Genome { is_target: true, name } => Fact::TargetName(name),
            Remark::FreeJoins => Fact::FreeJoins(true),
            Remark::Marker { record, position, reverse, name } => {
                Fact::Marker(v1::MarkerName { record, position, reverse, name })
            }
        };
        Self { fact: Some(fact) }
    }
}

impl v1::Remark {
    /// A later server may send other kinds, and the script holds without them.
    fn known(self) -> Option<Remark> {
        Some(match self.fact? {
            Fact::Circle(record) => Remark::Circle { record },
            Fact::TargetCircle(record) => Remark::TargetCircle { record },
            Fact::InitialName(name) => Remark::Genome { is_target: false, name },
            Fact::TargetName(name) => Remark::Genome { is_target: true, name },
            Fact::FreeJoins(is_set) => is_set.then_some(Remark::FreeJoins)?,
            Fact::Marker(v1::MarkerName { record, position, reverse, name }) => {
                Remark::Marker { record, position, reverse, name }
            }
        })
    }
}

fn encode_origin(origin: Origin) -> Option<WireOrigin> {
    Some(match origin {
        Origin::Record(record) => WireOrigin::Record(record),
        Origin::ReverseComplement(record) => WireOrigin::ReverseComplement(record),
        Origin::Symbol(letter) => WireOrigin::Symbol(letter.into()),
        Origin::Marker { record, position, reverse } => {
            WireOrigin::Marker(v1::NewMarker { record, position, reverse })
        }
        _ => return None,
    })
}

fn encode(id: StringId) -> Option<v1::StringId> {
    let id = match id {
        StringId::Initial(number) => Id::Initial(number),
        StringId::U(number) => Id::U(number),
        StringId::V(number) => Id::V(number),
    };
    Some(v1::StringId { id: Some(id) })
}

fn decode(id: Option<v1::StringId>) -> Result<StringId, BadField> {
    Ok(match id.and_then(|id| id.id).ok_or(BadField("a string id"))? {
        Id::Initial(number) => StringId::Initial(number),
        Id::U(number) => StringId::U(number),
        Id::V(number) => StringId::V(number),
    })
}
