//! Files that the server reads by itself, under the prefixes that its operator allows.

mod address;
mod file;
mod s3;

use std::str::FromStr;
use std::sync::Arc;

use anyhow::Result;
use futures_util::stream::BoxStream;
pub(crate) use s3::S3Credentials;
use tokio_util::bytes::Bytes;

use self::address::Address;
use self::s3::Buckets;

#[derive(Debug, thiserror::Error)]
pub(crate) enum UrlError {
    #[error("{0}")]
    Malformed(&'static str),
    #[error("it is under no prefix that the server's --allow-url gives you")]
    NotAllowed,
    /// It would be so again.
    #[error("{0}")]
    Unreadable(String),
    /// Trying again may help.
    #[error("{0}")]
    Fault(String),
    /// The bucket or the disk that is away, and how it shows. It is the same for all of its files.
    #[error("{0}")]
    Away(String),
}

/// A file's size, and its bytes in pieces of any length.
pub(crate) type Download = (u64, BoxStream<'static, Result<Bytes, UrlError>>);

/// One prefix of `--allow-url`.
#[derive(Clone)]
pub(crate) struct UrlGrant {
    /// `None` is every owner.
    owner: Option<String>,
    text: String,
    prefix: Address,
}

impl FromStr for UrlGrant {
    type Err = UrlError;

    fn from_str(text: &str) -> Result<Self, UrlError> {
        // An owner's name may hold `=`, and so may the URL after its scheme.
        let sign = text.find("://").and_then(|scheme_end| text[..scheme_end].rfind('='));
        let (owner, text) = sign.map_or((None, text), |at| (Some(&text[..at]), &text[at + 1..]));
        let text = text.strip_suffix('/').unwrap_or(text).to_owned() + "/";
        Ok(Self { owner: owner.map(String::from), prefix: Address::of_folder(&text)?, text })
    }
}

/// Several, with commas between them.
#[derive(Clone)]
pub(crate) struct UrlGrants(pub(crate) Vec<UrlGrant>);

impl FromStr for UrlGrants {
    type Err = UrlError;

    fn from_str(text: &str) -> Result<Self, UrlError> {
        let grants: Vec<UrlGrant> = text.split(',').map(str::parse).collect::<Result<_, _>>()?;
        // `lab=A,B` reads as two prefixes for one owner, and would open the second to all.
        if !grants.is_sorted_by_key(|grant| grant.owner.is_some()) {
            return Err(UrlError::Malformed(
                "in a list, the prefixes for all owners come first, and each other needs its own OWNER=",
            ));
        }
        Ok(Self(grants))
    }
}

#[derive(Clone)]
pub(crate) struct Urls(Arc<(Vec<UrlGrant>, Buckets)>);

impl Urls {
    pub(crate) fn new(grants: Vec<UrlGrant>, credentials: S3Credentials) -> Result<Self> {
        let names = grants.iter().filter_map(|grant| grant.prefix.bucket.as_deref());
        let buckets = Buckets::new(names, credentials)?;
        Ok(Self(Arc::new((grants, buckets))))
    }

    fn grants<'a>(&'a self, owner: &str) -> impl Iterator<Item = &'a UrlGrant> {
        self.0.0.iter().filter(move |grant| grant.owner.as_ref().is_none_or(|it| it == owner))
    }

    pub(crate) fn prefixes(&self, owner: &str) -> Vec<String> {
        self.grants(owner).map(|grant| grant.text.clone()).collect()
    }

    /// The file, and the widest of the owner's prefixes that it is under.
    fn find(&self, owner: &str, url: &str) -> Result<(Address, &Address), UrlError> {
        let address = Address::of_file(url)?;
        let prefixes = self.grants(owner).map(|grant| &grant.prefix);
        let widest = prefixes.filter(|it| address.is_under(it)).min_by_key(|it| it.parts.len());
        Ok((address, widest.ok_or(UrlError::NotAllowed)?))
    }

    /// Goes by the text alone, and reads nothing.
    pub(crate) fn check(&self, owner: &str, url: &str) -> Result<(), UrlError> {
        self.find(owner, url).map(drop)
    }

    pub(crate) async fn open(&self, owner: &str, url: &str) -> Result<Download, UrlError> {
        let (address, prefix) = self.find(owner, url)?;
        match &address.bucket {
            Some(bucket) => self.0.1.open(bucket, &address.parts.join("/")).await,
            None => file::open(address.path(), prefix.path()).await,
        }
    }
}

/// The path that a URL names, with its bucket as the first folder.
pub(crate) fn path_of(url: &str) -> Option<std::path::PathBuf> {
    Some(Address::of_file(url).ok()?.path())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_url_must_be_below_a_whole_folder_of_its_owner() {
        let grants = ["file:///data/all", "a=b=file:///data/k=v/", "c=file:///"];
        let urls = Urls::new(grants.map(|it| it.parse().unwrap()).into(), S3Credentials::Keys);
        let urls = urls.unwrap();
        assert_eq!(urls.prefixes("a=b"), ["file:///data/all/", "file:///data/k=v/"]);
        for (owner, url, is_allowed) in [
            ("", "file:///data/all/x.fa", true),
            ("", "file://localhost/data//%61ll/x.fa", true),
            ("", "file:///data/all", false),
            ("", "file:///data/all-not/x.fa", false),
            ("", "file:///data/k=v/x.fa", false),
            ("a=b", "file:///data/k=v/x.fa", true),
            ("c", "file:///x.fa", true),
            ("c", "s3://data/all/x.fa", false),
        ] {
            assert_eq!(urls.check(owner, url).is_ok(), is_allowed, "{owner} {url}");
        }
    }
}
