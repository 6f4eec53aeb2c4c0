//! `graphjson draw`.

mod diagram;
mod languages;

use anyhow::Result;
use graphjson::Document;

use crate::arguments::{Language, Picture};
use crate::output::Output;
use diagram::Diagram;

pub fn run(document: &Document, picture: &Picture, output: &Output) -> Result<()> {
    let diagram = Diagram::new(
        document,
        document.find(&picture.around)?,
        picture.depth.unwrap_or(usize::MAX),
        picture.max_objects.get(),
    );
    output.write(|out| {
        match picture.format {
            Language::Dot => languages::dot(&diagram, out),
            Language::Mermaid => languages::mermaid(&diagram, out),
        }
        .map_err(Into::into)
    })?;
    if diagram.is_full {
        eprintln!(
            "note: only the nearest {} objects are drawn; choose others with --around, or more with --max-objects",
            picture.max_objects
        );
    }
    Ok(())
}
