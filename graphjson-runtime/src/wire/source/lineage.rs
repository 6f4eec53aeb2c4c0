//! The objects around the cursor, which a `parent` field that is left out refers to.
//!
//! Nothing is kept until such a field comes up. Then the read starts again, with a key for every object.

use super::site::Site;
use super::state::{Ancestor, Source};
use crate::describe::Description;
use crate::error::{Error, ErrorKind, Result, quoted};
use crate::graph::{Key, Level};

impl Source<'_> {
    /// Notes where the definition at the cursor stands, and gives it a key if it may be a parent.
    pub(super) fn place_in_lineage(
        &mut self,
        key: Option<Key>,
        site: Site,
        target: &'static Description,
    ) -> Option<Key> {
        let Some(lineage) = &mut self.lineage else { return key };
        lineage.around.insert(site.identity(), self.surroundings.enclosing);
        if target.core_path().is_none() && !target.is_trait_object() {
            return key;
        }
        key.or_else(|| {
            let key = *lineage.keys.entry(site.identity()).or_insert_with(|| self.keys.fresh(None));
            lineage.sites.insert(key, site);
            Some(key)
        })
    }

    /// The level inside the object at `site`.
    pub(super) fn level_inside(&mut self, site: Site, object: Option<(Key, &'static Description)>) -> Level {
        let Some(lineage) = &mut self.lineage else { return Level::TOP };
        let outer = lineage.around.get(&site.identity()).copied().unwrap_or(Level::ADRIFT);
        match object.and_then(|(key, target)| Some((key, target.core_path()?))) {
            Some((key, path)) => lineage.nesting.enter(outer, Ancestor { key, path, target_at: site.target_at() }),
            None => outer,
        }
    }

    /// Makes the next value a reference to the parent of the struct at `start`, if the nesting gives it one.
    pub(crate) fn imply_parent(&mut self, start: usize, name: &str, field: &'static Description) -> Result<bool> {
        let Some(target) = field.pointee() else { return Ok(false) };
        let Some(lineage) = &mut self.lineage else {
            self.lineage = Some(Box::default());
            return Err(self.mislead());
        };
        let (level, registry) = (self.surroundings.enclosing, self.settings.registry());
        let from =
            lineage.nesting.at(level).filter(|(own, _)| own.target_at == start).map_or(level, |&mut (_, outer)| outer);
        let kind = std::ptr::from_ref(target).addr();
        let nearest = lineage.nesting.nearest(from, kind, |ancestor| target.admits(ancestor.path, registry));
        if nearest == Level::ADRIFT && !lineage.knows_places {
            lineage.was_adrift = true;
        } else if nearest == Level::ADRIFT {
            let message = format_args!(
                "missing field {}, which only an object in its place inside its parent can leave out; add it",
                quoted(name)
            );
            return Err(Error::at(ErrorKind::MissingField, start, message));
        }
        self.implied = lineage.nesting.at(nearest).map(|(ancestor, _)| ancestor.key);
        self.cursor.at = start;
        Ok(self.implied.is_some())
    }
}
