//! Whether a value of some type may hold pointers or cells. The search does not look behind pointers.

use rustc_hash::{FxHashMap, FxHashSet};

use super::description::{Description, Link, Structure};

/// Each flag means "may hold". A type that we cannot see into has them all.
#[derive(Clone, Copy, Default)]
pub(crate) struct Contents {
    pub(crate) pointer: bool,
    pub(crate) cell: bool,
    /// A pointer inside a cell.
    pub(crate) pointer_in_cell: bool,
}

impl Contents {
    pub(crate) fn is_plain_data(self) -> bool {
        !self.pointer && !self.cell
    }
}

/// The answers so far, by the address of the description. They cannot be constants, because types can be recursive.
#[derive(Default)]
pub(crate) struct ContentsCache(FxHashMap<usize, Contents>);

fn address(description: &'static Description) -> usize {
    std::ptr::from_ref(description).addr()
}

impl ContentsCache {
    pub(crate) fn of(&mut self, description: &'static Description) -> Contents {
        *self.0.entry(address(description)).or_insert_with(|| search(description))
    }
}

fn search(root: &'static Description) -> Contents {
    let mut contents = Contents::default();
    let mut seen = FxHashSet::default();
    let mut waiting = vec![(root, false)];
    while let Some((description, in_cell)) = waiting.pop() {
        if !seen.insert((address(description), in_cell)) {
            continue;
        }
        let mut add = |links: &[Link]| waiting.extend(links.iter().map(|link| (link(), in_cell)));
        match description.structure {
            Structure::Scalar | Structure::Data | Structure::External(_) => {}
            Structure::Opaque | Structure::TraitObject(_) | Structure::Module { is_foreign: false } => {
                return Contents { pointer: true, cell: true, pointer_in_cell: true };
            }
            // We cannot reach into a foreign type's own cells, so only a cell around it counts for `pointer_in_cell`.
            Structure::Module { is_foreign: true } => {
                contents.pointer = true;
                contents.cell = true;
                contents.pointer_in_cell |= in_cell;
            }
            Structure::Strong(_) | Structure::Weak(_) => {
                contents.pointer = true;
                contents.pointer_in_cell |= in_cell;
            }
            Structure::Cell(content) | Structure::OnceCell(content) => {
                contents.cell = true;
                waiting.push((content, true));
            }
            Structure::Optional(content)
            | Structure::Owner(content)
            | Structure::Custom(_, content)
            | Structure::Validated(content) => waiting.push((content, in_cell)),
            Structure::Sequence(item)
            | Structure::Array(item, _)
            | Structure::Set(item)
            | Structure::Transparent(item) => add(&[item]),
            Structure::Map(key, value) => add(&[key, value]),
            Structure::Tuple(fields) | Structure::Struct(_, fields) => add(fields),
            Structure::Enum(variants) => {
                for fields in variants.fields {
                    add(fields);
                }
            }
            Structure::Converted { other, fields } => {
                add(fields);
                waiting.push((other(), in_cell));
            }
        }
    }
    contents
}
