//! Choosing some of a connectome's regions.

use std::fmt;

use crate::formats::error::quoted;
use crate::formats::spelling;

/// A region in a connectome's files. A name, or a number counted from 0, converts to one.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Region(Key);

#[derive(Debug, Clone, PartialEq, Eq)]
enum Key {
    Number(usize),
    Name(String),
}

impl From<usize> for Region {
    fn from(number: usize) -> Self {
        Self(Key::Number(number))
    }
}

impl From<&str> for Region {
    fn from(name: &str) -> Self {
        name.to_owned().into()
    }
}

impl From<String> for Region {
    fn from(name: String) -> Self {
        Self(Key::Name(name))
    }
}

impl fmt::Display for Key {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(out),
            Self::Name(name) => quoted(name).fmt(out),
        }
    }
}

impl Region {
    fn place(&self, size: usize, names: Option<&[String]>) -> Result<usize, String> {
        let key = &self.0;
        let name = match key {
            &Key::Number(number) if number < size => return Ok(number),
            Key::Number(_) => {
                return Err(format!(
                    "the region is {key}, but must be below {size}; counting starts at 0"
                ));
            }
            Key::Name(name) => name,
        };
        let names = names.unwrap_or_default();
        let mut places = (0..names.len()).filter(|&place| names[place] == *name);
        match (places.next(), places.next(), spelling::nearest(name, names)) {
            (Some(only), None, _) => Ok(only),
            (Some(_), ..) => {
                Err(format!("several regions are called {key}; give the number of one"))
            }
            (None, _, Some(nearest)) => {
                Err(format!("no region is called {key}; did you mean {}?", quoted(nearest)))
            }
            (None, ..) => {
                Err(format!("no region is called {key}; none has a name, so give a number"))
            }
        }
    }
}

#[derive(Debug, Clone, Default)]
pub(super) struct Selection {
    pub(super) kept: Option<Vec<Region>>,
    pub(super) dropped: Vec<Region>,
}

impl Selection {
    /// The place in the files of each region that stays.
    pub(super) fn among(
        &self,
        size: usize,
        names: Option<&[String]>,
    ) -> Result<Vec<usize>, String> {
        let mut chosen = Vec::new();
        for region in self.kept.iter().flatten() {
            let place = region.place(size, names)?;
            if chosen.contains(&place) {
                return Err(format!("the region {} is chosen twice", region.0));
            }
            chosen.push(place);
        }
        if self.kept.is_none() {
            chosen.extend(0..size);
        }
        for region in &self.dropped {
            let place = region.place(size, names)?;
            chosen.retain(|&kept| kept != place);
        }
        if chosen.is_empty() { Err("no region is left".to_owned()) } else { Ok(chosen) }
    }
}
