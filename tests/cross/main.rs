//! Random graphs over one rich model, written and read back with random options.
//!
//! The rule is that a graph either is refused by the writer or reads back the same. A feature that works alone often
//! breaks next to another, so each case switches on a few features (the fields of [`model::Bag`]) and nests them in
//! one another. The judge is [`oracle`], which compares graphs without the library's help.
//!
//! Run it with `cargo test --test cross -- --nocapture`. These environment variables change the run:
//!
//! | Variable | Meaning |
//! | --- | --- |
//! | `CASES=2000` | how many graphs to try |
//! | `SEED=0` | the seed of the first graph. To repeat a case, give its seed, `CASES=1`, and the rest as before |
//! | `ONLY=tree,enum_*` | draw features from these fields of `Bag` only. A final `*` matches any ending |
//! | `WITHOUT=tree,enum_*` | do not draw these features |
//! | `FUEL=14` | roughly how many objects the largest graph has |
//! | `PAD=0` | add this many bytes to some strings, so that `to_writer` has to flush before the end |
//! | `DEEP=0` | put a chain of this many pointers above each graph |
//! | `SCHEMA=1` | also validate texts against their schema, which is slow to start |
//! | `STOP=60` | stop after this many seconds |
//! | `SHOW=600` | how many characters to print of the smallest example of each fault |
//! | `REFUSALS=1` | list the reasons for which the writer refused graphs |
//! | `TRACE=1` | print each seed before its case, to find one that hangs or aborts |
//! | `STORE=file` | write each text that read back right to this file, as described in [`stored`] |
//! | `OPEN=file` | make `stored_documents_open` read this file in place of those in `tests/golden` |
//!
//! To test a new kind of field, add a line to `Bag`. To test a new option, add a field to [`options::Choices`].

mod checks;
mod generator;
mod model;
mod options;
mod oracle;
mod report;
mod roots;
mod settings;
mod stored;

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::thread;
use std::time::Instant;

use graphjson::Dialect;

use crate::checks::Run;
use crate::generator::Generator;
use crate::report::summarize;
use crate::settings::SETTINGS;
use crate::stored::StoredDocument;

thread_local! {
    /// Whether a panic on this thread will be caught and put in the report.
    static IS_IN_CASE: Cell<bool> = const { Cell::new(false) };
}

#[test]
fn random_graphs_read_back_or_are_refused() {
    silence_panics_of_cases();
    let faults = on_large_stack(run_cases);
    assert_eq!(faults, 0, "the report above has an example of each kind of fault");
}

#[test]
fn stored_documents_open() {
    let failures = on_large_stack(open_stored_documents);
    assert_eq!(failures, 0, "stored documents no longer read back as the graphs that were written");
}

/// Prints the report, and returns the number of faults.
fn run_cases() -> u64 {
    let features: Vec<_> = model::FEATURES.iter().copied().filter(|feature| SETTINGS.allows(feature)).collect();
    assert!(!features.is_empty(), "ONLY and WITHOUT leave no field of Bag");

    let mut run = Run::new();
    let start = Instant::now();
    for seed in SETTINGS.first_seed..SETTINGS.first_seed + SETTINGS.cases {
        if start.elapsed() >= SETTINGS.time_limit {
            break;
        }
        if SETTINGS.trace {
            eprintln!("seed {seed}");
        }
        run_case(seed, &features, &mut run);
    }
    run.report.print();
    run.report.fault_count()
}

/// A panic counts as one more fault, so that it does not hide the faults of later cases.
fn run_case(seed: u64, features: &[&'static str], run: &mut Run) {
    run.report.cases += 1;
    let mut generator = Generator::new(seed, features);
    let root_type = roots::draw(&mut generator);
    let check = || (root_type.check)(root_type.name, seed, &mut generator, run);
    IS_IN_CASE.set(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(check));
    IS_IN_CASE.set(false);

    if let Err(payload) = outcome {
        let message = match payload.downcast_ref::<String>() {
            Some(message) => message.as_str(),
            None => payload.downcast_ref::<&str>().copied().unwrap_or_default(),
        };
        let example = format!("seed {seed} {:?} {message}", generator.features);
        run.report.fault(format!("PANIC {}", summarize(message)), Dialect::Native, example);
    }
}

/// Prints each document that fails, and returns how many did.
fn open_stored_documents() -> usize {
    let mut opened = 0;
    let mut failures = 0;
    for path in stored::files() {
        let lines = std::fs::read_to_string(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()));
        for (index, line) in lines.lines().enumerate() {
            let place = format!("{}:{}", path.display(), index + 1);
            let document: StoredDocument =
                serde_json::from_str(line).unwrap_or_else(|error| panic!("{place}: {error}"));
            opened += 1;
            if let Err(problem) = (roots::named(&document.root).open)(&document) {
                failures += 1;
                println!("{place}: {}", report::shorten(&problem));
            }
        }
    }
    println!("stored={opened} failures={failures}");
    assert!(opened > 0, "no stored document was found");
    failures
}

/// The generator and the oracle recurse, and `DEEP` makes long chains.
fn on_large_stack<T: Send + 'static>(work: fn() -> T) -> T {
    let thread = thread::Builder::new().stack_size(256 << 20).spawn(work).unwrap();
    thread.join().unwrap_or_else(|payload| panic::resume_unwind(payload))
}

/// The report lists these panics already. The hook is global, so it has to let all other panics through.
fn silence_panics_of_cases() {
    let default_hook = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        if !IS_IN_CASE.get() {
            default_hook(info);
        }
    }));
}
