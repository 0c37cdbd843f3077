//! Numbers, as a sentence shows them.

/// Of the records or places in one sentence.
const MOST_NAMED: usize = 6;

/// With a comma between each three digits.
pub fn number(number: u64) -> String {
    match number {
        ..1000 => number.to_string(),
        _ => format!("{},{:03}", self::number(number / 1000), number % 1000),
    }
}

/// As in "1 step" and "1,200 steps".
pub fn count(count: u64, noun: &str) -> String {
    format!("{} {noun}{}", number(count), if count == 1 { "" } else { "s" })
}

/// As in "a", "a and b" and "a, b and c".
pub(crate) fn list(items: impl IntoIterator<Item = String>) -> String {
    let mut items: Vec<_> = items.into_iter().collect();
    let last = items.pop().unwrap_or_default();
    if items.is_empty() { last } else { format!("{} and {last}", items.join(", ")) }
}

/// A share from 0 to 1, as in "97.4%". It is rounded down, so that 100% means all.
pub(crate) fn percent(share: f64) -> String {
    format!("{}%", (1000.0 * share + 1e-9).floor() / 10.0)
}

/// The greatest of 1, 2, 5, 10, 20, 50 and so on that is at most `most`, unless that is 0.
pub(crate) fn round_down(most: u64) -> Option<u64> {
    let power = 10_u64.pow(most.checked_ilog10()?);
    [5, 2, 1].into_iter().find(|&digit| digit <= most / power).map(|digit| digit * power)
}

/// The first few of a list, and how many more it has.
pub(crate) fn few<T>(items: &[T], show: impl Fn(&T) -> String) -> String {
    let more = items.len().saturating_sub(MOST_NAMED) as u64;
    let rest = (more > 0).then(|| format!("{} more", number(more)));
    list(items.iter().take(MOST_NAMED).map(show).chain(rest))
}
