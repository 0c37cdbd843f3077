use super::*;

/// With `text` as both sides: the initial chromosomes as they would be written, and the warnings.
pub(super) fn pick(text: &str, genome: Option<&str>) -> String {
    let sides = [(); 2].map(|()| vec![file("f", text.as_bytes(), 3)]);
    let reading =
        Reading { alphabet: Alphabet::Markers, genomes: [genome; 2], ..Reading::default() };
    spell(load(sides, reading, Limits::DEFAULT))
}

pub(super) fn spell(loaded: Result<Loaded, ReadError>) -> String {
    let loaded = match loaded {
        Ok(loaded) => loaded,
        Err(error) => return format!("error: {error}"),
    };
    let Genomes::Integers([side, _], Some(markers)) = &loaded.genomes else { unreachable!() };
    let chromosomes = side.records.non_empty().map(|(record, name, symbols)| {
        let names: Vec<_> = symbols.iter().map(|symbol| markers.spell(symbol)).collect();
        let mark = if side.records.is_circle(record) { '@' } else { '$' };
        format!("{name}={} {mark}", names.join(" "))
    });
    chromosomes.chain(loaded.warnings).collect::<Vec<_>>().join(" | ")
}

#[test]
fn grimm_and_unimog_read_alike() {
    for text in [
        ">g\n# first\nx -y\n+x $ z@ # second\n",
        "// a note\n>g\r\nx -y x | // first\nz )",
        ">g\nx -y x;\nz\n)",
    ] {
        assert_eq!(pick(text, None), "g:1=x -y x $ | g:2=z @", "{text}");
    }
    assert_eq!(
        pick("1\n2", None),
        "1=1 2 $ | f: chromosomes of several lines with no closing '$' or '|', each read as one: 1"
    );
    assert_eq!(
        pick("1 - 2", None),
        "error: f, record 1 \"1\", line 1: a sign stands alone; write it against its marker, as in -5"
    );
}

#[test]
fn markers_are_numbered_in_the_order_of_their_names() {
    let numbers = |text: &str| read_as(text, Alphabet::Markers);
    assert_eq!(numbers("A B long_name_1 -long_name_2"), "1=[0, 2, 4, 7]");
    assert_eq!(numbers("-long_name_2 long_name_1 B A"), "1=[7, 4, 2, 0]");
}

#[test]
fn one_genome_is_picked_by_its_name() {
    let text = "> M mouse\n1 2 $\n>Homo sapiens\n2 1 @\n3 $\n>Homo erectus\n-1 $\n>none\n";
    assert_eq!(pick(text, Some("M")), "M:1=1 2 $");
    assert_eq!(pick(text, Some("Homo sapiens")), "Homo:1=2 1 @ | Homo:2=3 $");
    assert!(pick(text, None).ends_with(
        "-1 $ | f: genomes read together as one set: 4; --initial-genome and --target-genome pick one"
    ));
    let names = ["M", "Homo sapiens", "Homo erectus", "none"];
    assert_eq!(genome_names(text.as_bytes(), Limits::DEFAULT).unwrap(), names);

    assert_eq!(
        pick(text, Some("m")),
        r#"error: f: has no genome "m"; --initial-genome takes one of "M", "Homo sapiens", "Homo erectus", "none""#
    );
    assert!(pick(text, Some("Homo")).starts_with("error: f: has 2 genomes called \"Homo\";"));
    assert_eq!(pick(text, Some("none")), "error: f: its genome \"none\" has no marker");
    assert!(pick("1 2 $", Some("M")).ends_with("so no genome \"M\"; drop --initial-genome"));
}

#[test]
fn the_list_of_genomes_is_short_and_escaped() {
    let text: String = (0..25).map(|number| format!(">g\u{1b}{number}\n1 $\n")).collect();
    assert!(pick(&text, Some("x")).ends_with(r#""g\u{1b}18", "g\u{1b}19" and 5 more"#));
}
