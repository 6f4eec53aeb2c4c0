//! What is checked for one graph: a deep clone, and then ten round trips with different options.

mod round_trip;
mod schemas;
mod views;

use std::cell::RefCell;
use std::fs::File;

use fixtures::random::Random;
use graphjson::{Dialect, Marshal, Unmarshal};

use self::schemas::Schemas;
use crate::generator::{Generate, Generator};
use crate::model::{ExternalObjects, Mutable};
use crate::options::Choices;
use crate::oracle::{Describe, How, describe};
use crate::report::{Report, first_difference, summarize};
use crate::settings::SETTINGS;

const ROUNDS: u64 = 10;
/// The first rounds use the native format, and the others draw a dialect.
const NATIVE_ROUNDS: u64 = 3;

pub trait Root: Generate + Describe + Marshal + Unmarshal {}

impl<T: Generate + Describe + Marshal + Unmarshal> Root for T {}

/// What all cases share.
pub struct Run {
    pub report: Report,
    schemas: Schemas,
    store: Option<File>,
}

impl Run {
    pub fn new() -> Self {
        let store = SETTINGS.store.as_ref().map(|path| File::create(path).expect("the STORE file can be created"));
        Self { report: Report::default(), schemas: Schemas::default(), store }
    }
}

/// One generated graph.
struct Case<T> {
    root: T,
    root_name: &'static str,
    seed: u64,
    features: Vec<&'static str>,
    objects: ExternalObjects,
    has_fonts: bool,
    /// Whether one of the graph's own objects was made an external.
    has_external_node: bool,
}

pub fn check_graph<T: Root>(root_name: &'static str, seed: u64, generator: &mut Generator, run: &mut Run) {
    let case = Case::<T>::generate(root_name, seed, generator);
    // `deep_clone` takes no externals.
    if case.objects.is_empty() {
        case.check_deep_clone(&mut run.report);
    }
    for round in 0..ROUNDS {
        // Each round has a seed of its own, so that a fault in one round does not change the options of the next.
        generator.random = Random(seed * ROUNDS + round);
        let dialect = if round < NATIVE_ROUNDS { Dialect::Native } else { Choices::draw_dialect(generator) };
        let choices = Choices::draw(generator, dialect);
        round_trip::check(&case, choices, generator, run);
    }
    graphjson::release(case.root);
}

impl<T: Root> Case<T> {
    fn generate(root_name: &'static str, seed: u64, generator: &mut Generator) -> Self {
        let root = generator.graph();

        let mut objects = ExternalObjects::default();
        let has_fonts = generator.has_feature("externals");
        if has_fonts {
            objects.insert_fonts();
        }
        let mut has_external_node = false;
        if generator.chance(12)
            && let Some(node) = generator.existing::<RefCell<Mutable>>()
        {
            objects.insert("node", node);
            has_external_node = true;
        }
        Self { root, root_name, seed, features: generator.features.clone(), objects, has_fonts, has_external_node }
    }

    /// The first line of an example, which tells how to repeat the case.
    fn heading(&self) -> String {
        format!("seed {} [{}]", self.seed, self.features.join(","))
    }

    fn describe_original(&self, how: How) -> String {
        describe(&self.root, &self.objects.names, how)
    }

    /// Checks `deep_clone`, and that `same_graph` agrees with the oracle about the clone.
    fn check_deep_clone(&self, report: &mut Report) {
        report.checks += 1;
        let Ok(clone) = graphjson::deep_clone(&self.root) else { return };

        // Nothing keeps alive the clone of an object that only weak pointers reach.
        let expected = self.describe_original(How { owned_only: true, ..How::default() });
        let actual = describe(&clone, &self.objects.names, How::default());
        let example = || format!("{}\n  {expected}\n  {actual}", self.heading());
        if actual != expected {
            let kind = format!("WRONG deep_clone {}", first_difference(&expected, &actual));
            report.fault(kind, Dialect::Native, example());
        }

        let is_same = self.describe_original(How::default()) == actual;
        let verdict = graphjson::same_graph(&self.root, &clone).map_err(|error| summarize(error.message()));
        if verdict != Ok(is_same) {
            report.fault(format!("same_graph {verdict:?}, oracle {is_same}"), Dialect::Native, example());
        }
        graphjson::release(clone);
    }
}
