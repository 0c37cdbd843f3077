//! Whether the alignments and the unaligned stretches make up every record of the sample.

use super::genomes::Genomes;
use super::letters::Letters;
use super::paf::Row;
use super::spans::Spans;
use super::text::{Results, columns, each_line, number};
use crate::synteny::{INITIAL, Region, TARGET};

const FILE: &str = "unaligned.fa.gz";

/// Each of the `rows` is known to give its stretch.
pub(super) fn check(
    results: Results<'_>,
    genomes: &Genomes<'_>,
    rows: &[Row],
) -> Result<(), String> {
    let stretches = read(results, genomes)?;
    let given = Spans::from_iter(rows.iter().map(|row| row.regions[TARGET]).chain(stretches));
    for record in genomes.orders[TARGET].records() {
        if let Some(&missing) = given.rest_of(genomes.whole(TARGET, record.id)).first() {
            let place = genomes.place(TARGET, missing);
            return Err(format!("neither alignments.paf nor {FILE} gives {place}"));
        }
    }
    // A haplotype of the sample is aligned once with each of the reference.
    let mut aligned =
        Vec::from_iter(rows.iter().map(|row| {
            (genomes.haplotype(INITIAL, row.regions[INITIAL].record), row.regions[TARGET])
        }));
    aligned.sort_unstable();
    let is_twice = |[a, b]: &&[(usize, Region); 2]| {
        a.0 == b.0 && a.1.record == b.1.record && b.1.start < a.1.end()
    };
    match aligned.array_windows().find(is_twice) {
        Some([_, (_, second)]) => Err(format!(
            "alignments.paf has {} twice",
            genomes.place(TARGET, Region { length: 1, ..*second })
        )),
        None => Ok(()),
    }
}

/// Gives the stretches, whose letters are the sample's.
fn read(results: Results<'_>, genomes: &Genomes<'_>) -> Result<Vec<Region>, String> {
    // The last has only what has been read of it.
    let (mut stretches, mut unread) = (Vec::<Region>::new(), None);
    each_line(results, FILE, |line| {
        if let Some(header) = line.strip_prefix(b">") {
            let mut parts = header.rsplitn(2, |&byte| byte == b':');
            let (range, name) =
                (parts.next().unwrap_or_default(), parts.next().unwrap_or_default());
            let whole = genomes.whole(TARGET, genomes.id(TARGET, name)?);
            let [first, last] = columns(range, b'-')?.map(number);
            let stretch = Region::of(whole.record, first?.wrapping_sub(1)..last?);
            if stretch.length == 0 || stretch.end() > whole.length {
                return Err("its positions do not fit its record".into());
            }
            stretches.push(Region { length: 0, ..stretch });
            unread = Some(Letters::new(genomes.letters(TARGET, stretch)));
            return Ok(());
        }
        let (stretch, unread) =
            stretches.last_mut().zip(unread.as_mut()).ok_or("it has no header")?;
        let equal = line.iter().take_while(|&&letter| unread.has_next(letter)).count();
        stretch.length += equal as u64;
        let next = || genomes.place(TARGET, Region { start: stretch.end(), length: 1, ..*stretch });
        if equal == line.len() { Ok(()) } else { Err(format!("it differs from {}", next())) }
    })?;
    Ok(stretches)
}
