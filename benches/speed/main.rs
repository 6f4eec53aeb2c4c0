//! Our time over a peer's, for each kind of work. Arguments keep only the rows whose names have them.

mod contest;
mod dialects;
mod documents;
mod graphs;
mod other_runtimes;
mod packages;
mod records;
mod values;

use contest::{NOT_RUN, Ratios};
use graphjson::{Dialect, Layout, Options};

/// Runs at this many objects, and gives `None` if the peer is not installed.
type Work = fn(usize) -> Option<Ratios>;

const FASTER: &str = "the faster of serde_json and sonic-rs";
const TABLES: &str = "serde_json and index tables";

/// The work, the peer, the targets for writing and reading, and whether it is run at both sizes.
const ROWS: &[(&str, &str, [f64; 2], bool, Work)] = &[
    ("API response, mostly unknown members", FASTER, [0.9, 0.9], true, |count| Some(documents::api_response(count))),
    ("Map outlines", FASTER, [0.9, 0.95], true, |count| Some(documents::outlines(count))),
    ("Catalogue of integers", FASTER, [0.7, 0.7], true, |count| Some(documents::catalogue(count))),
    ("Records with short lists", FASTER, [0.65, 0.7], true, |count| Some(documents::short_lists(count))),
    ("Dependency graph, default options", TABLES, [1.25, 1.1], true, |count| {
        Some(packages::packages(count, &Options::new()))
    }),
    ("Dependency graph, breadth-first", TABLES, [0.85, 1.25], true, |count| {
        Some(packages::packages(count, &Options::new().layout(Layout::BreadthFirst)))
    }),
    ("Dependency graph, `canonical`", TABLES, [4.0, 1.1], true, |count| {
        Some(packages::packages(count, &Options::new().canonical(true)))
    }),
    ("Plain records", FASTER, [0.65, 0.8], true, |count| Some(records::plain(count))),
    ("Records with `@type`", "serde_json with `tag`", [0.65, 0.8], true, |count| Some(records::tagged(count))),
    ("Records, pretty-printed", "serde_json", [1.0, 1.0], true, |count| Some(records::pretty(count))),
    ("Records, keys shuffled", "serde_json", [f64::NAN, 1.0], true, |count| Some(records::shuffled(count))),
    ("Floats", "serde_json", [1.0, 1.0], true, |count| Some(values::floats(count, false))),
    ("Floats", "sonic-rs", [f64::NAN; 2], false, |count| Some(values::floats(count, true))),
    ("Long text", "serde_json", [1.0, 1.0], true, |count| Some(values::text(count, false))),
    ("Long text", "sonic-rs", [f64::NAN; 2], false, |count| Some(values::text(count, true))),
    ("Binary", "serde_json and base64", [1.0, 1.0], true, |count| Some(values::binary(count, false))),
    ("Binary", "sonic-rs and base64", [f64::NAN; 2], false, |count| Some(values::binary(count, true))),
    ("Trait objects", "typetag on serde_json", [0.5, 0.5], true, |count| Some(records::trait_objects(count))),
    ("Random graph, breadth-first", TABLES, [1.25, 1.5], true, |count| Some(graphs::random(count, true))),
    ("Random graph, breadth-first, a list as its root", TABLES, [1.25, 1.3], true, |count| Some(graphs::listed(count))),
    ("Random graph, depth-first", TABLES, [2.5, 2.0], true, |count| Some(graphs::random(count, false))),
    ("Tree, depth-first", TABLES, [2.0, 2.0], true, |count| Some(graphs::tree(count, false))),
    ("Tree, breadth-first", TABLES, [2.0, 2.0], true, |count| Some(graphs::tree(count, true))),
    ("Tree, in its dialect", "Jackson, warm", [0.5, 0.5], true, other_runtimes::jackson),
    ("Tree, in its dialect", "jsog, warm", [0.5, 0.5], true, other_runtimes::jsog),
    ("json-io", "our native format", [1.5; 2], false, |count| dialects::dialect(count, Dialect::JsonIo)),
    ("JSOG", "our native format", [1.5; 2], false, |count| dialects::dialect(count, Dialect::Jsog)),
    ("Jackson's dialect", "our native format", [1.5; 2], false, |count| dialects::dialect(count, Dialect::Jackson)),
    ("Json.NET", "our native format", [1.5; 2], false, |count| dialects::dialect(count, Dialect::JsonNet)),
    ("System.Text.Json", "our native format", [1.5; 2], false, |count| {
        dialects::dialect(count, Dialect::SystemTextJson)
    }),
    ("EJSON", "our native format", [1.5; 2], false, |count| dialects::dialect(count, Dialect::Ejson)),
    ("Flexjson", "our native format", [1.5; 2], false, |count| dialects::dialect(count, Dialect::Flexjson)),
    ("Falcor", "our native format", [1.5; 2], false, |count| dialects::dialect(count, Dialect::Falcor)),
    ("A view with path rules", "our native format", [1.5, f64::NAN], false, dialects::view),
    ("One 200-byte message", "serde_json", [1.0, 1.0], false, |count| Some(records::message(count))),
];

fn cell(ratio: f64, target: f64) -> String {
    match (ratio.is_nan(), ratio > target) {
        (true, _) => String::new(),
        (_, true) => format!("**{ratio:.2}**"),
        _ => format!("{ratio:.2}"),
    }
}

fn main() {
    let words: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let is_quick = std::env::args().any(|word| word == "--quick");
    println!(
        "| Work | Peer | Targets | Write | Read | Write, ×10 | Read, ×10 |\n| --- | --- | --- | --- | --- | --- | --- |"
    );
    for &(work, peer, targets, scales, run) in
        ROWS.iter().filter(|row| words.iter().all(|word| format!("{} {}", row.0, row.1).contains(word)))
    {
        let Some(small) = run(100_000) else {
            println!("| {work} | {peer} | | not installed | | | |");
            continue;
        };
        let large = (scales && !is_quick).then(|| run(1_000_000)).flatten().unwrap_or([NOT_RUN; 2]);
        let shown: Vec<_> = targets.iter().filter(|target| !target.is_nan()).map(f64::to_string).collect();
        let [write, read] = [0, 1].map(|way| cell(small[way].ratio, targets[way]));
        // Ten times the size may take fifteen times as long.
        let [large_write, large_read] = [0, 1].map(|way| cell(large[way].seconds / small[way].seconds, 15.0));
        println!("| {work} | {peer} | {} | {write} | {read} | {large_write} | {large_read} |", shown.join(", "));
    }
}
