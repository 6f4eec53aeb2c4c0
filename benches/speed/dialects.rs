//! Each dialect, and a view, against the native format on the same graph.

use fixtures::large::{self, Graph};
use graphjson::{Dialect, Options};

use crate::contest::{NOT_RUN, Outcome, Ratios, giving, ratio, timed};
use crate::records::untyped;

fn writing(count: usize, graph: &Graph, options: &Options) -> (Outcome, [String; 2]) {
    let native = untyped();
    let texts = [options, &native].map(|options| options.to_string(graph).unwrap());
    let writers = [
        giving(&texts[0], || options.to_string(graph).unwrap()),
        giving(&texts[1], || native.to_string(graph).unwrap()),
    ];
    (ratio(count, writers), texts)
}

pub fn dialect(count: usize, dialect: Dialect) -> Option<Ratios> {
    let holds_only_trees = matches!(dialect, Dialect::Ejson | Dialect::Flexjson);
    let graph = if holds_only_trees { large::unshared(count) } else { large::dependencies(count) };
    let options = untyped().dialect(dialect);
    // It takes seconds, so it gets as few rounds as a larger graph.
    let count = if dialect == Dialect::Falcor { usize::MAX } else { count };
    let (writing, [theirs, ours]) = writing(count, &graph, &options);
    let check = |copy: Graph| {
        assert!(untyped().to_string(&copy).unwrap() == ours);
        graphjson::release(copy);
    };
    let readers =
        [timed(|| options.from_str(&theirs).unwrap(), check), timed(|| graphjson::from_str(&ours).unwrap(), check)];
    let reading = ratio(count, readers);
    graphjson::release(graph);
    Some([writing, reading])
}

pub fn view(count: usize) -> Option<Ratios> {
    let graph = large::dependencies(count);
    let (writing, _) = writing(count, &graph, &untyped().exclude("*.weight").exclude("*.password"));
    graphjson::release(graph);
    Some([writing, NOT_RUN])
}
