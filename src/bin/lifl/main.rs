//! The `lifl` command.

mod args;
mod check;
#[cfg(feature = "mpi")]
mod cluster;
mod console;
mod failure;
mod fns;
mod init;
mod interrupt;
mod model;
mod probes;
mod report;
mod resume;
mod run;

use std::process::ExitCode;

use clap::Parser;

use args::Command;
use failure::{Kind, Result};

fn main() -> ExitCode {
    interrupt::survive_size_limit();
    let result = match Command::try_parse() {
        #[cfg(feature = "mpi")]
        parsed if cluster::is_meant(&parsed) => return cluster::main(parsed),
        Ok(command) => execute(command),
        Err(mistake) if mistake.use_stderr() => {
            let _ = mistake.print();
            return ExitCode::from(Kind::Usage.code());
        }
        Err(help) => help.print().map_err(console::unprintable),
    };
    result.map_or_else(|failure| console::fail(&failure), |()| ExitCode::SUCCESS)
}

fn execute(command: Command) -> Result {
    match command {
        Command::Run(args::Run { mpi: true, .. })
        | Command::Resume(args::Resume { mpi: true, .. }) => {
            Err(Kind::Usage.because("--mpi needs a lifl that was built with `--features cli,mpi`"))
        }
        Command::Run(args) => run::run(&args),
        Command::Resume(args) => resume::resume(&args),
        Command::Fns(args) => fns::fns(&args),
        Command::Init(args) => init::init(&args),
        Command::Check(args) => check::check(&args),
        Command::Report(args) => report::report(&args),
    }
}
