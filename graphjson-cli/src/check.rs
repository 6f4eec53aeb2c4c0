//! `graphjson check`.

use std::process::ExitCode;

use anyhow::Result;

use crate::arguments::name_of;
use crate::input::Input;
use crate::output::{Output, is_closed_pipe};
use crate::summary::{Summary, counted};

pub fn run(input: &Input, output: &Output) -> Result<ExitCode> {
    let (dialect, inspection) = input.inspect()?;
    let summary = Summary::of(&inspection.document);
    let written = output.write(|out| {
        let mut excerpts = input.excerpts();
        for error in &inspection.errors {
            writeln!(out, "error: {}\n{}\n", error.message(), excerpts.at(error.line(), error.column()))?;
        }
        let mut excerpts = input.excerpts();
        for &(line, column) in &inspection.unreached {
            writeln!(
                out,
                "warning: nothing reaches this table entry, so readers skip it\n{}\n",
                excerpts.at(line, column)
            )?;
        }
        writeln!(out, "dialect: {}\n{summary}", name_of(dialect))?;
        Ok(writeln!(
            out,
            "{}, {}",
            counted(inspection.errors.len(), "error"),
            counted(inspection.unreached.len(), "warning")
        )?)
    });
    match written {
        Err(error) if !is_closed_pipe(&error) => Err(error),
        // The verdict stands even if nobody reads the report to its end.
        _ => Ok(if inspection.errors.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE }),
    }
}
