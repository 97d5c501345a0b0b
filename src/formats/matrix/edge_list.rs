//! A matrix as a list of tracts, whose regions go by name or by number.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;

use super::{Matrix, MatrixFile};
use crate::formats::error::quoted;
use crate::formats::limits::MATRIX_SIZE;
use crate::formats::list::{Column, Kind, List, ListFormat};
use crate::formats::table::{Table, number};
use crate::formats::text::{Pieces, Text};
use crate::formats::{FormatError, Warning, market};

const TRACTS: Kind = Kind {
    columns: &[
        Column::required(&[
            "from",
            "source",
            "sender",
            "pre",
            "src",
            "i",
            "from_region",
            "source_region",
            "region1",
            "node1",
            "roi1",
        ]),
        Column::required(&[
            "to",
            "target",
            "receiver",
            "post",
            "dst",
            "j",
            "to_region",
            "target_region",
            "region2",
            "node2",
            "roi2",
        ]),
        Column::optional(&["weight", "weights", "w", "strength", "count", "streamlines", "value"]),
        Column::optional(&[
            "length",
            "lengths",
            "length_mm",
            "tract_length",
            "distance",
            "distance_mm",
        ]),
    ],
    layouts: &[&[FROM, TO, WEIGHT], &[FROM, TO, WEIGHT, LENGTH], &[FROM, TO]],
    convention: |_, _| Ok(None),
};
const FROM: usize = 0;
const TO: usize = 1;
const WEIGHT: usize = 2;
const LENGTH: usize = 3;

#[derive(Debug, Clone)]
struct Tract {
    line: usize,
    /// Places among the labels.
    ends: [usize; 2],
    weight: Option<f64>,
    length: Option<f64>,
}

#[derive(Debug, Clone)]
pub(in crate::formats) struct EdgeList {
    path: PathBuf,
    /// Each way in which a region is written, with its first line.
    labels: Vec<(String, usize)>,
    tracts: Vec<Tract>,
    first_index: usize,
}

/// The regions that the lists of one connectome share.
#[derive(Debug)]
pub(in crate::formats) struct Regions {
    pub(in crate::formats) size: usize,
    pub(in crate::formats) names: Option<Vec<String>>,
}

impl Regions {
    /// As many as the highest number needs, or the names in the order in which they first appear.
    pub(in crate::formats) fn of(lists: &[&EdgeList]) -> Self {
        let numbers: Option<Vec<_>> = lists.iter().map(|list| list.numbers()).collect();
        if let Some(numbers) = numbers {
            let size = |(list, numbers): (&&EdgeList, Vec<usize>)| {
                (numbers.into_iter().max().unwrap_or(0) + 1).saturating_sub(list.first_index)
            };
            return Self {
                size: lists.iter().zip(numbers).map(size).max().unwrap_or(0).max(1),
                names: None,
            };
        }
        let mut seen = HashSet::new();
        let labels = lists.iter().flat_map(|list| &list.labels).map(|(label, _)| label);
        let names: Vec<_> = labels.filter(|&label| seen.insert(label)).cloned().collect();
        Self { size: names.len(), names: Some(names) }
    }
}

impl EdgeList {
    /// Whether the top of a text names the two ends of a tract. Three such rows make a square too.
    pub(super) fn has_header(text: &Text) -> bool {
        let table = Table::new(text);
        let is_narrow = table.typical_row().is_none_or(|row| row.cells.len() <= 16);
        is_narrow && !market::has_banner(text) && List::has_header(&table, &TRACTS)
    }

    pub(super) fn read(pieces: Pieces, format: &ListFormat) -> Result<Self, FormatError> {
        let path = pieces.current().path.clone();
        if market::has_banner(pieces.current()) {
            return Err(FormatError::new(
                &path,
                None,
                "this is a Matrix Market file; give it as a matrix, not as an edge list",
            ));
        }
        let mut list =
            Self { path, labels: Vec::new(), tracts: Vec::new(), first_index: format.first_index };
        let mut places = HashMap::new();
        List::new(pieces, &TRACTS, format, &mut Vec::new())?.for_each(|row| {
            let mut place = |column| {
                let label = row.name(column)?;
                if !places.contains_key(label) {
                    places.insert(label.to_owned(), list.labels.len());
                    list.labels.push((label.to_owned(), row.line()));
                }
                Ok::<_, FormatError>(places[label])
            };
            let ends = [place(FROM)?, place(TO)?];
            let [weight, length] =
                [(WEIGHT, "weight"), (LENGTH, "length")].map(|(column, what)| {
                    row.text(column).map(|_| row.non_negative(column, what)).transpose()
                });
            list.tracts.push(Tract { line: row.line(), ends, weight: weight?, length: length? });
            Ok(())
        })?;
        if list.tracts.is_empty() {
            return Err(FormatError::new(&list.path, None, "the edge list has no rows"));
        }
        Ok(list)
    }

    /// The weights, or else the lengths, among the regions of this list alone.
    pub(super) fn alone(&self) -> Result<Matrix, FormatError> {
        let regions = Regions::of(&[self]);
        let has_weights = self.tracts[0].weight.is_some();
        Ok(if has_weights || !self.has_lengths() {
            self.weights(&regions)?
        } else {
            self.lengths(&regions)?
        }
        .matrix)
    }

    pub(in crate::formats) fn has_lengths(&self) -> bool {
        self.tracts[0].length.is_some()
    }

    /// Without a column for them, each is 1.
    pub(in crate::formats) fn weights(&self, regions: &Regions) -> Result<MatrixFile, FormatError> {
        self.matrix(regions, |tract| tract.weight.unwrap_or(1.0))
    }

    /// A list of lengths alone has them in its third column.
    pub(in crate::formats) fn lengths(&self, regions: &Regions) -> Result<MatrixFile, FormatError> {
        if !self.has_lengths() && self.tracts[0].weight.is_none() {
            return Err(FormatError::new(&self.path, None, "the column `length` is missing"));
        }
        self.matrix(regions, |tract| tract.length.or(tract.weight).unwrap_or(0.0))
    }

    /// A warning if the regions seem to be counted from 1.
    pub(in crate::formats) fn doubt_about_numbers(&self, regions: &Regions) -> Option<Warning> {
        let lowest = self.places(regions).ok()?.into_iter().min()?;
        (lowest > 0 && self.first_index == 0 && !self.goes_by(regions) && self.numbers().is_some()).then(|| {
            let cause = format!("regions are counted from 0, and the lowest here is {lowest}; if it is the first, set `first_index = {lowest}`");
            Warning::about(FormatError::new(&self.path, None, cause))
        })
    }

    /// A warning if two regions may be one that is written in two ways.
    pub(in crate::formats) fn doubt_about_names(&self) -> Option<Warning> {
        let mut seen = HashMap::new();
        self.labels.iter().find_map(|(label, line)| {
            let earlier = seen.insert(label.to_lowercase(), label)?;
            let cause =
                format!("{} and {} are taken for two regions", quoted(earlier), quoted(label));
            Some(Warning::about(FormatError::new(&self.path, Some(*line), cause)))
        })
    }

    fn matrix(
        &self,
        regions: &Regions,
        value: impl Fn(&Tract) -> f64,
    ) -> Result<MatrixFile, FormatError> {
        let mut file = MatrixFile::zeros(&self.path, [regions.size; 2]).map_err(|_| {
            let cause = format!(
                "the list needs {} regions, and a matrix may have {MATRIX_SIZE} at most",
                regions.size
            );
            FormatError::new(&self.path, None, cause)
        })?;
        file.matrix.names.clone_from(&regions.names);
        file.lists_pairs = true;
        let places = self.places(regions)?;
        let mut lines = HashMap::new();
        for tract in &self.tracts {
            let [from, to] = tract.ends.map(|end| places[end]);
            if let Some(earlier) = lines.insert((from, to), tract.line) {
                let [from, to] = tract.ends.map(|end| quoted(&self.labels[end].0));
                let cause = format!(
                    "the tract from {from} to {to} is on line {earlier} too; keep one, or add them up"
                );
                return Err(FormatError::new(&self.path, Some(tract.line), cause));
            }
            file.matrix[(from, to)] = value(tract);
        }
        Ok(file)
    }

    /// Whether the labels are the names of `regions`, which may be numbers such as FreeSurfer's.
    fn goes_by(&self, regions: &Regions) -> bool {
        let names: HashSet<_> = regions.names.iter().flatten().collect();
        self.labels.iter().all(|(label, _)| names.contains(label))
    }

    /// The labels as numbers, if they all are.
    fn numbers(&self) -> Option<Vec<usize>> {
        let number =
            |(label, _): &(String, _)| Some(number::whole(number::parse(label)?).ok()? as usize);
        self.labels.iter().map(number).collect()
    }

    /// The region of each label.
    fn places(&self, regions: &Regions) -> Result<Vec<usize>, FormatError> {
        let error = |line, cause: String| FormatError::new(&self.path, Some(line), cause);
        if let Some(numbers) = self.numbers().filter(|_| !self.goes_by(regions)) {
            let (first, size) = (self.first_index, regions.size);
            let place = |(number, (_, line)): (usize, &(_, usize))| {
                number.checked_sub(first).filter(|&place| place < size).ok_or_else(|| {
                    error(*line, format!("the region is {number}, but must be from {first} to {}; `first_index` says where counting starts", first.saturating_add(size - 1)))
                })
            };
            return numbers.into_iter().zip(&self.labels).map(place).collect();
        }
        let mut known = HashMap::new();
        for (place, name) in regions.names.iter().flatten().enumerate() {
            known.entry(name).and_modify(|shared| *shared = None).or_insert(Some(place));
        }
        let place = |(label, line): &(String, usize)| match known.get(label) {
            Some(&Some(place)) => Ok(place),
            Some(None) => {
                Err(error(*line, format!("several regions are called {}", quoted(label))))
            }
            None => Err(error(
                *line,
                format!("the connectome's other files have no region called {}", quoted(label)),
            )),
        };
        self.labels.iter().map(place).collect()
    }
}
