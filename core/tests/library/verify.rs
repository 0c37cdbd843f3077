use std::fmt::Write;

use chiasma::{Script, StringId, verify};
use chiasma_support::naive;
use chiasma_support::random::{MODELS, seeded, set, strings};
use rand::Rng;

/// Reads a script whose lines are separated by `;` and columns by spaces.
pub fn script(body: &str) -> Script {
    let text = format!("H chiasma-script 1;{body}").replace(' ', "\t");
    Script::read(text.replace(';', "\n").as_bytes()).unwrap()
}

/// A valid script of random steps, and the strings that it claims.
fn random_script(rng: &mut impl Rng, initial: &[Vec<u8>], steps: usize) -> (Script, Vec<Vec<u8>>) {
    let mut text = String::new();
    let mut available = Vec::new();
    for (number, string) in (1..).zip(initial) {
        write!(text, "A a{number} record {number};").unwrap();
        available.push((format!("a{number}"), string.clone()));
    }
    for number in 1..=steps {
        // Recent strings make deep scripts.
        let recent = available.len().saturating_sub(rng.random_range(2..12));
        let [(x_id, x), (y_id, y)] =
            [0; 2].map(|_| &available[rng.random_range(recent..available.len())]);
        let (i, j) = (rng.random_range(0..=x.len()), rng.random_range(0..=y.len()));
        write!(text, "S {number} {x_id} {i} {y_id} {j};").unwrap();
        let outputs = ["u", "v"].into_iter().zip(naive::translocate(x, i, y, j));
        let usable = outputs.filter(|(_, string)| (1..20_000).contains(&string.len()));
        available.extend(usable.map(|(kind, string)| (format!("{kind}{number}"), string)));
    }
    let mut targets = Vec::new();
    for (record, (id, string)) in (1..).zip(available.iter().rev().step_by(3).take(3)) {
        write!(text, "T {record} {id};").unwrap();
        targets.push(string.clone());
    }
    (script(&text), targets)
}

fn damage(rng: &mut impl Rng, script: &mut Script, targets: &mut [Vec<u8>]) {
    let number = rng.random_range(0..=script.steps.len() as u32 + 1);
    let id = [StringId::Initial, StringId::U, StringId::V][rng.random_range(0..3)](number);
    let at = rng.random_range(0..script.steps.len());
    match rng.random_range(0..9) {
        0 => script.steps[at].i += 1,
        1 => script.steps[at].j = script.steps[at].j.saturating_sub(1),
        2 => script.steps[at].x = id,
        3 => script.steps[at].y = id,
        4 => drop(script.steps.remove(at)),
        5 => script.targets[0].string = id,
        6 => drop(script.targets.pop()),
        7 => script.model = MODELS[1],
        _ => {
            let at = rng.random_range(0..targets[0].len());
            targets[0][at] = b"AC"[rng.random_range(0..2)];
        }
    }
}

#[test]
fn agrees_with_a_naive_replay_on_sound_and_damaged_scripts() {
    let mut verdicts = [0, 0];
    for seed in 0..3000 {
        let rng = &mut seeded(seed);
        let initial = strings(rng, 2, 3, [6, 3000][seed as usize % 2]);
        let steps = rng.random_range(1..[8, 40, 200][seed as usize % 3]);
        let (mut script, mut targets) = random_script(rng, &initial, steps);
        assert_eq!(verify::<u8>(&set(&initial), &set(&targets), &script), Ok(()));

        damage(rng, &mut script, &mut targets);
        let holds = verify::<u8>(&set(&initial), &set(&targets), &script).is_ok();
        assert_eq!(holds, naive::replays(&initial, &targets, &script), "{seed}");
        verdicts[usize::from(holds)] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 100), "{verdicts:?}");
}

#[test]
fn says_what_is_wrong() {
    let cases = [
        ("S 1 a1 5 a2 0", "step 1: it cuts a1 at 5, past its length of 4"),
        ("S 1 a1 0 u1 0", "step 1: u1 is not available"),
        ("S 1 a1 0 a2 4;S 2 v1 0 a1 0", "step 2: v1 is empty"),
        ("S 1 a1 2 a2 2", "target record 1: no string is claimed to spell it"),
        ("S 1 a1 2 a2 2;T 1 u1", "target record 1: u1 differs from it at position 1"),
        ("S 1 a1 3 a2 3;T 1 v1", "target record 1: v1 differs from it at position 3"),
        ("S 1 a1 3 a2 2;T 1 v1", "target record 1: v1 has length 5, not 4"),
        ("S 1 a1 2 a2 2;T 1 v1;T 1 v1", "target record 1: it is claimed twice"),
        ("T 2 a1", "target record 2: there are 1 records"),
        ("A a1 record 2", "initial string a1: it is declared twice"),
        ("A a3 symbol T", "initial string a3: 'T' is no ambiguity code"),
        ("A a3 revcomp 3", "initial string a3: there is no record 3 among the 2 initial records"),
        (
            "O model one-output;S 1 a1 2 a2 2;S 2 u1 0 u1 0;T 1 v1",
            "step 1: both of its outputs are used, in the one-output model",
        ),
    ];
    for (body, message) in cases {
        let script = script(&format!("A a1 record 1;A a2 record 2;{body}"));
        let error = verify::<u8>(&set(&["AAAA", "CCCC"]), &set(&["AACC"]), &script).unwrap_err();
        assert_eq!(error.to_string(), message);
    }
}

#[test]
fn lengths_may_pass_two_to_the_64() {
    let mut text = String::from("A a1 record 1;S 1 a1 2 a1 0;");
    let mut cut: u64 = 4;
    for number in 2..=300 {
        write!(text, "S {number} v{0} {cut} v{0} 0;", number - 1).unwrap();
        cut = cut.saturating_mul(2).min(u64::MAX - 1);
    }
    // Drops an odd number of letters from the front, and then keeps three.
    write!(text, "S 301 a1 0 v300 {};S 302 v301 3 a1 2;T 1 v302", u64::MAX).unwrap();
    let (initial, script) = (set::<u8, _>(&["AC"]), script(&text));
    assert_eq!(verify(&initial, &set(&["CAC"]), &script), Ok(()));
    assert!(verify(&initial, &set(&["ACA"]), &script).is_err());
}
