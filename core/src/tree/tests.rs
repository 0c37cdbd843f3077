use chiasma_support::random::seeded;
use rand::Rng;

use super::*;

fn tree(text: &str) -> Tree {
    read(text).unwrap().0
}

#[test]
fn newick_is_read_as_its_writers_save_it() {
    for text in [
        "(c,(b,a));",
        "\u{feff}[&R] ((a,b)95/100,c)\n",
        "(('a',\"b\")0.98[&&NHX:B=[1]],\r\n c);\n((a,c),b);",
        "(((a),b),c);",
        "#NEXUS\nbegin trees;\n translate 1 a, 2 'b', 3 c;\n tree one = [&U] ((1,2)1,3);\nend;",
    ] {
        assert_eq!(tree(text).to_string(), "(c,(a,b));", "{text}");
    }
    let full = "('E. coli''s K-12':0.001,S flexneri:-2:95:1,(x:1,y:2)xy:0.5);";
    assert_eq!(tree(full).to_string(), "('E. coli''s K-12':0.001,'S flexneri':0,(x:1,y:2)xy:0.5);");
}

#[test]
fn what_is_no_tree_is_refused_with_its_place() {
    for (text, fault) in [
        (">a\nACGT", "it has no tree"),
        ("", "it has no tree"),
        ("((a,b),c", "a '(' is never closed"),
        ("(a,b));", "the ')' at character 6"),
        ("(a,b(c));", "the '(' at character 5"),
        ("(a:x,b);", "x at character 4 is no branch length"),
        ("(a:nan,b);", "nan at character 4 is no branch length"),
        ("('a,b);", "the ' at character 2 is never closed"),
    ] {
        assert!(read(text).unwrap_err().starts_with(fault), "{text}");
    }
}

#[test]
fn a_deep_tree_takes_no_stack() {
    let text = "(".repeat(100_000) + "a" + &",b)".repeat(100_000);
    assert_eq!(tree(&text).to_string().len(), text.len() + 1);
}

#[test]
fn leaves_are_matched_by_their_names_or_files_and_the_rest_is_pruned() {
    let given = tree("((E_coli:1,extra:1):2,'run/b.fna.gz':3,c.fa.ref:1);");
    let own = given.of_genomes(&["E coli", "b", "c"]).unwrap();
    assert_eq!(own.to_string(), "('E coli':3,b:3,c:1);");
    let fault = given.of_genomes(&["E_coli", "b", "c", "d"]).unwrap_err();
    assert!(
        fault.starts_with(r#"it has no leaf for "d", and no genome is called "extra""#),
        "{fault}"
    );
    assert!(tree("(a,a,b);").of_genomes(&["a", "b"]).unwrap_err().contains("several leaves"));
}

#[test]
fn ancestors_keep_their_own_names_and_take_no_genomes() {
    let mut named = tree("((N2,b)x,((c,d)y,e),(f,g)y);");
    named.name_ancestors();
    assert_eq!(named.to_string(), "((N2,b)x,(f,g)N2_,(e,(c,d)N4)N3)root;");
}

#[test]
fn the_root_goes_to_the_midpoint_or_beside_the_outgroup() {
    let given = tree("(a:1,b:2,(c:1,d:9):1);");
    assert_eq!(given.at_midpoint().to_string(), "(d:6,(c:1,(a:1,b:2):1):3);");
    assert_eq!(given.with_outgroup(1).to_string(), "(a:1,(b:2,(c:1,d:9):1):0);");
    assert_eq!(tree("(a:0,b:0);").at_midpoint().to_string(), "(a:0,b:0);");
}

#[test]
fn the_distances_of_a_tree_give_it_back() {
    for seed in 0..50 {
        let (mut rng, mut graph) = (seeded(seed), Graph::default());
        let count = rng.random_range(2..20);
        let names = Vec::from_iter((0..count).map(|it| format!("g{it}")));
        let mut tops = Vec::from_iter(names.iter().map(|it| graph.add(it.clone())));
        while tops.len() > 1 {
            let top = graph.add(String::new());
            for _ in 0..rng.random_range(2..4).min(tops.len()) {
                let child = tops.swap_remove(rng.random_range(0..tops.len()));
                graph.link([top, child], Some(f64::from(rng.random_range(1..1000))));
            }
            tops.push(top);
        }
        let row = |leaf: usize| {
            let mut far = vec![0.0; graph.names.len()];
            for (node, parent, length) in graph.from(leaf) {
                far[node] = parent.map_or(0.0, |it| far[it]) + length.unwrap_or(0.0);
            }
            far[..leaf].to_vec()
        };
        let distances = Distances { rows: (0..count).map(row).collect(), names, unit: 1.0 };
        let truth = graph.rooted(tops[0], |_| true);
        let shown = |tree: Tree| tree.at_midpoint().to_string();
        assert_eq!(shown(distances.tree()), shown(truth.clone()), "seed {seed}");
        assert_eq!(shown(distances.fitted(&truth)), shown(truth), "seed {seed}");
    }
}
