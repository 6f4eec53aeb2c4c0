//! What a type may hold, short of what its pointers lead to.

use rustc_hash::{FxHashMap, FxHashSet};

use super::description::{Description, Link, Structure};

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

/// Remembers the answers. They cannot be constants, since types recur.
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
    let (mut contents, mut seen, mut waiting) = (Contents::default(), FxHashSet::default(), vec![(root, false)]);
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
            // Whatever cells a foreign type has, we cannot reach them.
            Structure::Module { is_foreign: true } => {
                contents = Contents { pointer: true, cell: true, pointer_in_cell: contents.pointer_in_cell || in_cell }
            }
            Structure::Strong(_) | Structure::Weak(_) => {
                (contents.pointer, contents.pointer_in_cell) = (true, contents.pointer_in_cell || in_cell)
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
            Structure::Enum(variants) => variants.fields.iter().for_each(|fields| add(fields)),
            Structure::Converted { other, fields } => {
                add(fields);
                waiting.push((other(), in_cell));
            }
        }
    }
    contents
}
