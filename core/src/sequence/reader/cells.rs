//! A row of a table, as a spreadsheet or a program writes it.

/// Split at the first of tab, comma and semicolon that the line has.
pub fn cells(line: &str) -> Vec<&str> {
    let outside_quotes = |separator: char| {
        let mut is_quoted = false;
        move |letter: char| {
            is_quoted ^= letter == '"';
            letter == separator && !is_quoted
        }
    };
    let separator = ['\t', ',', ';'].into_iter().find(|&it| line.contains(outside_quotes(it)));
    let cells = line.split(outside_quotes(separator.unwrap_or('\t'))).map(str::trim);
    let cells = cells
        .map(|cell| cell.strip_prefix('"').and_then(|it| it.strip_suffix('"')).unwrap_or(cell));
    cells.collect()
}
