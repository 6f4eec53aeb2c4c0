//! The objects around the cursor, which a `parent` field that is left out refers to.
//!
//! Nothing is kept until such a field comes up. Then the read starts again, with a key for every object.

use super::parts::Site;
use super::state::{Ancestry, Source};
use crate::describe::Description;
use crate::error::{Error, ErrorKind, Result, quoted};
use crate::graph::Key;
use crate::wire::ancestors::{Ancestor, Level};

impl Ancestry {
    /// The level inside the object at `site`. `outer` is where it stands, if this is the first that is heard of it.
    fn level(&mut self, site: Site, outer: Level) -> Level {
        let new = Ancestor { object: None, path: None, start: site.content_offset(), outer };
        *self.levels.entry(site.pointer_identity()).or_insert_with(|| self.ancestors.add(new))
    }

    pub(super) fn level_inside(&mut self, site: Site, object: Option<(Option<Key>, &'static Description)>) -> Level {
        let Some((key, target)) = object else { return Level::UNKNOWN };
        let level = self.level(site, Level::UNKNOWN);
        if let Some(ancestor) = self.ancestors.at(level) {
            ancestor.object = key;
            ancestor.path = target.core_path().filter(|_| key.is_some());
            ancestor.start = site.content_offset();
        }
        level
    }
}

impl Source<'_> {
    #[inline]
    pub(crate) fn tracks_parents(&self) -> bool {
        self.ancestry.is_some()
    }

    /// Whether this pass has needed the parent of an object before it knew the object's place.
    #[inline]
    pub(crate) fn has_missed_parent(&self) -> bool {
        self.ancestry.as_ref().is_some_and(|ancestry| ancestry.missed_parent)
    }

    /// Follows a pass that has come to every place that it could.
    pub(crate) fn settle_places(&mut self) {
        if let Some(ancestry) = &mut self.ancestry {
            ancestry.knows_places = true;
        }
    }

    /// Notes where the definition at the cursor stands, and gives it a key if it may be a parent.
    ///
    /// This is for a definition that the read has come to in its turn. Looking ahead must not call it.
    pub(crate) fn note_definition(
        &mut self,
        key: Option<Key>,
        site: Site,
        target: &'static Description,
    ) -> Option<Key> {
        let Some(ancestry) = &mut self.ancestry else { return key };
        let level = ancestry.level(site, self.nesting.enclosing());
        // A reference may have led there first. A copy of the text around it is not its place.
        if let Some(ancestor) = ancestry.ancestors.at(level).filter(|_| !self.nesting.is_in_copy()) {
            ancestor.outer = self.nesting.enclosing();
        }
        if target.core_path().is_none() && !target.is_trait_object() {
            return key;
        }
        key.or_else(|| {
            let key = *ancestry.keys.entry(site.pointer_identity()).or_insert_with(|| self.objects.key_without_id());
            ancestry.sites.insert(key, site);
            Some(key)
        })
    }

    /// Makes the next value a reference to the parent of the struct at `start`, if the nesting gives it one.
    pub(crate) fn imply_parent(&mut self, start: usize, name: &str, field: &'static Description) -> Result<bool> {
        let Some(target) = field.pointee() else { return Ok(false) };
        let Some(ancestry) = &mut self.ancestry else {
            self.ancestry = Some(Box::default());
            return Err(self.abandon_pass());
        };
        let parent = ancestry.ancestors.parent(self.nesting.enclosing(), start, target, self.settings.registry());
        if parent == Level::UNKNOWN && !ancestry.knows_places {
            ancestry.missed_parent = true;
        } else if parent == Level::UNKNOWN {
            let message = format_args!(
                "missing field {}, which only an object in its place inside its parent can leave out; add it",
                quoted(name)
            );
            return Err(Error::at(ErrorKind::MissingField, start, message));
        }
        self.implied = ancestry.ancestors.at(parent).and_then(|ancestor| ancestor.object);
        self.scanner.seek(start);
        Ok(self.implied.is_some())
    }
}
