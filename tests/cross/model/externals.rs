//! Objects that stay outside the document, and are written by name.

use std::rc::{Rc, Weak};

use graphjson::adapt::External;
use graphjson::{Externals, GraphJson};

use crate::generator::{Generate, Generator};
use crate::oracle::{Describe, Description, ExternalNames, address};

/// Has none of the library's traits, so it can only be an external.
struct Font {
    _size: u8,
}

thread_local! {
    static FONTS: [Rc<Font>; 2] = [Rc::new(Font { _size: 10 }), Rc::new(Font { _size: 12 })];
}

impl Describe for Font {
    // The oracle describes an external by its name, so it gets here only for a font that the reader made up.
    fn describe(&self, description: &mut Description<'_>) {
        description.word("unnamed font");
    }
}

#[derive(GraphJson)]
#[graphjson(package = "")]
pub struct Styled {
    #[graphjson(as = "External")]
    font: Rc<Font>,
    #[graphjson(as = "External")]
    weak: Weak<Font>,
}

impl Generate for Styled {
    fn generate(generator: &mut Generator) -> Self {
        let fonts = FONTS.with(Clone::clone);
        let font = generator.pick(&fonts);
        let weak = if generator.chance(50) { Weak::new() } else { Rc::downgrade(&fonts[0]) };
        Self { font, weak }
    }
}

impl Describe for Styled {
    fn describe(&self, description: &mut Description<'_>) {
        self.font.describe(description);
        self.weak.describe(description);
    }
}

/// The externals of one graph, in the library's form and in the oracle's.
#[derive(Default)]
pub struct ExternalObjects {
    pub externals: Externals,
    pub names: ExternalNames,
}

impl ExternalObjects {
    pub fn insert<T: 'static>(&mut self, name: &str, object: Rc<T>) {
        self.names.insert(address(&object), name.to_owned());
        self.externals.insert(name, object);
    }

    /// Adds the fonts to which a [`Styled`] points.
    pub fn insert_fonts(&mut self) {
        for (index, font) in FONTS.with(Clone::clone).into_iter().enumerate() {
            self.insert(&format!("font{index}"), font);
        }
    }

    pub fn is_empty(&self) -> bool {
        self.names.is_empty()
    }
}
