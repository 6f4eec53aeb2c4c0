//! The tree against Jackson and jsog. Each peer builds the same tree, warms up, and prints its own
//! best times, so starting its runtime is not counted.

use std::process::Command;
use std::rc::Rc;

use fixtures::large::{self, Tree};
use graphjson::Dialect;

use crate::contest::{Outcome, Ratios, best, giving, rounds, timed};
use crate::records::untyped;

fn against(count: usize, dialect: Dialect, mut peer: Command) -> Option<Ratios> {
    let output = peer
        .args([count, rounds(count)].map(|number| number.to_string()))
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .output()
        .ok()?;
    let theirs: Vec<f64> = String::from_utf8(output.stdout)
        .ok()?
        .split_whitespace()
        .map(|seconds| seconds.parse().ok())
        .collect::<Option<_>>()?;
    let [their_write, their_read] = theirs[..] else { return None };
    let (tree, options) = (large::tree(count), untyped().dialect(dialect));
    let text = options.to_string(&tree).unwrap();
    let check = |copy: Rc<Tree>| assert!(options.to_string(&copy).unwrap() == text);
    let [write, read] = best(
        count,
        [giving(&text, || options.to_string(&tree).unwrap()), timed(|| options.from_str(&text).unwrap(), check)],
    );
    Some(
        [(write, their_write), (read, their_read)]
            .map(|(seconds, theirs)| Outcome { ratio: seconds / theirs, seconds }),
    )
}

pub fn jackson(count: usize) -> Option<Ratios> {
    let jars = ["core", "databind", "annotations"].map(|part| format!("/usr/share/java/jackson-{part}.jar")).join(":");
    let mut java = Command::new("java");
    java.args(["-Xms4g", "-cp", &jars, "peers/Tree.java"]);
    against(count, Dialect::Jackson, java)
}

pub fn jsog(count: usize) -> Option<Ratios> {
    let mut node = Command::new("node");
    node.env("NODE_PATH", "../tests/peers/node_modules").args(["--max-old-space-size=8192", "peers/tree.js"]);
    against(count, Dialect::Jsog, node)
}
