//! Our time over a peer's, for each kind of work. Arguments keep only the rows whose names have them.
//! With `--instructions`, it counts our instructions instead.

mod contest;
mod dialects;
mod documents;
mod graphs;
mod growth;
mod instructions;
mod other_runtimes;
mod packages;
mod records;
mod values;

use contest::Ratios;
use graphjson::{Dialect, Layout, Options};
use records::untyped;

/// Runs at this many objects, and gives `None` if the peer is not installed.
type Work = fn(usize) -> Option<Ratios>;

const FASTER: &str = "the faster of serde_json and sonic-rs";
const TABLES: &str = "serde_json and index tables";

/// The work, the peer, the targets for writing and reading, and whether it is run at both sizes.
const ROWS: &[(&str, &str, [f64; 2], bool, Work)] = &[
    ("API response, mostly unknown members", FASTER, [0.9, 0.9], true, |count| {
        Some(documents::api_response(count, &untyped()))
    }),
    ("Map outlines", FASTER, [0.9, 0.95], true, |count| Some(documents::outlines(count, &untyped()))),
    ("Catalogue of integers", FASTER, [0.7, 0.7], true, |count| Some(documents::catalogue(count, &untyped()))),
    ("Records with short lists", FASTER, [0.65, 0.7], true, |count| Some(documents::short_lists(count, &untyped()))),
    ("API response, default options", FASTER, [f64::NAN; 2], false, |count| {
        Some(documents::api_response(count, &Options::new()))
    }),
    ("Map outlines, default options", FASTER, [f64::NAN; 2], false, |count| {
        Some(documents::outlines(count, &Options::new()))
    }),
    ("Catalogue of integers, default options", FASTER, [f64::NAN; 2], false, |count| {
        Some(documents::catalogue(count, &Options::new()))
    }),
    ("Records with short lists, default options", FASTER, [f64::NAN; 2], false, |count| {
        Some(documents::short_lists(count, &Options::new()))
    }),
    ("Dependency graph, default options", TABLES, [1.25, 1.1], true, |count| {
        Some(packages::packages(count, &Options::new()))
    }),
    ("Dependency graph, breadth-first", TABLES, [0.85, 1.25], true, |count| {
        Some(packages::packages(count, &Options::new().layout(Layout::BreadthFirst)))
    }),
    ("Dependency graph, `canonical`", TABLES, [4.0, 1.1], true, |count| {
        Some(packages::packages(count, &Options::new().canonical(true)))
    }),
    ("Dependency graph with cycles", TABLES, [f64::NAN; 2], true, |count| Some(packages::with_cycles(count))),
    ("Records with small maps", FASTER, [f64::NAN; 2], true, |count| Some(documents::small_maps(count, &untyped()))),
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
    ("Random graph, breadth-first", TABLES, [1.25, 1.5], true, |count| {
        Some(graphs::random(count, &untyped().layout(Layout::BreadthFirst)))
    }),
    ("Random graph, breadth-first, a list as its root", TABLES, [1.25, 1.3], true, |count| Some(graphs::listed(count))),
    ("Random graph, depth-first", TABLES, [2.5, 2.0], true, |count| Some(graphs::random(count, &untyped()))),
    ("Random graph, default options", TABLES, [f64::NAN; 2], false, |count| {
        Some(graphs::random(count, &Options::new()))
    }),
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

/// Ten times the size may take fifteen times as long. Where it takes longer, the peer's figure follows.
fn growth_cell(ours: f64, theirs: f64) -> String {
    match ours {
        ..=15.0 => format!("{ours:.1}"),
        15.0.. => format!("**{ours:.1}** ({theirs:.1})"),
        _ => String::new(),
    }
}

fn print_instructions(is_chosen: impl Fn(&str, &str) -> bool) {
    println!("| Work | Instructions, in thousands: write, read |\n| --- | --- |");
    let mut counted = Vec::new();
    for (row, &(work, peer, ..)) in ROWS.iter().enumerate() {
        // Our side is the same against each peer, and a peer in another runtime would be started for nothing.
        if is_chosen(work, peer) && !counted.contains(&work) && !peer.ends_with("warm") {
            counted.push(work);
            let counts: Vec<_> = instructions::of_row(row).iter().map(|count| (count / 1000).to_string()).collect();
            println!("| {work} | {} |", counts.join(", "));
        }
    }
}

fn main() {
    if let Some((row, size)) = growth::order() {
        let seconds = ROWS[row].4(size).unwrap().map(|way| format!("{} {}", way.seconds, way.seconds / way.ratio));
        return println!("{}", seconds.join(" "));
    }
    if let Some(row) = instructions::row_to_count() {
        ROWS[row].4(instructions::SIZE);
        return;
    }
    let words: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let is_chosen = |work: &str, peer: &str| words.iter().all(|word| format!("{work} {peer}").contains(word));
    if std::env::args().any(|word| word == "--instructions") {
        return print_instructions(is_chosen);
    }
    let is_quick = std::env::args().any(|word| word == "--quick");
    println!(
        "| Work | Peer | Targets | Write | Read | Write, ×10 | Read, ×10 |\n| --- | --- | --- | --- | --- | --- | --- |"
    );
    for (row, &(work, peer, targets, scales, run)) in ROWS.iter().enumerate() {
        if !is_chosen(work, peer) {
            continue;
        }
        let Some(ratios) = run(100_000) else {
            println!("| {work} | {peer} | | not installed | | | |");
            continue;
        };
        let growth = if scales && !is_quick { growth::of_row(row) } else { vec![f64::NAN; 4] };
        let shown: Vec<_> = targets.iter().filter(|target| !target.is_nan()).map(f64::to_string).collect();
        let [write, read] = [0, 1].map(|way| cell(ratios[way].ratio, targets[way]));
        let [large_write, large_read] = [0, 2].map(|way| growth_cell(growth[way], growth[way + 1]));
        println!("| {work} | {peer} | {} | {write} | {read} | {large_write} | {large_read} |", shown.join(", "));
    }
}
