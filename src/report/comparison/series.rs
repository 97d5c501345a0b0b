//! Measured time series: a column `time`, then one for each region.

pub(super) struct Series {
    pub(super) names: Vec<String>,
    pub(super) values: Vec<Vec<f64>>,
}

/// How many lines of titles may come before the header.
const MOST_TITLES: usize = 20;

/// Gives `None` if the text has no such header, and otherwise the series or what is wrong with them.
pub(super) fn parse(text: &str) -> Option<Result<Series, String>> {
    let mut lines = (1..).zip(text.lines());
    let (header, separator) = lines.by_ref().take(MOST_TITLES).find_map(|(_, line)| {
        let header = line.trim_start_matches(['#', ' ']);
        let separator = [b'\t', b';', b',', b' '].into_iter().find(|&separator| {
            matches!(&cells(header, separator)[..], [first, _, _, ..] if first.eq_ignore_ascii_case("time"))
        })?;
        Some((cells(header, separator), separator))
    })?;
    // The apostrophe guards a name from a spreadsheet.
    let names = header[1..].iter().map(|name| name.strip_prefix('\'').unwrap_or(name).to_owned());
    let mut series = Series { names: names.collect(), values: vec![Vec::new(); header.len() - 1] };
    // Elsewhere a comma could as well mark thousands.
    let decimal = if separator == b';' { "." } else { "," };
    let read = lines.try_for_each(|(number, line)| {
        series
            .push(&cells(line, separator), decimal)
            .map_err(|problem| format!("line {number}: {problem}"))
    });
    Some(read.map(|()| series))
}

impl Series {
    fn push(&mut self, cells: &[String], decimal: &str) -> Result<(), String> {
        let columns = 1 + self.names.len();
        if !cells.is_empty() && cells.len() != columns {
            return Err(format!("there are {} cells under {columns} columns", cells.len()));
        }
        for (column, cell) in cells.iter().enumerate() {
            let value =
                cell.replace(',', decimal).parse().ok().filter(|value: &f64| value.is_finite());
            let problem = || format!("column {} is {cell:?}, but must be a number", column + 1);
            let value = value.ok_or_else(problem)?;
            column.checked_sub(1).into_iter().for_each(|region| self.values[region].push(value));
        }
        Ok(())
    }
}

/// Without the empty ones at the end.
fn cells(line: &str, separator: u8) -> Vec<String> {
    let mut cells: Vec<String> = if line.contains('"') {
        let mut format = csv::ReaderBuilder::new();
        let reader = format.has_headers(false).delimiter(separator).from_reader(line.as_bytes());
        let record = reader.into_records().next().and_then(Result::ok).unwrap_or_default();
        record.iter().map(|cell| cell.trim().into()).collect()
    } else {
        line.split(char::from(separator)).map(|cell| cell.trim().into()).collect()
    };
    cells.retain(|cell| separator != b' ' || !cell.is_empty());
    while cells.pop_if(|cell| cell.is_empty()).is_some() {}
    cells
}
