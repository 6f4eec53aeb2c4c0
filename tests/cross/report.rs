//! Counts what was tried, and groups the faults by kind.
//!
//! One bug fails many cases, so the report prints each kind of fault once, with its smallest example.

use std::collections::{BTreeMap, BTreeSet};

use graphjson::Dialect;

use crate::settings::SETTINGS;

/// What `PAD` and `DEEP` repeat many times in an example.
const FILLER: [&str; 5] = ["__", r#"{"@type":"Chain","next":"#, r#"{"next":"#, r#","end":null}"#, "None "];

#[derive(Default)]
pub struct Report {
    pub cases: u64,
    pub writes: u64,
    pub checks: u64,
    /// Counts by dialect class and message.
    refusals: BTreeMap<(&'static str, String), u64>,
    faults: BTreeMap<String, Faults>,
}

/// All faults of one kind.
#[derive(Default)]
struct Faults {
    count: u64,
    dialects: BTreeSet<String>,
    smallest_example: String,
}

impl Report {
    pub fn refusal(&mut self, dialect_class: &'static str, message: &str) {
        *self.refusals.entry((dialect_class, summarize(message))).or_default() += 1;
    }

    pub fn fault(&mut self, kind: String, dialect: Dialect, example: String) {
        let faults = self.faults.entry(kind).or_default();
        if faults.count == 0 || example.len() < faults.smallest_example.len() {
            faults.smallest_example = example;
        }
        faults.count += 1;
        faults.dialects.insert(format!("{dialect:?}"));
    }

    pub fn fault_count(&self) -> u64 {
        self.faults.values().map(|faults| faults.count).sum()
    }

    pub fn print(&self) {
        for (kind, faults) in &self.faults {
            println!("== {} x {kind} {:?}", faults.count, faults.dialects);
            if SETTINGS.example_length > 0 {
                println!("  {}", shorten(&faults.smallest_example));
            }
        }
        if SETTINGS.list_refusals {
            for ((dialect_class, message), count) in &self.refusals {
                println!("-- {dialect_class} refusal, {count} x {message}");
            }
        }

        // A writer that refused everything would have no faults, so the share of refusals is worth watching.
        let refused: u64 = self.refusals.values().sum();
        let refused_percent = 100.0 * refused as f64 / self.writes.max(1) as f64;
        println!(
            "cases={} writes={} refused={refused} ({refused_percent:.1}%) checks={} faults={} kinds={}",
            self.cases,
            self.writes,
            self.checks,
            self.fault_count(),
            self.faults.len(),
        );
    }
}

/// Cuts an example down to `SHOW` characters.
pub fn shorten(example: &str) -> String {
    let mut example = example.to_owned();
    for filler in FILLER {
        example = example.replace(filler, "");
    }
    example.chars().take(SETTINGS.example_length).collect()
}

/// The start of a message without its numbers and quoted text, so that like messages fall into one group.
pub fn summarize(message: &str) -> String {
    let mut summary = Vec::new();
    let mut is_quoted = false;
    for character in message.chars() {
        if character == '"' {
            is_quoted = !is_quoted;
        }
        if !is_quoted && !character.is_ascii_digit() {
            summary.push(character);
        }
    }
    summary.into_iter().take(70).collect()
}

/// The first word in which two descriptions differ.
pub fn first_difference(expected: &str, actual: &str) -> String {
    let mut word_pairs = expected.split(' ').zip(actual.split(' '));
    let (expected, actual) = word_pairs.find(|(expected, actual)| expected != actual).unwrap_or_default();
    format!("{} -> {}", summarize(expected), summarize(actual))
}
