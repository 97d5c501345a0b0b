//! The CSV file with a row for each evaluation, from which a search continues.

use std::fs::{File, TryLockError};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use super::strategy::Strategy;
use super::{Evaluation, SearchError};
use crate::text::{push_float, push_name};

/// The columns beside the parameters: two before them and two after.
pub(super) const COLUMNS: [&str; 4] = ["generation", "seed", "score", "error"];

pub(super) struct Log {
    path: PathBuf,
    file: File,
    /// The bytes that stay, and the header if it is not among them. Both wait for the first new row.
    pending: Option<(u64, Vec<u8>)>,
}

impl Log {
    /// Locks the file, and gives its evaluations. Changes nothing in it.
    pub(super) fn open(
        path: &Path,
        strategy: &Strategy,
    ) -> Result<(Self, Vec<Evaluation>), SearchError> {
        let mut bytes = Vec::new();
        let mut open = || {
            let mut file = File::options().read(true).append(true).create(true).open(path)?;
            // Some file systems of clusters have no locks, which is no reason not to search.
            if let Err(TryLockError::WouldBlock) = file.try_lock() {
                return Err(io::Error::other("another search is writing to it"));
            }
            file.read_to_end(&mut bytes).map(|_| file)
        };
        let file = open().map_err(|cause| SearchError::Log { path: path.into(), cause })?;
        let mut log = Self { path: path.into(), file, pending: Some((0, header(strategy))) };
        if header(strategy).starts_with(&bytes) {
            return Ok((log, Vec::new()));
        }
        // A last row without its line break is torn.
        let whole = bytes.iter().rposition(|&byte| byte == b'\n').map_or(0, |last| last + 1);
        let evaluations = parse(&bytes[..whole], strategy).map_err(|problem| log.other(problem))?;
        // What made every evaluation fail may have been mended since.
        if evaluations.iter().all(|evaluation| evaluation.score.is_err()) {
            return Ok((log, Vec::new()));
        }
        log.pending = Some((whole as u64, Vec::new()));
        Ok((log, evaluations))
    }

    pub(super) fn other(&self, problem: String) -> SearchError {
        SearchError::OtherLog { path: self.path.clone(), problem }
    }

    /// The row is on the disk when this returns.
    pub(super) fn append(&mut self, evaluation: &Evaluation) -> Result<(), SearchError> {
        let mut append = || {
            let mut bytes = Vec::new();
            if let Some((kept, header)) = self.pending.take() {
                self.file.set_len(kept)?;
                bytes = header;
            }
            push_row(&mut bytes, evaluation);
            self.file.write_all(&bytes)?;
            self.file.sync_data()
        };
        append().map_err(|cause| SearchError::Log { path: self.path.clone(), cause })
    }
}

impl Drop for Log {
    /// A child that another thread is starting holds the lock too, until it runs its program.
    fn drop(&mut self) {
        let _ = self.file.unlock();
    }
}

fn header(strategy: &Strategy) -> Vec<u8> {
    let names = strategy.parameters.iter().map(|parameter| parameter.name.as_str());
    let (before, after) = COLUMNS.split_at(2);
    let mut header = Vec::new();
    for name in before.iter().copied().chain(names).chain(after.iter().copied()) {
        push_name(&mut header, name);
        header.push(b',');
    }
    header.pop();
    header.push(b'\n');
    header
}

fn push_row(row: &mut Vec<u8>, Evaluation { generation, candidate, score }: &Evaluation) {
    row.extend(format!("{generation},{},", candidate.seed).bytes());
    for &value in candidate.values.iter().chain(score.as_ref().ok()) {
        push_float(row, value);
        row.push(b',');
    }
    if let Err(reason) = score {
        row.push(b',');
        push_name(row, reason);
    }
    row.push(b'\n');
}

fn parse(text: &[u8], strategy: &Strategy) -> Result<Vec<Evaluation>, String> {
    let records = |text| {
        csv::ReaderBuilder::new().has_headers(false).flexible(true).from_reader(text).into_records()
    };
    let header = header(strategy);
    let expected = records(&header[..]).next().and_then(Result::ok);
    let mut rows = records(text);
    if rows.next().and_then(Result::ok) != expected {
        let header = String::from_utf8_lossy(&header);
        return Err(format!("its first line is not `{}` in UTF-8", header.trim_end()));
    }
    let mut evaluations = Vec::new();
    for row in rows {
        let row = row.map_err(|error| error.to_string())?;
        let cells: Vec<&str> = row.iter().collect();
        if cells.iter().any(|cell| !cell.trim().is_empty()) {
            let line = row.position().map_or(0, csv::Position::line);
            evaluations
                .push(evaluation(&cells, strategy).map_err(|it| format!("line {line} {it}"))?);
        }
    }
    Ok(evaluations)
}

fn evaluation(cells: &[&str], strategy: &Strategy) -> Result<Evaluation, String> {
    let columns = strategy.parameters.len() + COLUMNS.len();
    let (&[generation, seed, ref values @ .., score, error], true) =
        (cells, cells.len() == columns)
    else {
        return Err(format!("has {} cells under {columns} columns", cells.len()));
    };
    let unreadable = |cell: &str| format!("has {cell:?} in place of a number");
    let number = |cell: &&str| {
        cell.trim().parse().ok().filter(|it: &f64| it.is_finite()).ok_or_else(|| unreadable(cell))
    };
    let generation = generation.trim().parse().map_err(|_| unreadable(generation))?;
    let candidate =
        strategy.candidate(generation, values.iter().map(number).collect::<Result<_, _>>()?);
    if number(&seed)? != candidate.seed as f64 {
        return Err("comes from another seed".into());
    }
    let score = match score.trim() {
        "" => Err(error.strip_prefix('\'').unwrap_or(error).into()),
        score => Ok(number(&score)?),
    };
    Ok(Evaluation { generation, candidate, score })
}
