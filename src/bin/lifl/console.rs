//! What the user sees. Unlike `println!`, nothing here panics on a closed stream.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use lifl::sink::{Progress, Sink};

use crate::failure::{Failure, Kind, Result};

const REDRAW: Duration = Duration::from_millis(100);

/// Prints labelled lines on standard output.
pub(crate) fn table(rows: &[(&str, String)]) -> Result {
    let line = |(label, text): &(&str, String)| format!("{label:<10} {}\n", printable(text));
    let text: String = rows.iter().map(line).collect();
    io::stdout().write_all(text.as_bytes()).map_err(unprintable)
}

pub(crate) fn unprintable(cause: io::Error) -> Failure {
    Kind::Output.because(format!("cannot write to standard output: {cause}"))
}

/// Prints one line on standard error, whose own failure has nowhere to be told.
pub(crate) fn remark(label: &str, message: &impl Display) {
    let line = format!("{label}: {}\n", printable(&message.to_string()));
    let _ = io::stderr().write_all(line.as_bytes());
}

/// Prints a remark in place of the progress bar, if a person is watching.
#[cfg(unix)]
pub(crate) fn hint(label: &str, message: &str) {
    if io::stderr().is_terminal() {
        remark(&format!("\r\x1b[K{label}"), &message);
    }
}

/// Names and paths may hold line breaks, and codes that a terminal would obey.
fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// A sink that draws a bar from `start` to `stop` ms until it is dropped; only on a terminal.
pub(crate) fn progress(start: f64, stop: f64) -> Option<impl Sink> {
    if !io::stderr().is_terminal() {
        return None;
    }
    let template = "{wide_bar} {human_pos} of {human_len} ms, {eta} left";
    let bar = ProgressBar::new(stop as u64)
        .with_style(ProgressStyle::with_template(template).ok()?)
        .with_position(start as u64)
        .with_finish(ProgressFinish::AndClear);
    bar.reset_eta();
    let mut due = Instant::now();
    Some(Progress::new(move |time| {
        if Instant::now() >= due && !bar.is_hidden() {
            due = Instant::now() + REDRAW;
            bar.set_position(time as u64);
            // At the end of the line, the echo of Ctrl-C would wrap and leave the bar behind.
            let _ = io::stderr().write_all(b"\r");
        }
    }))
}

/// Such as `1 module` and `1,400 neurons`.
pub(crate) fn count(number: u64, noun: &str) -> String {
    format!("{} {noun}{}", indicatif::HumanCount(number), if number == 1 { "" } else { "s" })
}

/// Prints the message of a failure, and gives its exit code.
pub(crate) fn fail(failure: &Failure) -> ExitCode {
    let label = if matches!(failure.kind, Kind::Interrupted(_)) { "interrupted" } else { "error" };
    remark(label, &failure.message);
    ExitCode::from(failure.kind.code())
}
