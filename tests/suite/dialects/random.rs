//! Random graphs in every dialect: each reads back the same, or the writer refuses it.

use std::rc::Rc;

use fixtures::hooked::{self, Room};
use fixtures::mixed::{self, Sample};
use graphjson::{Document, ErrorKind, Marshal, Options, Unmarshal};

use crate::support::{cases, peers};

/// Returns whether the graph was written.
fn same_or_refused<T: Marshal + Unmarshal>(options: &Options, root: &T, describe: fn(&T) -> String) -> bool {
    // Canonical order goes by way of a `Document`.
    let texts = [options.to_string(root), options.clone().canonical(true).to_string(root)];
    for text in &texts {
        match text {
            Err(error) => assert_eq!(error.kind(), ErrorKind::Inexpressible, "{error}"),
            Ok(text) => {
                let mut copy = options.load::<Option<T>>(text).unwrap_or_else(|error| panic!("{error}\n{text}"));
                assert_eq!(copy.as_ref().map(describe), Some(describe(root)), "{text}");
                graphjson::release(copy.take());
            }
        }
    }
    texts[0].is_ok()
}

#[test]
fn every_shape_of_pointer() {
    for options in peers() {
        let is_written = |seed: &u64| same_or_refused(&options, &Sample::new(*seed).root, |root| mixed::describe(root));
        assert!((0..cases().max(100)).filter(is_written).count() > 0, "{options:?}");
    }
}

#[test]
fn user_code() {
    type Rooms = Vec<Rc<Room>>;
    for options in peers() {
        let describe = |rooms: &Rooms| hooked::describe(rooms).concat();
        let is_written = |seed: &u64| same_or_refused(&options, &hooked::rooms(*seed, || 1), describe);
        assert!((0..cases().max(100)).filter(is_written).count() > 0, "{options:?}");
    }
}

#[test]
fn a_peers_text_survives_a_document() {
    // Bare ids cannot be told from data without the types.
    for options in peers().iter().filter(|options| !format!("{options:?}").contains("Jackson")) {
        for sample in (0..cases()).map(Sample::new) {
            let Ok(text) = options.to_string(&sample.root) else { continue };
            let document: Document = options.from_str(&text).unwrap();
            // Only the types could turn .NET's numbers, or serde's tags, back into variants.
            let natively =
                (!text.contains("\"pocket\":0") && !format!("{options:?}").contains("SerdeJson")).then(Options::new);
            for options in natively.iter().chain([options]) {
                let text = options.to_string(&document).unwrap_or_else(|error| panic!("{error}\n{text}"));
                let mut copy =
                    options.load::<Vec<mixed::Link>>(&text).unwrap_or_else(|error| panic!("{error}\n{text}"));
                assert_eq!(mixed::describe(&copy), mixed::describe(&sample.root), "{text}");
                graphjson::release(std::mem::take(&mut *copy));
            }
        }
    }
}
