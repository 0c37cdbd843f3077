//! Seeded SNPs and indels, and the VCF that tells them.

use rand::Rng;

use crate::planted::Genome;
use crate::random::string;

/// Of the variants, the share that are indels. Of those, the share that may be long.
const INDELS: f64 = 0.1;
const LONG: f64 = 0.002;
const LONGEST: f64 = 5000.0;

/// As a VCF has it, but with its record's index and a position that counts from 0.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Variant {
    pub record: usize,
    pub position: usize,
    pub alleles: [Vec<u8>; 2],
}

/// Each base starts a variant with the chance `divergence`, so they may lie side by side. Two in three SNPs are
/// transitions. Half the short indels have one base, a quarter two, and so on; the long ones are spread evenly over
/// the logarithm of their length. None touches an N.
pub fn seed(rng: &mut impl Rng, genome: &Genome, divergence: f64) -> (Genome, Vec<Variant>) {
    let (mut sample, mut variants) = (Genome::new(), Vec::new());
    for (record, bases) in genome.iter().enumerate() {
        let (mut own, mut position) = (Vec::new(), 0);
        while position < bases.len() {
            let alleles =
                rng.random_bool(divergence).then(|| alleles(rng, &bases[position..])).flatten();
            own.extend(alleles.as_ref().map_or(&bases[position..=position], |it| &it[1]));
            let passed = alleles.as_ref().map_or(1, |it| it[0].len());
            variants.extend(alleles.map(|alleles| Variant { record, position, alleles }));
            position += passed;
        }
        sample.push(own);
    }
    (sample, variants)
}

fn alleles(rng: &mut impl Rng, bases: &[u8]) -> Option<[Vec<u8>; 2]> {
    let (first, code) = (bases[..1].to_vec(), b"AGCT".iter().position(|&it| it == bases[0])?);
    if !rng.random_bool(INDELS) {
        let change = if rng.random_ratio(2, 3) { 1 } else { rng.random_range(2..4) };
        return Some([first, vec![b"AGCT"[code ^ change]]]);
    }
    let length = match rng.random_bool(LONG) {
        true => (10.0 * (LONGEST / 10.0).powf(rng.random())) as usize,
        false => 1 + rng.random::<u32>().trailing_zeros() as usize,
    };
    let around =
        bases.get(..length + 2).filter(|it| it.iter().all(|base| b"ACGT".contains(base)))?;
    Some(match rng.random_bool(0.5) {
        true => [around[..=length].to_vec(), first],
        false => [first.clone(), [first, string(rng, 4, length)].concat()],
    })
}

/// With the records named as [`fasta`](crate::planting::fasta) names them.
pub fn vcf(genome: &Genome, variants: &[Variant]) -> String {
    let mut text = String::from("##fileformat=VCFv4.2\n");
    (1..=genome.len()).for_each(|number| text += &format!("##contig=<ID=c{number}>\n"));
    text += "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\n";
    for Variant { record, position, alleles } in variants {
        let [from, to] = alleles.each_ref().map(|it| String::from_utf8_lossy(it));
        text += &format!("c{}\t{}\t.\t{from}\t{to}\t.\t.\t.\n", record + 1, position + 1);
    }
    text
}
