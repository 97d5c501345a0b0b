//! MAT-files of level 5, which MATLAB calls versions 6 and 7.
//!
//! A file is a series of elements, each a type, a length and that many bytes. The crates for it
//! inflate without a bound, and either leave out sparse matrices or panic on a damaged file.

use std::io::{self, Read};

use flate2::bufread::ZlibDecoder;

use super::Variable;
use super::array::{Array, cell_count};
use super::numbers::{Kind, Numbers, Type};
use crate::formats::limits::{
    EXPANDED_BYTES, MAT_DEPTH, MAT_SEARCHED_BYTES, VARIABLES, expands_too_far,
};

const HEADER_BYTES: usize = 128;

/// The types of elements.
const MATRIX: u32 = 14;
const COMPRESSED: u32 = 15;

/// The classes of arrays.
const CELL: u32 = 1;
const STRUCT: u32 = 2;
const SPARSE: u32 = 5;
const LAST_NUMERIC: u32 = 15;

/// The flags of arrays.
const LOGICAL: u32 = 0x200;
const COMPLEX: u32 = 0x800;

/// The most for an element of flags, sizes or a name, and for the names of a structure's fields.
const DESCRIPTION_BYTES: u64 = 256;
const FIELD_NAME_BYTES: u64 = 1 << 20;

pub(super) fn has_header(start: &[u8]) -> bool {
    matches!(start.get(124..HEADER_BYTES), Some([0, 1 | 2, b'I', b'M'] | [1 | 2, 0, b'M', b'I']))
}

/// Whether a `.mat` file is of version 4, whose first word is a small number, or is HDF5.
pub(super) fn is_of_other_version(start: &[u8]) -> bool {
    matches!(start, [_, _, 0, 0, ..] | [0, 0, ..] | [0x89, b'H', b'D', b'F', ..])
        || start.starts_with(b"MATLAB 7.3")
}

/// The real arrays of a file, those in structures and cell arrays included.
pub(super) fn variables(bytes: &[u8]) -> Result<Vec<Variable>, String> {
    walk(bytes, None).map(|walk| walk.variables)
}

pub(super) fn read(bytes: &[u8], name: &str) -> Result<Array, String> {
    walk(bytes, Some(name))?.found.ok_or_else(|| damaged("a variable has no values"))
}

fn walk<'a>(bytes: &[u8], wanted: Option<&'a str>) -> Result<Walk<'a>, String> {
    let is_big_endian = match bytes.get(124..HEADER_BYTES) {
        Some([0, 1, b'I', b'M']) => false,
        Some([1, 0, b'M', b'I']) => true,
        _ => {
            return Err("this MAT-file is of version 7.3 or 4, which are not read; in MATLAB, save it as version 7 with `s = load('old.mat'); save('new.mat', '-struct', 's', '-v7')`".to_owned());
        }
    };
    let mut walk = Walk {
        is_big_endian,
        wanted,
        variables: Vec::new(),
        found: None,
        elements: 0,
        searched: 0,
    };
    let mut rest = &bytes[HEADER_BYTES..];
    while rest.len() >= 8 && walk.found.is_none() {
        let [kind, length] = walk.words(&mut rest)?;
        let mut body =
            rest.split_off(..length as usize).ok_or_else(|| damaged("it ends too soon"))?;
        match kind {
            MATRIX if length > 0 => walk.matrix(&mut body, length.into(), None, 0)?,
            COMPRESSED => {
                let mut inflated = io::BufReader::with_capacity(512, ZlibDecoder::new(body));
                if let [MATRIX, length @ 1..=u32::MAX] = walk.words(&mut inflated)? {
                    let mut body = inflated.by_ref().take(length.into());
                    walk.matrix(&mut body, length.into(), None, 0)?;
                }
                // The checksum comes last.
                if walk.found.is_some() {
                    io::copy(&mut inflated.take(MAT_SEARCHED_BYTES), &mut io::sink())
                        .map_err(damaged)?;
                }
            }
            _ => {}
        }
    }
    Ok(walk)
}

/// A pass over a file, which lists its variables and reads at most one.
struct Walk<'a> {
    is_big_endian: bool,
    wanted: Option<&'a str>,
    variables: Vec<Variable>,
    found: Option<Array>,
    elements: usize,
    /// The bytes of the structures and cell arrays so far, which must be inflated to be listed.
    searched: u64,
}

impl Walk<'_> {
    /// Looks at an array of `length` bytes. One in a structure or a cell array comes with its name.
    fn matrix(
        &mut self,
        body: &mut dyn Read,
        length: u64,
        name: Option<String>,
        depth: usize,
    ) -> Result<(), String> {
        let flags = *self.indices(body)?.first().ok_or_else(|| damaged("an array has no class"))?;
        let class = flags & 0xFF;
        if !matches!(class, CELL | STRUCT | SPARSE..=LAST_NUMERIC) || flags & COMPLEX != 0 {
            return Ok(());
        }
        let shape: Vec<_> = self.indices(body)?.into_iter().map(|size| size as usize).collect();
        let own_name = self.element(body, DESCRIPTION_BYTES)?.1;
        let name = name.unwrap_or_else(|| text(&own_name));
        // MATLAB keeps the insides of its objects in an array without a name.
        if name.is_empty() || self.wanted.is_some_and(|wanted| !wanted.starts_with(&name)) {
            return Ok(());
        }
        if let CELL | STRUCT = class {
            self.searched += if depth == 0 { length } else { 0 };
            if self.searched > MAT_SEARCHED_BYTES || depth == MAT_DEPTH {
                return Err(format!(
                    "the structures and cell arrays here exceed {} MiB or {MAT_DEPTH} levels; save the matrix in a file of its own",
                    MAT_SEARCHED_BYTES >> 20
                ));
            }
            return self.members(body, &name, &shape, class == STRUCT, depth + 1);
        }
        self.variables.push(Variable {
            name: name.clone(),
            shape: shape.clone(),
            is_sparse: class == SPARSE,
        });
        if self.wanted != Some(&name) {
            return Ok(());
        }
        self.found = Some(if class == SPARSE {
            let (rows, starts) =
                (self.numbers(body, EXPANDED_BYTES)?, self.numbers(body, EXPANDED_BYTES)?);
            // MATLAB gives the values of a logical one the wrong type.
            let values =
                (flags & LOGICAL == 0).then(|| self.numbers(body, EXPANDED_BYTES)).transpose()?;
            Array::compressed(shape, 1, [starts, rows], values)?
        } else {
            Array::dense(shape, self.numbers(body, EXPANDED_BYTES)?, true)?
        });
        Ok(())
    }

    fn members(
        &mut self,
        body: &mut dyn Read,
        name: &str,
        shape: &[usize],
        has_fields: bool,
        depth: usize,
    ) -> Result<(), String> {
        let mut fields = vec![String::new()];
        if has_fields {
            let width = self.indices(body)?.first().map_or(1, |&width| width.max(1) as usize);
            let names = self.element(body, FIELD_NAME_BYTES)?.1;
            fields = names.chunks(width).map(|field| format!(".{}", text(field))).collect();
        }
        let count = cell_count(shape).ok_or_else(|| damaged("an array is too large"))?;
        for index in (0..count).take_while(|_| !fields.is_empty()) {
            let item = match (has_fields, count) {
                (true, 1) => name.to_owned(),
                (true, _) => format!("{name}({})", index + 1),
                (false, _) => format!("{name}{{{}}}", index + 1),
            };
            for field in &fields {
                self.elements += 1;
                if self.elements > VARIABLES {
                    return Err(format!(
                        "the file has more than the limit of {VARIABLES} fields and cells"
                    ));
                }
                let [MATRIX, length] = self.words(body)? else {
                    return Err(damaged("a field or a cell is not an array"));
                };
                let mut member = Read::take(&mut *body, length.into());
                if length > 0 {
                    self.matrix(&mut member, length.into(), Some(format!("{item}{field}")), depth)?;
                }
                if self.found.is_some() {
                    return Ok(());
                }
                io::copy(&mut member, &mut io::sink()).map_err(damaged)?;
            }
        }
        Ok(())
    }

    fn indices(&self, body: &mut dyn Read) -> Result<Vec<u32>, String> {
        self.numbers(body, DESCRIPTION_BYTES)?
            .indices()
            .ok_or_else(|| damaged("a size is negative"))
    }

    /// An array may be stored in any type that holds its values, whatever its class.
    fn numbers(&self, body: &mut dyn Read, most_bytes: u64) -> Result<Numbers, String> {
        let (kind, bytes) = self.element(body, most_bytes)?;
        let (kind, size) = match kind {
            1 | 3 | 5 => (Kind::Signed, 1 << (kind / 2)),
            2 | 4 | 6 => (Kind::Unsigned, 1 << (kind / 2 - 1)),
            7 => (Kind::Float, 4),
            9 => (Kind::Float, 8),
            12 => (Kind::Signed, 8),
            13 => (Kind::Unsigned, 8),
            _ => (Kind::Float, 0),
        };
        let of = Type::new(kind, size, self.is_big_endian)
            .ok_or_else(|| damaged("numbers have an unknown type"))?;
        Ok(Numbers { of, bytes })
    }

    /// The type and the bytes of the next element.
    fn element(&self, body: &mut dyn Read, most_bytes: u64) -> Result<(u32, Vec<u8>), String> {
        let [kind, length] = self.words(body)?;
        // Up to four bytes stand in place of the length, which then shares a word with the type.
        if let short @ 1..=4 = kind >> 16 {
            let bytes =
                if self.is_big_endian { length.to_be_bytes() } else { length.to_le_bytes() };
            return Ok((kind & 0xFFFF, bytes[..short as usize].to_vec()));
        }
        if u64::from(length) > most_bytes {
            return Err(if most_bytes == EXPANDED_BYTES {
                expands_too_far()
            } else {
                damaged("a name or a size is too long")
            });
        }
        let mut bytes = Vec::new();
        body.take(u64::from(length).next_multiple_of(8))
            .read_to_end(&mut bytes)
            .map_err(damaged)?;
        if bytes.len() < length as usize {
            return Err(damaged("it ends too soon"));
        }
        bytes.truncate(length as usize);
        Ok((kind, bytes))
    }

    fn words(&self, body: &mut dyn Read) -> Result<[u32; 2], String> {
        let mut words = [[0; 4]; 2];
        body.read_exact(words.as_flattened_mut()).map_err(damaged)?;
        Ok(words.map(if self.is_big_endian { u32::from_be_bytes } else { u32::from_le_bytes }))
    }
}

/// A name, which zeros may pad. MATLAB's have 63 characters at most.
fn text(bytes: &[u8]) -> String {
    bytes.iter().take(63).take_while(|&&byte| byte != 0).map(|&byte| char::from(byte)).collect()
}

fn damaged(cause: impl std::fmt::Display) -> String {
    format!("this MAT-file is damaged: {cause}")
}
