//! Members that path rules may hide.

use super::state::Writer;
use crate::error::Result;

use crate::marshal::viewer::Viewer;
use crate::wire::view::View;

impl<'a> Writer<'a> {
    pub(in crate::marshal) fn look_through(&mut self, view: &'a View) {
        self.viewer = Some(Box::new(Viewer::new(view)));
    }

    #[inline]
    pub(in crate::marshal) fn has_view(&self) -> bool {
        self.viewer.is_some()
    }

    pub(in crate::marshal) fn shows(&mut self, key: &str) -> bool {
        self.viewer.as_mut().is_none_or(|viewer| viewer.shows(key))
    }

    /// Calls `write` for the member `key`, unless that is hidden.
    #[inline]
    pub(in crate::marshal) fn if_shown(
        &mut self,
        key: &str,
        write: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let outer = match &mut self.viewer {
            None => None,
            Some(viewer) if viewer.is_overworked() => {
                self.leave_to_document();
                return Ok(());
            }
            Some(viewer) => match viewer.enter(key) {
                None => return Ok(()),
                outer => outer,
            },
        };
        write(self)?;
        self.viewer.as_mut().zip(outer).into_iter().for_each(|(viewer, outer)| viewer.leave(outer));
        Ok(())
    }
}
