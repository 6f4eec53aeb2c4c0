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

/// Each module of a crate, and the paths that it imports from within that crate.
fn imports(package: &str) -> BTreeMap<String, Vec<String>> {
    let root = in_checkout(&format!("{package}/src"));
    let mut modules = BTreeMap::new();
    for file in sources(&root) {
        let parts: Vec<_> = file.strip_prefix(&root).unwrap().iter().map(|part| part.to_str().unwrap()).collect();
        let module = parts.join("::").trim_end_matches(".rs").trim_end_matches("::mod").to_owned();
        let parent = module.rsplit_once("::").map_or(String::new(), |(parent, _)| format!("{parent}::"));

        let text = std::fs::read_to_string(&file).unwrap();
        let mut paths = Vec::new();
        for statement in text.split("\nuse ").skip(1) {
            let statement: String = statement.split(';').next().unwrap().split_whitespace().collect();
            let path = match statement.split_once("::") {
                Some(("super", rest)) => format!("{parent}{rest}"),
                Some(("crate", rest)) => rest.to_owned(),
                _ => continue,
            };
            match path.split_once('{') {
                Some((prefix, names)) => {
                    paths.extend(
                        names.trim_end_matches('}').split_terminator(',').map(|name| format!("{prefix}{name}")),
                    );
                }
                None => paths.push(path),
            }
        }
        modules.insert(module, paths);
    }
    modules
}

#[test]
fn no_module_imports_from_a_higher_layer() {
    let layer = |path: &str| LAYERS.iter().position(|row| row.contains(&path.split(':').next().unwrap()));
    for (module, paths) in imports("graphjson-runtime").into_iter().filter(|(module, _)| module != "lib") {
        let own = layer(&module).unwrap_or_else(|| panic!("{module} has no layer"));
        let higher = paths.iter().find(|path| layer(path).is_some_and(|other| other < own));
        assert_eq!(higher, None, "in {module}");
    }
}

/// The files of a crate that are on a circle of imports, or that import from one.
fn files_in_circles(package: &str) -> BTreeSet<String> {
    let all = imports(package);
    let is_inside = |path: &str, module: &str| path.starts_with(&format!("{module}::"));
    let file_of = |path: &String| all.keys().filter(|&module| path == module || is_inside(path, module)).max();
    let imported: BTreeMap<_, Vec<_>> =
        all.iter().map(|(module, paths)| (module, paths.iter().filter_map(file_of).collect())).collect();
    // A folder's `mod.rs` stands for all its files, so a file that imports from its own `mod.rs` makes a circle.
    let needs = |module: &String, other: &String| is_inside(other, module) || imported[module].contains(&other);

    let mut left: BTreeSet<_> = all.keys().filter(|module| !module.ends_with("tests")).cloned().collect();
    while let Some(leaf) = left.iter().find(|module| !left.iter().any(|other| needs(module, other))).cloned() {
        left.remove(&leaf);
    }
    left
}

#[test]
fn no_files_import_one_another_in_a_circle() {
    for package in ["graphjson-runtime", "graphjson-derive"] {
        assert_eq!(files_in_circles(package), BTreeSet::new(), "in {package}");
    }
}
