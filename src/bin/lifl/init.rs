//! `lifl init`.

use std::fs::{self, File};
use std::io::{ErrorKind, Write};

use lifl::formats::model_file::STARTER;

use crate::args::Init;
use crate::console;
use crate::failure::{Failure, Kind, Result};

pub(crate) fn init(args: &Init) -> Result {
    let is_file = args.path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("toml"));
    let path = if is_file { args.path.clone() } else { args.path.join("model.toml") };
    if let Some(folder) = path.parent() {
        fs::create_dir_all(folder).map_err(Failure::writing(folder))?;
    }
    let file = if args.force { File::create(&path) } else { File::create_new(&path) };
    match file.and_then(|mut file| file.write_all(STARTER.as_bytes())) {
        Err(error) if error.kind() == ErrorKind::AlreadyExists => {
            Err(Kind::Refused.because(format!("{} exists; --force replaces it", path.display())))
        }
        written => written.map_err(Failure::writing(&path)),
    }?;
    let path = path.display();
    console::table(&[("wrote", path.to_string()), ("next", format!("lifl run {path}"))])
}
