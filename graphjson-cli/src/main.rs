//! The `graphjson` command.

#![forbid(unsafe_code)]

mod arguments;
mod check;
mod draw;
mod input;
mod output;
mod report;
mod summary;
mod type_names;

use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;
use graphjson::{Document, Options};

use arguments::{Arguments, Command, Format};
use input::Input;
use output::Output;

fn main() -> ExitCode {
    match run(&Arguments::parse()) {
        Ok(code) => code,
        Err(error) if output::is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            // There is nowhere left to report a failure to write this.
            let _ = writeln!(io::stderr(), "error: {}", report::message(&error));
            ExitCode::FAILURE
        }
    }
}

fn run(Arguments { command, output }: &Arguments) -> Result<ExitCode> {
    let input = Input::read(command.source())?;
    let output = Output::new(output.as_deref(), input.progress());
    match command {
        Command::Check { .. } => return check::run(&input, &output),
        Command::Convert { format, .. } => write(input.document_for(format.dialect())?, format, &input, &output)?,
        Command::Get { path, raw, format, .. } => {
            let mut document = input.document()?;
            document.set_root(document.find(path)?);
            match document.value(document.root()).as_str() {
                Some(text) if *raw => output.write(|out| Ok(writeln!(out, "{text}")?))?,
                _ => write(document, format, &input, &output)?,
            }
        }
        Command::Draw { picture, .. } => draw::run(&input.document()?, picture, &output)?,
    }
    Ok(ExitCode::SUCCESS)
}

fn write(mut document: Document, format: &Format, input: &Input, output: &Output) -> Result<()> {
    let options: Options = format.options(input.source());
    if format.drops_needless_names() {
        type_names::drop_needless(&mut document);
    }
    output.write(|out| {
        options.to_writer(&mut *out, &document)?;
        Ok(writeln!(out)?)
    })
}
