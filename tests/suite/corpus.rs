//! Random graphs as release 0.1.0 wrote them, in each dialect and layout that it has.
//!
//! A line is `[seed,document]`, and the document holds the root of `Sample::new(seed)`. The seeds are
//! ones whose graph the dialect can hold. The files are never edited or written again.

use fixtures::mixed::{Link, Sample, describe};
use graphjson::{Dialect, Layout, Options};

use crate::support::file;

fn assert_opens_whole(name: &str, count: usize, readers: &[Options]) {
    let lines = file(&format!("tests/golden/corpus-0.1.0/{name}.jsonl"));
    assert_eq!(lines.lines().count(), count, "{name}");
    for line in lines.lines() {
        let (seed, text) = line[1..line.len() - 1].split_once(',').unwrap();
        let expected = describe(&Sample::new(seed.parse().unwrap()).root);
        for options in readers {
            let mut root = options.load::<Vec<Link>>(text).unwrap_or_else(|error| panic!("{name}, {seed}: {error}"));
            assert_eq!(describe(&root), expected, "{name}, {seed}");
            graphjson::release(std::mem::take(&mut *root));
        }
    }
}

/// Options that are told the layout, and options that have to find it.
fn readers(dialect: Dialect, layout: Layout) -> [Options; 2] {
    let options = Options::new().dialect(dialect);
    [options.clone().layout(layout), options]
}

#[test]
fn native_documents_open_whole() {
    assert_opens_whole("native.depth-first", 70, &readers(Dialect::Native, Layout::DepthFirst));
    assert_opens_whole("native.breadth-first", 70, &readers(Dialect::Native, Layout::BreadthFirst));
}

#[test]
fn depth_first_documents_of_each_dialect_open_whole() {
    for (name, dialect) in [
        ("json-io", Dialect::JsonIo),
        ("jsog", Dialect::Jsog),
        ("jackson", Dialect::Jackson),
        ("json-net", Dialect::JsonNet),
        ("system-text-json", Dialect::SystemTextJson),
        ("falcor", Dialect::Falcor),
        ("ejson", Dialect::Ejson),
        ("flexjson", Dialect::Flexjson),
    ] {
        assert_opens_whole(&format!("{name}.depth-first"), 20, &readers(dialect, Layout::DepthFirst));
    }
}

#[test]
fn breadth_first_documents_of_each_dialect_open_whole() {
    assert_opens_whole("json-io.breadth-first", 20, &readers(Dialect::JsonIo, Layout::BreadthFirst));
    assert_opens_whole("falcor.breadth-first", 20, &readers(Dialect::Falcor, Layout::BreadthFirst));
    // Bare ids do not show the layout, so the release had to be told it.
    let [told, _] = readers(Dialect::Jackson, Layout::BreadthFirst);
    assert_opens_whole("jackson.breadth-first", 20, &[told]);
}
