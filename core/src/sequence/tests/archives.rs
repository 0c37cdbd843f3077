use std::io::Write;

use super::*;

fn member(builder: flate2::GzBuilder, bytes: &[u8]) -> Vec<u8> {
    let mut encoder = builder.write(Vec::new(), Default::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub(super) fn gzip(bytes: &[u8]) -> Vec<u8> {
    member(flate2::GzBuilder::new(), bytes)
}

/// Blocks of ten bytes and the closing empty one. The reader has no use for their size field.
pub(super) fn bgzip(bytes: &[u8]) -> Vec<u8> {
    let block = |bytes| member(flate2::GzBuilder::new().extra(*b"BC\x02\0\0\0"), bytes);
    bytes.chunks(10).chain([&[][..]]).flat_map(block).collect()
}

fn drain(mut encoder: impl Read) -> Vec<u8> {
    let mut bytes = Vec::new();
    encoder.read_to_end(&mut bytes).unwrap();
    bytes
}

fn zstd(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = zstd::stream::read::Encoder::new(bytes, 1).unwrap();
    encoder.include_checksum(true).unwrap();
    drain(encoder)
}

type Compress = fn(&[u8]) -> Vec<u8>;

pub(super) const ARCHIVES: [(&str, Compress); 5] = [
    ("gzip", gzip),
    ("gzip", bgzip),
    ("zstd", zstd),
    ("xz", |bytes| drain(liblzma::read::XzEncoder::new(bytes, 0))),
    ("bzip2", |bytes| drain(bzip2::read::BzEncoder::new(bytes, bzip2::Compression::fast()))),
];

#[test]
fn archives_read_as_their_content_whole_joined_or_nested() {
    for (name, compress) in ARCHIVES {
        let (head, tail) = FASTA.as_bytes().split_at(14);
        assert_eq!(read(compress(GENBANK.as_bytes())), CLEAN, "{name}");
        assert_eq!(read([compress(head), compress(b""), compress(tail)].concat()), CLEAN, "{name}");
        assert_eq!(read(gzip(&compress(FASTQ.as_bytes()))), CLEAN, "{name}");
    }
    assert_eq!(read([gzip(FASTA.as_bytes()), vec![0; 100]].concat()), CLEAN);
    let nested = (0..4).fold(FASTA.into(), |bytes: Vec<u8>, _| gzip(&bytes));
    assert_eq!(read(nested), "error: f: is compressed more than 3 times over");
}

#[test]
fn no_part_of_a_truncated_archive_is_taken_for_the_whole() {
    for (name, compress) in ARCHIVES {
        let bytes = compress(FASTA.as_bytes());
        for cut in 6..bytes.len() {
            let read = read(&bytes[..cut]);
            let expected = format!("error: f: the {name} data is truncated or corrupt");
            assert!(read.starts_with(&expected), "{name} {cut}: {read}");
        }
    }
}

#[test]
fn a_corrupt_archive_is_refused_or_unharmed() {
    let text = FASTA.repeat(40);
    let whole = read(&text);
    for (name, compress) in ARCHIVES {
        let bytes = compress(text.as_bytes());
        for at in (6..bytes.len()).take(300) {
            let mut bytes = bytes.clone();
            bytes[at] ^= 0x10;
            let read = read(bytes);
            assert!(read == whole || read.contains("truncated or corrupt"), "{name} {at}: {read}");
        }
    }
}

#[test]
fn an_archive_that_expands_without_end_is_refused_early() {
    struct Endless(std::iter::Cycle<std::vec::IntoIter<u8>>);
    impl Read for Endless {
        fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
            buffer.fill_with(|| self.0.next().unwrap());
            Ok(buffer.len())
        }
    }
    let frame = zstd(format!(">x\n{}\n", "N".repeat(1 << 20)).as_bytes());
    let error = read_dna(Endless(frame.into_iter().cycle())).unwrap_err();
    assert!(error.is_too_large());
    assert_eq!(
        error.to_string(),
        "input: expands to more than 200 times its size; --max-expansion raises the limit"
    );
}
