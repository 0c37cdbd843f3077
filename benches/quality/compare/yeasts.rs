//! The balanced events that Yue et al. 2017 (Nature Genetics 49:913, Data Set 4) give for four yeasts.

use std::path::Path;

use anyhow::Result;
use chiasma_support::scoring::Listed;

use super::rearrangements;

/// They are placed from gene to gene, so a true end may lie this far outside.
pub const SLACK: usize = 7000;
/// From this length, an event that was not published is listed.
const NOTABLE: usize = 3000;

/// A chromosome of S288C, a stretch of it, and whether it shares no end with another event.
pub type Inversion = (&'static str, usize, usize, bool);

const XIV: Inversion = ("chrXIV", 564_002, 595_299, true);
const X_LEFT: Inversion = ("chrX", 361_941, 379_716, true);
const X_RIGHT: Inversion = ("chrX", 537_977, 548_417, true);
const VII: Inversion = ("chrVII", 122_860, 185_559, true);
const VI: Inversion = ("chrVI", 171_049, 211_195, true);

/// The two chromosomes.
type Translocation = [&'static str; 2];

pub const STRAINS: [(&str, &[Inversion], &[Translocation]); 4] = [
    ("SK1", &[XIV, ("chrXVI", 63_525, 64_106, true)], &[]),
    (
        "CBS432",
        &[X_LEFT, ("chrVII", 112_641, 121_073, true), ("chrVII", 824_308, 828_826, true)],
        &[],
    ),
    ("YPS138", &[XIV, X_RIGHT, VII, VI], &[]),
    (
        "UFRJ50816",
        &[
            XIV,
            X_LEFT,
            X_RIGHT,
            VII,
            VI,
            ("chrVII", 703_883, 706_748, false),
            ("chrVII", 713_956, 731_107, false),
            ("chrVII", 731_696, 777_756, false),
            ("chrVII", 780_647, 810_754, false),
            ("chrVII", 824_308, 845_209, false),
            ("chrVII", 846_142, 878_441, false),
            ("chrXIV", 626_533, 717_831, false),
            ("chrXII", 652_876, 811_814, false),
            ("chrXII", 789_626, 811_814, false),
        ],
        &[
            ["chrII", "chrXVI"],
            ["chrIV", "chrXI"],
            ["chrIX", "chrXV"],
            ["chrXII", "chrXIV"],
            ["chrXIII", "chrXIV"],
        ],
    ),
];

pub fn print(directory: &Path) -> Result<()> {
    println!(
        "\n| Against S288C | Inversions with both ends | Lone ones so named | Translocations | Other translocations \
         | Further rearrangements of 3 kb or more |\n|---|---:|---:|---:|---:|---|"
    );
    for (strain, inversions, translocations) in STRAINS {
        let events = rearrangements(directory, ["S288C", strain], "fa")?;
        let has = |event: &Listed, record, end| event.distance(record, end, SLACK).is_some();
        let has_both =
            |event: &Listed, it: &Inversion| has(event, it.0, it.1) && has(event, it.0, it.2);
        let with_ends = inversions.iter().filter(|&&(record, start, end, _)| {
            [start, end].iter().all(|&end| events.iter().any(|event| has(event, record, end)))
        });
        let lone = || inversions.iter().filter(|it| it.3);
        let named = lone().filter(|it| {
            events.iter().any(|event| event.kind == "inversion" && has_both(event, it))
        });

        let is_published = |event: &&Listed| {
            translocations
                .iter()
                .any(|pair| pair.iter().all(|&it| event.initial_records.contains(&it.into())))
        };
        let (published, others): (Vec<_>, Vec<_>) =
            events.iter().filter(|it| it.kind == "translocation").partition(is_published);
        let further = events.iter().filter(|event| {
            let is_known = |it: &Inversion| has(event, it.0, it.1) || has(event, it.0, it.2);
            let is_small = event.length.is_some_and(|length| length < NOTABLE);
            event.kind != "translocation" && !is_small && !inversions.iter().any(is_known)
        });
        let further =
            further.map(|it| it.row.split('\t').skip(1).take(6).collect::<Vec<_>>().join(" "));
        println!(
            "| {strain} | {} of {} | {} of {} | {} of {} | {} | {} |",
            with_ends.count(),
            inversions.len(),
            named.count(),
            lone().count(),
            published.len(),
            translocations.len(),
            others.len(),
            Vec::from_iter(further).join("; "),
        );
    }
    Ok(())
}
