//! Reads the document, and settles its dialect.

use std::fs::File;
use std::io::{self, Read, Write};
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail};
use graphjson::{Dialect, Document, Inspection, Loss};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::arguments::{Source, name_of};
use crate::report::Excerpts;

/// A smaller file is done before a progress bar could be read.
const LARGE: u64 = 8 << 20;
const LARGEST: u64 = 1 << 30;

pub struct Input {
    source: Source,
    name: String,
    text: String,
    progress: ProgressBar,
}

impl Input {
    pub fn read(source: &Source) -> Result<Self> {
        let is_piped = source.file.as_os_str() == "-";
        let name = if is_piped { "<stdin>".to_owned() } else { source.file.display().to_string() };
        let (mut bytes, progress) = (Vec::new(), ProgressBar::hidden().with_finish(ProgressFinish::AndClear));
        let mut read = || -> io::Result<usize> {
            if is_piped {
                return io::stdin().take(LARGEST + 1).read_to_end(&mut bytes);
            }
            let file = File::open(&source.file)?;
            show_if_large(&progress, file.metadata()?.len());
            progress.wrap_read(file.take(LARGEST + 1)).read_to_end(&mut bytes)
        };
        if read().with_context(|| format!("cannot read {name}"))? as u64 > LARGEST {
            bail!("{name} is larger than 1 GiB; split it, or read it with the library and a higher limit");
        }
        show_if_large(&progress, bytes.len() as u64);
        let text = graphjson::decode(&bytes).with_context(|| name.clone())?.into_owned();
        Ok(Self { source: source.clone(), name, text, progress })
    }

    pub fn source(&self) -> &Source {
        &self.source
    }

    pub fn progress(&self) -> ProgressBar {
        self.progress.clone()
    }

    pub fn excerpts(&self) -> Excerpts<'_> {
        Excerpts::new(&self.name, &self.text)
    }

    /// The document, if its references are sound.
    pub fn document(&self) -> Result<Document> {
        Ok(self.sound()?.1.document)
    }

    /// Likewise, to be written whole in the dialect `to`. It asks or warns where that might lose something.
    pub fn document_for(&self, to: Dialect) -> Result<Document> {
        let name = &self.name;
        let is_undetected = self.source.told_dialect().is_none() && Dialect::detect(&self.text).is_empty();
        if is_undetected && ["\"@id\"", "\"@context\""].iter().any(|key| self.has_key(key)) {
            bail!(
                "{name} is no graph document: its \"@id\" and \"@type\" look like JSON-LD's, and converting would change them. If they are markers, name the dialect with --from"
            );
        }
        let (from, inspection) = self.sound()?;
        if !self.source.is_layout_told() && (inspection.may_have_table || !inspection.unreached.is_empty()) {
            bail!(
                "the layout of {name} is ambiguous: it may be a list, or a root and its table. Is it --from-layout depth-first, or --from-layout breadth-first?"
            );
        }
        let is_kept = |loss: &&Loss| matches!(loss, Loss::Assemblies | Loss::Unloaded) && from == to;
        let mut warnings: Vec<_> =
            inspection.losses.iter().filter(|loss| !is_kept(loss)).map(Loss::to_string).collect();
        if !inspection.unreached.is_empty() {
            warnings.push("the table entries that nothing reaches are left out; `graphjson check` lists them".into());
        }
        self.progress
            .suspend(|| warnings.iter().try_for_each(|warning| writeln!(io::stderr(), "warning: {warning}")))?;
        Ok(inspection.document)
    }

    fn has_key(&self, quoted: &str) -> bool {
        self.text.split(quoted).skip(1).any(|rest| rest.trim_start().starts_with(':'))
    }

    fn sound(&self) -> Result<(Dialect, Inspection)> {
        let (dialect, inspection) = self.inspect()?;
        match inspection.errors.first() {
            Some(error) => Err(self.placed(error)),
            None => Ok((dialect, inspection)),
        }
    }

    pub fn inspect(&self) -> Result<(Dialect, Inspection)> {
        self.progress.set_position(self.text.len() as u64);
        self.progress.set_message("linking");
        let told = self.source.told_dialect();
        let candidates = if told.is_some() { told.as_slice() } else { Dialect::detect(&self.text) };
        let dialect = candidates.first().copied().unwrap_or_default();
        let inspection = self.source.options(dialect).inspect(&self.text);
        if told.is_none() {
            self.check_unambiguous(candidates, &inspection)?;
        }
        Ok((dialect, inspection.map_err(|error| self.placed(&error))?))
    }

    /// Two dialects give a meaning to what is plain data in others, so finding their signs proves nothing.
    fn check_unambiguous(&self, candidates: &[Dialect], inspection: &graphjson::Result<Inspection>) -> Result<()> {
        let has_bare_ids = |outcome: &graphjson::Result<_>| {
            outcome.as_ref().is_err_and(|error| error.kind() == graphjson::ErrorKind::WrongDialect)
        };
        let (rival, why) = match candidates {
            [Dialect::Flexjson] => (Dialect::Flexjson, "its \"class\" members may be types or data"),
            [Dialect::Jackson] if has_bare_ids(inspection) => {
                (Dialect::Jackson, "some of its values may be references or data")
            }
            [_, Dialect::Jackson] if has_bare_ids(&self.source.options(Dialect::Jackson).inspect(&self.text)) => {
                (Dialect::Jackson, "some of its strings may be references or data")
            }
            _ => return Ok(()),
        };
        let plain = candidates.iter().copied().find(|&other| other != rival).unwrap_or_default();
        let keys = if rival == Dialect::Jackson { " with --reference-keys" } else { "" };
        bail!(
            "the dialect of {} is ambiguous: {why}. Is it --from {}{keys}, or --from {}?",
            self.name,
            name_of(rival),
            name_of(plain)
        )
    }

    fn placed(&self, error: &graphjson::Error) -> anyhow::Error {
        let path = if error.path().is_root() { String::new() } else { format!("{:#}: ", error.path()) };
        anyhow!("{path}{}\n{}", error.message(), self.excerpts().at(error.line(), error.column()))
    }
}

/// The bar draws nothing unless standard error is a terminal.
fn show_if_large(progress: &ProgressBar, length: u64) {
    if length >= LARGE && progress.length().is_none() {
        progress.set_length(length);
        progress.set_style(
            ProgressStyle::with_template("{spinner} {msg:8} {wide_bar} {bytes}/{total_bytes} {elapsed}")
                .expect("the template is valid"),
        );
        progress.set_message("reading");
        progress.set_draw_target(indicatif::ProgressDrawTarget::stderr());
        progress.enable_steady_tick(Duration::from_millis(100));
    }
}
