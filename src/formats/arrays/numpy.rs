//! NumPy's `.npy`, and `.npz`: a zip archive of them, or of the parts of SciPy's sparse matrix.

use std::io::{Cursor, Read};

use npyz::{DType, Endianness, NpyHeader, Order, TypeChar};
use zip::ZipArchive;

use super::Variable;
use super::array::{Array, cell_count};
use super::numbers::{Kind, Numbers, Type};
use crate::formats::limits::{ARCHIVE_FILES, EXPANDED_BYTES, TABLE_BYTES, expands_too_far};

pub(super) const MAGIC: &[u8] = b"\x93NUMPY";

/// NumPy's own bound on a header.
const HEADER_BYTES: usize = 10_000;

const NOT_NUMBERS: &str =
    "this array does not hold plain real numbers; convert it with `numpy.asarray(array, float)`";

pub(super) fn lone_variable(mut bytes: &[u8]) -> Result<Variable, String> {
    let header = Header::read(&mut bytes)?.ok_or(NOT_NUMBERS)?;
    Ok(Variable { name: String::new(), shape: header.shape, is_sparse: false })
}

pub(super) fn read_lone(bytes: &[u8]) -> Result<Array, String> {
    let (header, values) = numbers(bytes, TABLE_BYTES)?;
    Array::dense(header.shape, values, header.is_column_major)
}

pub(super) fn variables(bytes: &[u8]) -> Result<Vec<Variable>, String> {
    let mut archive = Archive::open(bytes)?;
    if archive.is_sparse() {
        return Ok(vec![Variable {
            name: String::new(),
            shape: archive.sparse_shape()?,
            is_sparse: true,
        }]);
    }
    let mut variables = Vec::new();
    for name in archive.names.clone() {
        let header = Header::read(&mut archive.file(&name)?)?;
        variables.extend(header.map(|header| Variable {
            name,
            shape: header.shape,
            is_sparse: false,
        }));
    }
    Ok(variables)
}

pub(super) fn read(bytes: &[u8], name: &str) -> Result<Array, String> {
    let mut archive = Archive::open(bytes)?;
    if archive.is_sparse() {
        return archive.sparse();
    }
    let (header, values) = numbers(archive.file(name)?, EXPANDED_BYTES)?;
    Array::dense(header.shape, values, header.is_column_major)
}

struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    /// Without `.npy`.
    names: Vec<String>,
}

impl<'a> Archive<'a> {
    fn open(bytes: &'a [u8]) -> Result<Self, String> {
        let zip = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        if zip.len() > ARCHIVE_FILES {
            return Err(format!(
                "the archive has {} files, and the limit is {ARCHIVE_FILES}",
                zip.len()
            ));
        }
        let names = zip
            .file_names()
            .flatten()
            .filter_map(|name| Some(name.strip_suffix(".npy")?.to_owned()));
        Ok(Self { names: names.collect(), zip })
    }

    fn file(&mut self, name: &str) -> Result<impl Read, String> {
        self.zip.by_name(&format!("{name}.npy")).map_err(damaged)
    }

    fn has(&self, name: &str) -> bool {
        self.names.iter().any(|own| own == name)
    }

    fn part(&mut self, name: &str) -> Result<Numbers, String> {
        Ok(numbers(self.file(name)?, EXPANDED_BYTES)?.1)
    }

    fn indices(&mut self, name: &str) -> Result<Vec<u32>, String> {
        self.part(name)?
            .indices()
            .ok_or_else(|| format!("the sparse matrix's `{name}` is negative or too large"))
    }

    fn is_sparse(&self) -> bool {
        ["format", "shape", "data"].iter().all(|name| self.has(name))
    }

    fn sparse_shape(&mut self) -> Result<Vec<usize>, String> {
        Ok(self.indices("shape")?.into_iter().take(3).map(|size| size as usize).collect())
    }

    fn sparse(&mut self) -> Result<Array, String> {
        // Three letters end the file, of one byte each or of four.
        let mut format = Vec::new();
        self.file("format")?.take(1_024).read_to_end(&mut format).map_err(damaged)?;
        format.retain(|&byte| byte != 0);
        let (shape, values) = (self.sparse_shape()?, Some(self.part("data")?));
        let axis = match format.last_chunk() {
            Some(b"csr") => 0,
            Some(b"csc") => 1,
            Some(b"coo") if self.has("row") => {
                return Array::sparse(shape, [self.indices("row")?, self.indices("col")?], values);
            }
            _ => {
                return Err(
                    "this kind of sparse matrix is not read; save `matrix.tocsr()`".to_owned()
                );
            }
        };
        Array::compressed(shape, axis, [self.part("indptr")?, self.part("indices")?], values)
    }
}

struct Header {
    of: Type,
    shape: Vec<usize>,
    is_column_major: bool,
}

impl Header {
    /// `None` for an array of anything but real numbers.
    fn read(file: &mut impl Read) -> Result<Option<Self>, String> {
        let mut bytes = vec![0; 12];
        file.read_exact(&mut bytes).map_err(damaged)?;
        let end = match bytes[6..] {
            [1, _, a, b, ..] => 10 + usize::from(u16::from_le_bytes([a, b])),
            [_, _, a, b, 0, 0] => 12 + usize::from(u16::from_le_bytes([a, b])),
            _ => usize::MAX,
        };
        if !(13..HEADER_BYTES).contains(&end) {
            return Err(damaged("its header has an impossible length"));
        }
        bytes.resize(end, 0);
        file.read_exact(&mut bytes[12..]).map_err(damaged)?;
        // The parser takes exponential time in nested brackets, which only a table of records has,
        // and multiplies the sizes unchecked.
        let text = &bytes[if bytes[6] == 1 { 10 } else { 12 }..];
        if text.iter().filter(|byte| b"([{".contains(byte)).ne(b"{(") {
            return Ok(None);
        }
        let shape_text = text.rsplit(|&byte| byte == b'(').next().unwrap_or_default();
        let size = |digits: &[u8]| {
            digits.iter().fold(0.0, |size, digit| 10.0 * size + f64::from(digit - b'0')).max(1.0)
        };
        let sizes = shape_text.split(|&byte| byte == b')').next().unwrap_or_default();
        if !sizes.iter().all(|byte| b"0123456789, ".contains(byte)) {
            return Ok(None);
        }
        if sizes.split(|byte| !byte.is_ascii_digit()).map(size).product::<f64>() > 1e18 {
            return Err("the header claims an array far beyond the limits".to_owned());
        }
        let header =
            NpyHeader::from_reader(&bytes[..]).map_err(|_| damaged("its header cannot be read"))?;
        let DType::Plain(of) = header.dtype() else {
            return Ok(None);
        };
        let kind = match of.type_char() {
            TypeChar::Bool | TypeChar::Uint => Kind::Unsigned,
            TypeChar::Int => Kind::Signed,
            TypeChar::Float => Kind::Float,
            _ => return Ok(None),
        };
        let shape =
            header.shape().iter().map(|&size| size.try_into().unwrap_or(usize::MAX)).collect();
        let of = Type::new(kind, of.size_field() as usize, of.endianness() == Endianness::Big);
        Ok(of.map(|of| Self { of, shape, is_column_major: header.order() == Order::Fortran }))
    }
}

/// Takes memory only for the bytes that are there, whatever the header claims.
fn numbers(mut file: impl Read, most_bytes: u64) -> Result<(Header, Numbers), String> {
    let header = Header::read(&mut file)?.ok_or(NOT_NUMBERS)?;
    let length = cell_count(&header.shape).and_then(|count| count.checked_mul(header.of.bytes));
    let length =
        length.filter(|&length| length as u64 <= most_bytes).ok_or_else(|| match most_bytes {
            EXPANDED_BYTES => expands_too_far(),
            _ => damaged("it ends too soon"),
        })?;
    let mut bytes = Vec::new();
    // One byte more, since an archive tests its checksum at the end.
    file.take(length as u64 + 1).read_to_end(&mut bytes).map_err(damaged)?;
    match bytes.len().cmp(&length) {
        std::cmp::Ordering::Less => Err(damaged("it ends too soon")),
        std::cmp::Ordering::Greater => {
            Err("more follows the array; save several with `numpy.savez`".to_owned())
        }
        std::cmp::Ordering::Equal => {
            let of = header.of;
            Ok((header, Numbers { of, bytes }))
        }
    }
}

fn damaged(cause: impl std::fmt::Display) -> String {
    format!("this NumPy file is damaged: {cause}")
}
