//! Standard output, or a file that changes all at once.

use std::fs::{self, File};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::Path;

use anyhow::{Context, Result};
use indicatif::ProgressBar;

pub struct Output<'a> {
    file: Option<&'a Path>,
    progress: ProgressBar,
}

impl<'a> Output<'a> {
    pub fn new(file: Option<&'a Path>, progress: ProgressBar) -> Self {
        Self { file: file.filter(|file| file.as_os_str() != "-"), progress }
    }

    pub fn write(&self, produce: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
        if self.file.is_none() && io::stdout().is_terminal() {
            self.progress.finish_and_clear();
        }
        self.progress.set_message("writing");
        self.progress.set_position(0);
        let fill = |sink: &mut dyn Write| {
            let mut buffered = BufWriter::new(self.progress.wrap_write(sink));
            produce(&mut buffered)?;
            Ok(buffered.flush()?)
        };
        let written = match self.file {
            None => fill(&mut io::stdout().lock()),
            Some(path) => replace(path, fill).with_context(|| format!("cannot write {}", path.display())),
        };
        self.progress.finish_and_clear();
        written
    }
}

fn replace(path: &Path, fill: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let existing = fs::metadata(path).ok();
    // A device or a pipe must not be renamed over.
    if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        return fill(&mut File::create(path)?);
    }
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let create = |unfinished: &Path| File::create_new(unfinished);
    let mut unfinished =
        tempfile::Builder::new().prefix(".graphjson").make_in(path.parent().unwrap_or(&path), create)?;
    if let Some(existing) = existing {
        unfinished.as_file().set_permissions(existing.permissions())?;
    }
    fill(unfinished.as_file_mut())?;
    unfinished.as_file().sync_all()?;
    unfinished.persist(path)?;
    Ok(())
}

/// Whether the reader of our output has stopped, as `head` does.
pub fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error
        .chain()
        .filter_map(|cause| cause.downcast_ref::<io::Error>())
        .any(|cause| cause.kind() == io::ErrorKind::BrokenPipe)
}
