//! Imports run one way.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use crate::support::in_checkout;

/// A module may import from the rows below its own.
const LAYERS: [&[&str]; 10] = [
    &["tools", "private", "manual"],
    &["functions", "options", "embedded"],
    &["features"],
    &["adapt"],
    &["impls", "document"],
    &["marshal", "unmarshal", "schema"],
    &["trace", "pointer"],
    &["wire"],
    &["describe"],
    &["graph", "hash", "json", "depth", "speed", "error"],
];

fn sources(path: &Path) -> Vec<PathBuf> {
    match path.read_dir() {
        Ok(entries) => entries.flat_map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) => vec![path.to_owned()],
    }
}

/// Each module of the runtime, and the paths that it imports from within the crate.
fn imports() -> BTreeMap<String, Vec<String>> {
    let root = in_checkout("graphjson-runtime/src");
    let of_file = |file: PathBuf| {
        let parts: Vec<_> = file.strip_prefix(&root).unwrap().iter().map(|part| part.to_str().unwrap()).collect();
        let module = parts.join("::").trim_end_matches(".rs").trim_end_matches("::mod").to_owned();
        let parent = module.rsplit_once("::").map_or(String::new(), |(parent, _)| format!("{parent}::"));
        let absolute = |line: &str| match line.strip_prefix("use super::") {
            Some(rest) => Some(format!("{parent}{rest}")),
            None => line.strip_prefix("use crate::").map(str::to_owned),
        };
        let paths = std::fs::read_to_string(&file).unwrap().lines().filter_map(absolute).collect();
        (module, paths)
    };
    sources(&root).into_iter().map(of_file).collect()
}

#[test]
fn no_module_imports_from_a_higher_layer() {
    let layer = |path: &str| LAYERS.iter().position(|row| row.contains(&path.split([':', ';']).next().unwrap()));
    for (module, paths) in imports().into_iter().filter(|(module, _)| module != "lib") {
        let own = layer(&module).unwrap_or_else(|| panic!("{module} has no layer"));
        let higher = paths.iter().find(|path| layer(path).is_some_and(|other| other < own));
        assert_eq!(higher, None, "in {module}");
    }
}

#[test]
fn the_reader_and_the_writer_have_no_circle_of_files() {
    let all = imports();
    let file_of = |path: &String| all.keys().filter(|module| path.starts_with(&format!("{module}::"))).max();
    let files: BTreeMap<_, Vec<_>> =
        all.iter().map(|(module, paths)| (module, paths.iter().filter_map(file_of).collect())).collect();
    let mut left: BTreeSet<_> = all.keys().filter(|module| module.contains("marshal")).collect();
    // A folder stands for all its files.
    let needs = |module: &String, other: &String| {
        let is_inside = other.starts_with(&format!("{module}::")) && !other.ends_with("tests");
        is_inside || files[module].contains(&other)
    };
    while let Some(&leaf) = left.iter().find(|module| !left.iter().any(|other| needs(module, other))) {
        left.remove(leaf);
    }
    assert!(left.is_empty(), "{left:?}");
}
