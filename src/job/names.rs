//! The names that genomes get from their files, in a matrix or a batch.

use std::collections::HashMap;
use std::hash::Hash;
use std::path::Path;

use chiasma_core::sequence::{genome_name, stem};

use super::Settings;

/// The indices of the keys that are equal, for each key.
pub(crate) fn groups<K: Eq + Hash>(
    keys: impl Iterator<Item = K>,
) -> impl Iterator<Item = Vec<usize>> {
    let mut groups: HashMap<K, Vec<usize>> = HashMap::new();
    keys.enumerate().for_each(|(index, key)| groups.entry(key).or_default().push(index));
    groups.into_values()
}

/// How many items all the lists start with.
pub(crate) fn shared<T: PartialEq>(lists: impl Iterator<Item = impl Iterator<Item = T>>) -> usize {
    let lists: Vec<Vec<T>> = lists.map(Iterator::collect).collect();
    let common = |list: &Vec<T>| list.iter().zip(&lists[0]).take_while(|(a, b)| a == b).count();
    lists.iter().map(common).min().unwrap_or(0)
}

/// From the root down. A link keeps its own name, since that is the one that the user knows.
fn folders(file: &Path) -> Vec<String> {
    let mut folders = Vec::new();
    let whole = std::path::absolute(file).unwrap_or_else(|_| file.into());
    for folder in whole.parent().into_iter().flatten().skip(1) {
        if folder == ".." {
            folders.pop();
        } else {
            folders.push(folder.to_string_lossy().into_owned());
        }
    }
    folders
}

/// Each file's name without its extensions. Where that is not enough, it comes after the folders that
/// differ, and then it keeps its extensions. Only the same file twice gets the same name.
pub(crate) fn of_files(files: &[&Path]) -> Vec<String> {
    let mut names: Vec<_> = files.iter().map(|file| stem(file)).collect();
    for group in groups(names.clone().into_iter()).filter(|group| group.len() > 1) {
        let paths: Vec<_> = group.iter().map(|&index| folders(files[index])).collect();
        let start = shared(paths.iter().map(|path| path.iter()));
        let end = shared(paths.iter().map(|path| path[start..].iter().rev()));
        let mut uses = HashMap::new();
        paths.iter().for_each(|path| *uses.entry(path).or_insert(0) += 1);
        for (&index, path) in group.iter().zip(&paths) {
            let is_alone = uses[path] == 1;
            let whole = files[index].file_name().unwrap_or_default().to_string_lossy();
            let own = if is_alone { names[index].clone() } else { whole.into_owned() };
            names[index] = [&path[start..path.len() - end], &[own]].concat().join("/");
        }
    }
    names
}

/// Names the two genomes of a comparison after their files, unless they have names.
pub(crate) fn fill_in(settings: &mut Settings, files: [Option<&Path>; 2]) {
    if settings.compare {
        let given = Vec::from_iter(files.into_iter().flatten());
        let mut names = of_files(&given).into_iter();
        let [reference, sample] = files.map(|file| genome_name(&file.and_then(|_| names.next())?));
        settings.reference_name = settings.reference_name.take().or(reference);
        settings.sample_name = settings.sample_name.take().or(sample);
    }
}

/// Names the inputs of a history after their files, unless they have names.
pub(crate) fn fill_in_all(settings: &mut Settings, files: &[&Path]) {
    if settings.history && settings.names.is_empty() {
        let name = |(name, number): (String, usize)| {
            genome_name(&name).unwrap_or_else(|| format!("genome{number}"))
        };
        settings.names = of_files(files).into_iter().zip(1..).map(name).collect();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn named(files: &str) -> String {
        of_files(&files.split(' ').map(Path::new).collect::<Vec<_>>()).join(" ")
    }

    #[test]
    fn files_of_one_name_differ_by_their_folders_or_extensions() {
        assert_eq!(named("x/a.fa.gz y/b.v2.fa"), "a b.v2");
        assert_eq!(named("r/s1/out/c.fa r/s2/out/c.fa.gz r/ref.fa"), "s1/c s2/c ref");
        assert_eq!(named("/r/c.fa /r/old/../new/c.fa /r/new/x/c.fa"), "c new/c new/x/c");
        assert_eq!(named("x/a.fa x/a.gbk y/a.fa"), "x/a.fa x/a.gbk y/a");
        assert_eq!(named("a.fa ./a.fa"), "a.fa a.fa");
    }
}
