//! `verify` refuses the script of a history that says what is not so.

use super::dna::files;
use super::{check, trace};

#[test]
fn each_false_claim_is_refused() {
    let [wild, turned] = ["c: a30k b20k c30k d10k e30k", "c: a30k -b20k c30k d10k e30k"];
    let mut genomes = files(&[wild, wild, turned, "c: a30k -b20k c30k -d10k e30k"]);
    let script = trace(&genomes, Some("(a,(b,(c,d)));")).script();
    let refusal = |script: &str| match check(&genomes, script) {
        Ok(verdict) => (!verdict.holds).then_some(verdict.message),
        Err(failure) => Some(failure.message),
    };
    // The last line of a kind that has a text.
    let changed = |kind: &str, from: &str, to: &str| {
        let mut lines = Vec::from_iter(script.lines().map(String::from));
        let line =
            lines.iter_mut().rfind(|it| it.starts_with(kind) && it.contains(from)).expect(from);
        *line = line.replacen(from, to, 1);
        lines.join("\n") + "\n"
    };
    let without = |kind: &str| {
        String::from_iter(script.split_inclusive('\n').filter(|it| !it.starts_with(kind)))
    };
    let cases = [
        (changed("D", "D\t2", "D\t3"), "its tour proves a DCJ total of 2"),
        (without("D"), "does not have each leaf once"),
        (changed("Y", "\t1\td", "\t0\td"), "its DCJ distance is 1, not 0"),
        (changed("Z", "-4", "4"), "that its L lines do not"),
        (changed("L", "\t-\t", "\t+\t"), "is not like its stretch of the hub"),
        (without("S"), "is not available"),
        (changed("G", "SQ.", "SQ.x"), "no file has the records"),
    ];
    for (script, due) in cases {
        let message = refusal(&script).expect(due);
        assert!(message.contains(due), "{due}: {message}");
    }

    genomes.reverse();
    assert!(check(&genomes, &script).unwrap().holds);
    genomes.pop();
    assert!(check(&genomes, &script).unwrap().message.contains("a: no file has"));
}
