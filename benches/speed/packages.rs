//! A dependency graph: packages in cells, which also share immutable authors and licences.

use std::borrow::Cow;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use fixtures::random::Random;
use graphjson::{GraphJson, Options};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::contest::Ratios;
use crate::graphs::compare;
use crate::records::word;

#[derive(GraphJson)]
#[graphjson(package = "registry")]
struct Index {
    packages: Vec<Rc<RefCell<Package>>>,
}

#[derive(GraphJson)]
#[graphjson(package = "registry")]
struct Package {
    name: String,
    version: String,
    summary: String,
    size: u64,
    features: BTreeMap<String, bool>,
    author: Rc<Author>,
    licence: Rc<str>,
    depends: Vec<Rc<RefCell<Package>>>,
}

#[derive(Clone, GraphJson, Serialize, Deserialize)]
#[graphjson(package = "registry")]
struct Author {
    name: String,
    email: String,
}

/// Most dependencies are on a few popular packages, which stand anywhere in the list. With cycles, each has one more
/// on any package at all, which makes the text nest deep.
fn index(count: usize, has_cycles: bool) -> Index {
    let random = &mut Random(1);
    let licences: Vec<Rc<str>> = (0..40).map(|_| word(random).into()).collect();
    let author =
        |_| Rc::new(Author { name: word(random), email: format!("{}@{}.example", word(random), word(random)) });
    let authors: Vec<_> = (0..count / 20).map(author).collect();
    let package = |_| Package {
        name: format!("{}-{}", word(random), word(random)),
        version: format!("{}.{}.{}", random.below(4), random.below(30), random.below(9)),
        summary: Vec::from_iter((0..6).map(|_| word(random))).join(" "),
        size: random.bits() >> 42,
        features: (0..random.below(3)).map(|_| (word(random), random.below(2) == 0)).collect(),
        author: random.pick(&authors).unwrap(),
        licence: random.pick(&licences).unwrap(),
        depends: Vec::new(),
    };
    let packages: Vec<_> = (0..count).map(package).map(RefCell::new).map(Rc::new).collect();
    let mut by_rank = packages.clone();
    random.shuffle(&mut by_rank);
    for (rank, package) in by_rank.iter().enumerate().skip(1) {
        let mut popular = |_| by_rank[(0..3).fold(rank - 1, |limit, _| random.below(limit + 1))].clone();
        package.borrow_mut().depends = (0..rank % 9).map(&mut popular).collect();
        package.borrow_mut().depends.extend(has_cycles.then(|| random.pick(&packages).unwrap()));
    }
    Index { packages }
}

#[derive(Serialize, Deserialize)]
struct Tables<'a> {
    authors: Vec<Cow<'a, Author>>,
    licences: Vec<Cow<'a, str>>,
    packages: Vec<Row<'a>>,
}

#[derive(Serialize, Deserialize)]
struct Row<'a> {
    name: Cow<'a, str>,
    version: Cow<'a, str>,
    summary: Cow<'a, str>,
    size: u64,
    features: Cow<'a, BTreeMap<String, bool>>,
    author: u32,
    licence: u32,
    depends: Vec<u32>,
}

fn number<'a, T: ToOwned + ?Sized>(
    leaf: &'a T,
    numbers: &mut FxHashMap<usize, u32>,
    table: &mut Vec<Cow<'a, T>>,
) -> u32 {
    *numbers.entry(std::ptr::from_ref(leaf).addr()).or_insert_with(|| {
        table.push(Cow::Borrowed(leaf));
        table.len() as u32 - 1
    })
}

fn to_tables(index: &Index) -> String {
    let numbers: FxHashMap<_, _> = index.packages.iter().map(Rc::as_ptr).zip(0..).collect();
    let packages: Vec<_> = index.packages.iter().map(|package| package.borrow()).collect();
    let (mut authors, mut licences, mut leaves) = (Vec::new(), Vec::new(), FxHashMap::default());
    let rows = packages.iter().map(|package| Row {
        name: Cow::Borrowed(&package.name),
        version: Cow::Borrowed(&package.version),
        summary: Cow::Borrowed(&package.summary),
        size: package.size,
        features: Cow::Borrowed(&package.features),
        author: number(&*package.author, &mut leaves, &mut authors),
        licence: number(&*package.licence, &mut leaves, &mut licences),
        depends: package.depends.iter().map(|other| numbers[&Rc::as_ptr(other)]).collect(),
    });
    let packages = rows.collect();
    serde_json::to_string(&Tables { authors, licences, packages }).unwrap()
}

fn from_tables(text: &str) -> Index {
    let tables: Tables<'_> = serde_json::from_str(text).unwrap();
    let authors: Vec<_> = tables.authors.into_iter().map(|author| Rc::new(author.into_owned())).collect();
    let licences: Vec<Rc<str>> = tables.licences.into_iter().map(Rc::from).collect();
    let unlinked = |row: Row<'_>| {
        let package = Package {
            name: row.name.into_owned(),
            version: row.version.into_owned(),
            summary: row.summary.into_owned(),
            size: row.size,
            features: row.features.into_owned(),
            author: authors[row.author as usize].clone(),
            licence: licences[row.licence as usize].clone(),
            depends: Vec::new(),
        };
        (Rc::new(RefCell::new(package)), row.depends)
    };
    let (packages, depends): (Vec<_>, Vec<_>) = tables.packages.into_iter().map(unlinked).unzip();
    for (package, depends) in packages.iter().zip(depends) {
        package.borrow_mut().depends = depends.into_iter().map(|other| packages[other as usize].clone()).collect();
    }
    Index { packages }
}

/// There are 64 packages for each hundred of `count`.
pub fn packages(count: usize, options: &Options) -> Ratios {
    compare(count, options, index(count / 100 * 64, false), to_tables, from_tables)
}

pub fn with_cycles(count: usize) -> Ratios {
    compare(count, &Options::new(), index(count / 100 * 64, true), to_tables, from_tables)
}
