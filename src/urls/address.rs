//! A URL, taken apart so that no spelling of it leads out of its folder.

use std::path::PathBuf;

use percent_encoding::percent_decode_str;

use super::UrlError::{self, Malformed};

/// It is a part of index entries, whose size PostgreSQL limits.
const LONGEST: usize = 2048;

#[derive(Clone, Debug)]
pub(super) struct Address {
    /// `None` for a local file.
    pub(super) bucket: Option<String>,
    /// None is empty, `.` or `..`, and none has a slash.
    pub(super) parts: Vec<String>,
}

impl Address {
    pub(super) fn of_file(url: &str) -> Result<Self, UrlError> {
        let address = Self::of_folder(url)?;
        if url.ends_with('/') || address.parts.is_empty() {
            return Err(Malformed("it names a folder, and must name one file"));
        }
        Ok(address)
    }

    pub(super) fn of_folder(url: &str) -> Result<Self, UrlError> {
        if url.len() > LONGEST {
            return Err(Malformed("a URL may have 2,048 bytes"));
        }
        let address = match url.split_once("://") {
            Some(("s3", rest)) => Self::in_bucket(rest)?,
            Some(("file", rest)) => Self::on_disk(rest)?,
            _ => return Err(Malformed("a URL must start with s3:// or file://")),
        };
        let is_plain = |part: &String| {
            !["", ".", ".."].contains(&part.as_str())
                && !part.contains(|letter: char| letter == '/' || letter.is_control())
        };
        if !address.parts.iter().all(is_plain) {
            return Err(Malformed(
                "no part of a URL's path may be empty, `.` or `..`, or have a control character or \
                 an encoded slash",
            ));
        }
        Ok(address)
    }

    /// As S3's own tools do, this takes the key as it is written.
    fn in_bucket(rest: &str) -> Result<Self, UrlError> {
        // Some stores read it as a slash, after which `..` would lead out of the prefix.
        if rest.contains('\\') {
            return Err(Malformed("an s3:// URL may have no backslash"));
        }
        let mut parts = rest.split_terminator('/').map(String::from);
        let is_name = |name: &String| {
            name.starts_with(|letter: char| letter.is_ascii_alphanumeric())
                && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"._-".contains(&byte))
        };
        let bucket = parts.next().filter(is_name);
        let bucket = bucket.ok_or(Malformed("s3:// must be followed by a bucket's name alone"))?;
        Ok(Self { bucket: Some(bucket), parts: parts.collect() })
    }

    fn on_disk(rest: &str) -> Result<Self, UrlError> {
        let path = rest.strip_prefix("localhost").unwrap_or(rest).strip_prefix('/');
        let path =
            path.ok_or(Malformed("file:// must be followed by a path that starts with /"))?;
        let parts = path.split('/').filter(|part| !part.is_empty());
        let parts = parts.map(|part| percent_decode_str(part).decode_utf8().map(String::from));
        let parts = parts.collect::<Result<_, _>>();
        Ok(Self { bucket: None, parts: parts.map_err(|_| Malformed("a URL must be UTF-8"))? })
    }

    /// By whole parts, so `lab/ab.fa` is not under `lab/a`.
    pub(super) fn is_under(&self, folder: &Self) -> bool {
        self.bucket == folder.bucket
            && self.parts.len() > folder.parts.len()
            && self.parts.starts_with(&folder.parts)
    }

    pub(super) fn path(&self) -> PathBuf {
        ["/"].into_iter().chain(self.bucket.iter().chain(&self.parts).map(String::as_str)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_file_url_is_decoded() {
        let path = |url| Address::of_file(url).unwrap().path();
        assert_eq!(path("file:///a%20b/%2541.fa"), PathBuf::from("/a b/%41.fa"));
        assert_eq!(path("s3://b/%2e%2e/a b#1?.fa"), PathBuf::from("/b/%2e%2e/a b#1?.fa"));
    }

    #[test]
    fn other_schemes_and_ways_upwards_are_malformed() {
        let urls = "https://host/a /a s3:/b/a s3:// s3://b s3://b/ s3:///a s3://../a s3://k:s@b/a \
            s3://b/x/../a s3://b/x/..\\a s3://b/./a s3://b//a s3://b/a\u{7} file://a/b file:// file:///a/ \
            file://localhost.x/a file:///x/../a file:///x/%2e%2E/a file:///x/..%2fa file:///a%00 \
            file:///%ff";
        for url in urls.split(' ') {
            assert!(matches!(Address::of_file(url), Err(Malformed(_))), "{url}");
        }
    }
}
