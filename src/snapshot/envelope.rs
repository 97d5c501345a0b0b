//! The frame of a snapshot file: signature, version, length, contents and checksum.

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::SnapshotError;

const SIGNATURE: &[u8; 8] = b"LIFLSNAP";
const VERSION: u32 = 1;

/// The signature, the version (4 bytes) and the length of the whole file (8 bytes).
const HEADER: usize = 20;

/// A CRC-32 of all that comes before it.
const CHECKSUM: usize = 4;

pub(super) fn seal(contents: &impl Serialize) -> Vec<u8> {
    let mut bytes = postcard::to_extend(contents, vec![0; HEADER])
        .expect("numbers and vectors always serialize");
    let length = (bytes.len() + CHECKSUM) as u64;
    bytes[..HEADER]
        .copy_from_slice(&[&SIGNATURE[..], &VERSION.to_le_bytes(), &length.to_le_bytes()].concat());
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    bytes
}

pub(super) fn open<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, SnapshotError> {
    let found = bytes.len() as u64;
    if bytes.iter().zip(SIGNATURE).any(|(byte, expected)| byte != expected) {
        return Err(SnapshotError::NotASnapshot);
    }
    let field = |start: usize| bytes.get(start..).unwrap_or_default();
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
    let sealed = bytes.split_last_chunk::<CHECKSUM>();
    let intact = sealed.filter(|(body, sum)| crc32fast::hash(body) == u32::from_le_bytes(**sum));
    let contents = intact.and_then(|(body, _)| body.get(HEADER..));
    contents.and_then(|contents| postcard::from_bytes(contents).ok()).ok_or(SnapshotError::Altered)
}
