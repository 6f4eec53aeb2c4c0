//! The checks that have to wait until the whole graph exists: `validate` functions, and whether sets still find their
//! members.

use crate::error::{Error, ErrorKind, Result};
use crate::hash::HashSet;
use crate::trace::{Job, Tracer};
use crate::unmarshal::reader::Reader;
use crate::unmarshal::resolver::Scope;
use crate::wire::source::{Bookmark, Site};

/// Reads a value once more and drops it, which runs every `validate` in it.
pub(super) type Reread = fn(&mut Reader<'_>) -> Result<()>;

#[derive(Default)]
struct LateChecks {
    /// Some `validate` function has not run yet, or some set was made of unfinished members.
    job: Option<Job>,
    /// The values that no walk of the graph can find, such as those inside a conversion. They are validated by reading
    /// them again.
    hidden: Vec<(Bookmark, Reread)>,
}

/// A check of the text as a whole.
#[derive(Default)]
struct LastCheck(Option<fn(&mut Reader<'_>) -> Result<()>>);

impl Reader<'_> {
    /// Has `check` run once the whole graph has been built.
    pub(crate) fn check_at_end(&mut self, check: fn(&mut Reader<'_>) -> Result<()>) {
        self.pass_state::<LastCheck>().0 = Some(check);
    }

    /// Reads a value and checks it: at once if all it reaches is finished, otherwise at the end.
    pub(super) fn checked<T>(
        &mut self,
        read: impl FnOnce(&mut Self) -> Result<T>,
        validate: impl FnOnce(&T) -> Result<(), String>,
        reread: Reread,
    ) -> Result<T> {
        let at = self.source().offset();
        let checkpoint = self.resolver().checkpoint();
        let hidden = self.resolver().is_within(Scope::HIDDEN).then(|| self.hidden_bookmark());
        let value = read(self)?;
        if self.resolver().is_finished_since(checkpoint) {
            validate(&value).map_err(|message| Error::at(ErrorKind::Validation, at, message))?;
        } else {
            self.validate_later(hidden, reread)?;
        }
        Ok(value)
    }

    /// The place of the next value, and how many hidden values come before it.
    fn hidden_bookmark(&mut self) -> (Bookmark, usize) {
        (self.source().bookmark(), self.pass_state::<LateChecks>().hidden.len())
    }

    fn validate_later(&mut self, hidden: Option<(Bookmark, usize)>, reread: Reread) -> Result<()> {
        self.pass_state::<LateChecks>().job.get_or_insert(Job::Validate);
        if let Some((bookmark, earlier)) = hidden
            && self.resolver().keep_readable().map_err(|error| self.resolver_error(error, 0))?
        {
            // Reading this value again also validates the values inside it.
            let hidden = &mut self.pass_state::<LateChecks>().hidden;
            hidden.truncate(earlier);
            hidden.push((bookmark, reread));
        }
        Ok(())
    }

    pub(super) fn check_keys_later(&mut self) {
        self.pass_state::<LateChecks>().job = Some(Job::ValidateKeys);
    }

    /// `root` traces the root, whose text is at `root_at`.
    pub(in crate::unmarshal) fn run_late_checks(
        &mut self,
        root_at: usize,
        root: &dyn Fn(&mut Tracer<'_>),
    ) -> Result<()> {
        if let Some(LastCheck(Some(check))) = self.take_pass_state() {
            check(self)?;
        }
        let Some(LateChecks { job: Some(job), hidden }) = self.take_pass_state() else { return Ok(()) };
        if let Some((stored, refusal)) = self.objects().validate(job) {
            return Err(refusal.or_at(self.resolver().site_of(stored).map_or(root_at, Site::offset)));
        }
        if let Some(refusal) = self.objects().tracer().run(job, root).refusal.take() {
            return Err(refusal.or_at(root_at));
        }
        // A cell that was filled more than once has added its values each time.
        let mut done = HashSet::default();
        for (bookmark, reread) in hidden {
            if done.insert((bookmark.identity(), reread as usize)) {
                self.source().go_back(bookmark);
                reread(self)?;
            }
        }
        Ok(())
    }
}
