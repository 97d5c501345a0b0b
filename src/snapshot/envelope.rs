//! The frame of a snapshot file: signature, version, length, contents and checksum.

use super::SnapshotError;

const SIGNATURE: &[u8; 8] = b"LIFLSNAP";
const VERSION: u32 = 2;

/// The signature, the version (4 bytes) and the length of the whole file (8 bytes).
pub(super) const HEADER: usize = 20;

/// A CRC-32 of all that comes before it.
pub(super) const CHECKSUM: usize = 4;

/// That of a file with so many bytes of `contents`.
pub(super) fn header(contents: u64) -> Vec<u8> {
    let length = contents + (HEADER + CHECKSUM) as u64;
    [&SIGNATURE[..], &VERSION.to_le_bytes(), &length.to_le_bytes()].concat()
}

/// Makes a file of the contents that `append` adds to the room for a header.
pub(super) fn seal(append: impl FnOnce(Vec<u8>) -> Vec<u8>) -> Vec<u8> {
    let mut bytes = append(vec![0; HEADER]);
    let header = header((bytes.len() - HEADER) as u64);
    bytes[..HEADER].copy_from_slice(&header);
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    bytes
}

/// Checks the `start` of a file in which so many bytes were `found`, and gives its version.
pub(super) fn check_header(start: &[u8], found: u64) -> Result<u32, SnapshotError> {
    if start.iter().zip(SIGNATURE).any(|(byte, expected)| byte != expected) {
        return Err(SnapshotError::NotASnapshot);
    }
    let field = |place: usize| start.get(place..).unwrap_or_default();
    let (Some(&version), Some(&length)) = (field(8).first_chunk(), field(12).first_chunk()) else {
        return Err(SnapshotError::Truncated { found });
    };
    let version = u32::from_le_bytes(version);
    if version > VERSION {
        return Err(SnapshotError::Newer { version, supported: VERSION });
    }
    if found < u64::from_le_bytes(length) {
        return Err(SnapshotError::Truncated { found });
    }
    Ok(version)
}

/// Gives the version and the contents.
pub(super) fn open(bytes: &[u8]) -> Result<(u32, &[u8]), SnapshotError> {
    let version = check_header(bytes, bytes.len() as u64)?;
    let sealed = bytes.split_last_chunk::<CHECKSUM>();
    let intact = sealed.filter(|(body, sum)| crc32fast::hash(body) == u32::from_le_bytes(**sum));
    let contents = intact.and_then(|(body, _)| body.get(HEADER..));
    Ok((version, contents.ok_or(SnapshotError::Altered)?))
}
