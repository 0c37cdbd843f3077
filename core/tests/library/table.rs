//! The verifier on scripts with a block table that the finder did not write.

use chiasma::{Freedom, Script, Sequences, verify};
use chiasma_support::random::{seeded, set, string};

/// The inversion of the middle one of three blocks.
const SCRIPT: &str = "H chiasma-script 2;O alphabet dna;O blocks 1000;\
    R initial 1 18000 linear;R target 1 18000 linear;\
    M b1 1 0 6000 NAAC;M b2 1 6000 6000 ACCG;M b3 1 12000 6000 CGGN;\
    N b1 1 0 6000 + 9000;N b2 1 6000 6000 - 9000;N b3 1 12000 6000 + 9000;\
    A a1 record 1;A a2 revcomp 1;S 1 a1 1 a2 1;S 2 v1 2 a1 2;T 1 v2;B 1 targets 1";

fn genomes() -> [Vec<u8>; 2] {
    let mut rng = seeded(1);
    let [a, b, c] = b"ACG".map(|end| [vec![end], string(&mut rng, 4, 5998), vec![end]].concat());
    let complement = |base| b"TGCA"[b"ACGT".iter().position(|it| it == base).unwrap()];
    let turned: Vec<_> = b.iter().rev().map(complement).collect();
    let mut target = [&a[..], &turned, &c].concat();
    target.iter_mut().step_by(7).for_each(|base| *base = b'T');
    [[a, b, c].concat(), target]
}

fn read(text: &str) -> Script {
    Script::read(text.replace(' ', "\t").replace(';', "\n").as_bytes()).unwrap()
}

fn refusal([initial, target]: [Vec<u8>; 2], text: &str) -> String {
    verify(&set::<u8, _>(&[initial]), &set(&[target]), &read(text)).unwrap_err().to_string()
}

#[test]
fn a_true_table_holds_and_is_a_freedom() {
    let ([initial, target], script) = (genomes().map(|it| set::<u8, _>(&[it])), read(SCRIPT));
    assert_eq!(verify(&initial, &target, &script), Ok(()));
    assert!(script.check_freedoms(&[Freedom::BothStrands]).is_err());
    assert_eq!(script.check_freedoms(&[Freedom::BothStrands, Freedom::Blocks]), Ok(()));
    let markers: Sequences<u32> = set(&[[0, 2, 4]]);
    assert!(verify(&markers, &markers, &script).unwrap_err().to_string().contains("only DNA"));
}

#[test]
fn each_false_line_is_named() {
    let most = u64::MAX;
    for (from, to, message) in [
        ("blocks 1000", "blocks 0", "the resolution is 0"),
        ("blocks 1000", &format!("blocks {most}"), "is shorter than the resolution"),
        ("blocks 1000", "blocks 1000;O shortest-block 99", "cannot be told from chance"),
        ("blocks 1000", "blocks 1000;O shortest-block 6001", "is shorter than"),
        (";A a1", ";X 1 6000;A a1", "only a script with \"O free-ends\" may break"),
        (";A a1", ";X 2 6000;A a1", "each in a target record"),
        (";A a1", ";X 1 12000;X 1 6000;A a1", "the breaks are not in order"),
        ("initial 1 18000", "initial 1 18001", "initial record 1 has 18,000 bases, not 18,001"),
        ("18000 linear;M", "18000 linear t SQ.x;M", "target record 1 has another digest"),
        ("18000 linear;M", "18000 circle;M", "target record 1 is taken for a circle"),
        (
            "1000;R initial 1 18000 linear",
            "1000;O free-ends yes;R initial 1 18000 circle",
            "a circle",
        ),
        (";M b1", &format!(";R target {most} 1 linear;M b1"), "the input has no target record"),
        (";M b1", ";R target 1 18000 linear;M b1", "the target records are not in order"),
        ("R target 1 18000 linear;", "", "is in a record that has no R line"),
        ("ACCG", "ACCT", "b2 (initial record 1, start 6000, length 6000) has the bases ACCG"),
        ("b1 1 0 6000 N", "b1 1 0 6001 N", "length 6001) overlaps b2"),
        ("12000 6000 +", "12000 6001 +", "runs past the end of a record that is no circle"),
        ("12000 6000 +", &format!("{most} {most} +"), "does not fit in the record's 18,000"),
        ("N b1 1 0", "N b1 1 7000", "is listed out of order"),
        ("N b3", "N b4", "there is a copy of b4, and no b4"),
        ("N b3", "N b0", "there is a copy of b0, and no b0"),
        ("N b3", "N b1", "b3 has no copy"),
        ("- 9000", "- 10001", "a copy of b2 has an identity above"),
        (";A a1", ";U target 1 100 10 own;A a1", "overlaps the unshared stretch"),
        ("- 9000", "+ 9000", "does not follow b2 (initial record 1, start 6000, length 6000)"),
        ("T 1 v2", "T 1 a1", "a1 differs from it at position 2"),
        ("B 1 targets", "B 2 targets", "bound"),
    ] {
        assert_eq!(SCRIPT.matches(from).count(), 1, "{from}");
        let error = refusal(genomes(), &SCRIPT.replace(from, to).replace("script 2", "script 3"));
        assert!(error.contains(message), "{to}: {error}");
    }
}

#[test]
fn a_copy_that_is_not_its_blocks_is_named() {
    let [initial, target] = genomes();
    let foreign = string(&mut seeded(2), 4, 3000);
    for (fault, parts) in [
        ("another block", [&target[..12_000], &target[..6000], &[]]),
        ("shifted", [&target[..12_000], &foreign, &target[12_000..15_000]]),
        ("half unrelated", [&target[..15_000], &foreign, &[]]),
    ] {
        let error = refusal([initial.clone(), parts.concat()], SCRIPT);
        assert!(error.starts_with("block table: the copy of b3 "), "{fault}: {error}");
    }
}

#[test]
fn the_halves_of_a_block_are_no_two_copies_of_it() {
    let half = string(&mut seeded(2), 4, 1499);
    let [whole, twice] = [string(&mut seeded(3), 4, 1499), half.clone()]
        .map(|rest| [b"A", &half[..], &rest, b"C"].concat());
    let script = |block: &str| {
        format!(
            "H chiasma-script 2;O alphabet dna;O blocks 1000;R initial 1 3000 linear;R target 1 3000 linear;{block};\
             N b1 1 0 1500 + 10000;N b1 1 1500 1500 + 10000;A a1 record 1;S 1 a1 1 a1 0;T 1 v1;B 1 targets 1"
        )
    };
    let why = refusal([whole.clone(), whole.clone()], &script("M b1 1 0 3000 NACN"));
    assert!(why.contains("start 1500, length 1500) goes on in its block where"), "{why}");

    let ends = String::from_utf8_lossy(&whole[1499..1501]).into_owned();
    let [initial, target] = [whole, twice].map(|it| set::<u8, _>(&[it]));
    assert_eq!(
        verify(&initial, &target, &read(&script(&format!("M b1 1 0 1500 NA{ends}")))),
        Ok(())
    );
}
