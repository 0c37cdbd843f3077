//! Tells whether a file of `compare` or `history` has DNA or markers, and reads the markers.

use std::io::{self, Cursor, Read};

use super::gene_map::{Gene, GeneMap, GeneRecord};
use super::reader::{
    GeneOrders, Lines, is_gene_order, is_marker_table, may_have_markers, read_marker_table,
};
use super::{Alphabet, Input, Limits, Markers, ReadError, Side, list_names, printable};

#[derive(Clone, Copy, PartialEq)]
enum Content {
    Dna,
    Orders,
    Table,
}

/// An input whose start has been looked at.
pub(crate) struct Sniffed<'a> {
    pub(crate) input: Input<'a>,
    content: Content,
}

/// Keeps what is read through it.
struct Recorder<'r, R>(&'r mut R, &'r mut Vec<u8>);

impl<R: Read> Read for Recorder<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|&count| self.1.extend(&buffer[..count]))
    }
}

impl<'a> Sniffed<'a> {
    /// The alphabet that is `asked` for overrules.
    pub(crate) fn new(
        mut input: Input<'a>,
        asked: Alphabet,
        limits: Limits,
    ) -> Result<Self, ReadError> {
        let mut content = if asked == Alphabet::Markers { Content::Orders } else { Content::Dna };
        if let (Input::File { name, bytes } | Input::Pipe { name, bytes }, false) =
            (&mut input, asked == Alphabet::Dna)
        {
            let mut start = Vec::new();
            let head = Lines::open(Recorder(bytes, &mut start), limits, 0)
                .map_err(|it| it.at(&printable(name)))?
                .head();
            *bytes =
                Box::new(Cursor::new(start).chain(std::mem::replace(bytes, Box::new(io::empty()))));
            if may_have_markers(&head) && is_marker_table(&head) {
                content = Content::Table;
            } else if may_have_markers(&head) && is_gene_order(&head) {
                content = Content::Orders;
            }
        }
        Ok(Self { input, content })
    }

    pub(crate) fn has_markers(&self) -> bool {
        self.content != Content::Dna
    }

    /// What messages call it.
    pub(crate) fn label(&self) -> String {
        match &self.input {
            Input::File { name, .. } | Input::Pipe { name, .. } if !name.is_empty() => {
                printable(name)
            }
            _ => "input".into(),
        }
    }

    /// Each genome of a file of markers, and the warnings.
    pub(crate) fn gene_maps(
        self,
        limits: Limits,
    ) -> Result<(Vec<GeneMap>, Vec<String>), ReadError> {
        let (label, mut warnings) = (self.label(), Vec::new());
        let maps = match (self.content, self.input) {
            (Content::Table, Input::File { bytes, .. } | Input::Pipe { bytes, .. }) => {
                let mut lines = Lines::open(bytes, limits, 0).map_err(|it| it.at(&label))?;
                let map = read_marker_table(&mut lines, limits).map_err(|error| {
                    match lines.deeper_cause(error) {
                        error if error.is_of_file => error.at(&label),
                        error => error.at(&format!("{label}, line {}", lines.number)),
                    }
                });
                vec![map?]
            }
            (_, input) => {
                let mut orders = GeneOrders::of_all_genomes();
                let side = Side::read(vec![input], "input", &mut orders, limits, &mut warnings)?;
                of_orders(&side, orders).map_err(|it| it.at(&label))?
            }
        };
        Ok((maps, warnings))
    }

    /// The one genome of a file, or the one of several that `flag` has picked.
    pub(crate) fn gene_map(
        self,
        picked: Option<&str>,
        flag: &str,
        limits: Limits,
    ) -> Result<(GeneMap, Vec<String>), ReadError> {
        let (label, (mut maps, warnings)) = (self.label(), self.gene_maps(limits)?);
        let names = list_names(&Vec::from_iter(maps.iter().filter_map(|it| it.name.as_deref())));
        let fault = match maps.iter().position(|it| it.name.as_deref() == picked) {
            _ if maps.len() == 1 => return Ok((maps.remove(0), warnings)),
            Some(index) => return Ok((maps.swap_remove(index), warnings)),
            None if picked.is_none() => format!("has several genomes; {flag} takes one of {names}"),
            None => format!(
                "has no genome {:?}; {flag} takes one of {names}",
                picked.unwrap_or_default()
            ),
        };
        Err(ReadError::new(fault).at(&label))
    }
}

fn of_orders(side: &Side<u32>, orders: GeneOrders<'_>) -> Result<Vec<GeneMap>, ReadError> {
    let (mut genomes, (markers, numbers)) =
        (orders.genomes.unwrap_or_default(), Markers::sorted(orders.met));
    let mut records = Vec::from_iter(side.records.records().map(|(number, name, symbols)| {
        let gene = |(position, symbol): (u64, u32)| Gene {
            name: markers.spell(2 * numbers[symbol as usize / 2]).into(),
            range: position..position + 1,
            is_reverse: symbol % 2 == 1,
        };
        GeneRecord {
            name: name.into(),
            is_circle: side.records.is_circle(number),
            length: 0,
            genes: (0..).zip(symbols.iter()).map(gene).collect(),
        }
    }));
    if genomes.len() < 2 {
        return Ok(vec![GeneMap::new(records, false, true)]);
    } else if genomes[0].1 > 0 {
        return Err(ReadError::new(
            "has markers before its first '>' line, which belong to no genome",
        ));
    }
    let mut maps = Vec::new();
    while let Some((name, first)) = genomes.pop() {
        let map = GeneMap::new(records.split_off(first), false, true);
        if name.is_empty() || map.records.iter().all(|it| it.length == 0) {
            return Err(ReadError::new(format!(
                "its genome {name:?} has no {}",
                if name.is_empty() { "name" } else { "marker" }
            )));
        }
        maps.push(GeneMap { name: Some(name), ..map });
    }
    maps.reverse();
    Ok(maps)
}
