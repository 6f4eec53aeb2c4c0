use std::collections::BTreeSet;
use std::rc::Rc;

use fixtures::random::Random;
use graphjson::{Dialect, Document, ErrorKind, Marshal, NodeId, Options, TypeNames, Value};

use super::model::*;
use crate::support::{file, json, layouts, read};

#[test]
#[ignore = "needs ../shared"]
fn the_rules_give_what_flexjson_gave() {
    fn same(name: &str, options: Options, value: &impl Marshal) {
        assert_eq!(
            json(&options.to_string(value).unwrap()),
            json(&file(&format!("../shared/peers/flexjson/{name}.json"))),
            "{name}"
        );
    }
    let deep = || Options::new().dialect(Dialect::Flexjson).allow_copies(true);
    let (shallow, catalog) = (|| deep().shallow(true), Catalog { books: library() });
    same("catalog", deep(), &catalog);
    same("catalog.shallow", shallow(), &catalog);
    same("catalog.include-books", shallow().include("books"), &catalog);
    same("catalog.titles-only", shallow().include("books.title").exclude("*"), &catalog);
    same("catalog.exclude-first", shallow().exclude("*").include("books.title"), &catalog);
    same("catalog.exclude-nested", deep().exclude("books.isbn").exclude("books.author.firstName"), &catalog);
    same("catalog.exclude-wildcard", deep().exclude("*.lastName").exclude("*.class"), &catalog);
    same("catalog.exclude-author-star", deep().exclude("books.author.*"), &catalog);
    same("library.no-class", deep().exclude("*.class"), &library());
    same("shared-list.shallow", shallow(), &shelf(true));
    same("tree.shallow", shallow(), &tree());
    // Flexjson drops a cycle without a word; here it has to be cut by a rule.
    let orphaned = |options: Options| options.include("parent").exclude("*.parent");
    same("tree", orphaned(deep()), &tree());
    same("tree.include-children", orphaned(shallow()).include("children"), &tree());
    same("tree.include-grandchildren", orphaned(shallow()).include("children.children"), &tree());
}

#[test]
fn an_object_stays_defined_when_its_first_place_is_excluded() {
    #[derive(graphjson::GraphJson)]
    #[graphjson(path = "demo.World")]
    struct Rest {
        books: Option<Library>,
        index: Index,
    }
    let dialects = [Dialect::JsonIo, Dialect::Jsog, Dialect::Jackson, Dialect::JsonNet, Dialect::Falcor];
    for options in layouts().into_iter().chain(dialects.map(|dialect| Options::new().dialect(dialect))) {
        let options = options.exclude("books").exclude("index.byNumber.-1");
        let Rest { books, index } = options.from_str(&options.to_string(&world(Keeps::Objects)).unwrap()).unwrap();
        assert!(books.is_none() && index.by_number.keys().eq(&[9, 10]));
        assert_eq!([&index.by_name["vance"].last_name, &index.by_number[&9].last_name], ["Vance", "Comer"]);
    }
}

#[test]
fn a_member_of_a_shared_object_stays_if_any_path_keeps_it() {
    let author = Rc::new(Author { first_name: "A".into(), last_name: "B".into() });
    let value = std::collections::BTreeMap::from([("brief", author.clone()), ("full", author)]);
    let options = Options::new().type_names(TypeNames::Never).exclude("brief.firstName").exclude("*.lastName");
    assert_eq!(options.to_string(&value).unwrap(), r#"{"brief":{"@id":1,"firstName":"A"},"full":{"@ref":1}}"#);
    assert_eq!(options.exclude("full").to_string(&value).unwrap(), r#"{"brief":{}}"#);
}

#[test]
fn a_wildcard_matches_at_every_depth() {
    let options = Options::new().type_names(TypeNames::Never).shallow(true).include("*.children").exclude("*");
    assert_eq!(options.to_string(&tree()).unwrap(), r#"{"children":[{"children":[{"children":[]}]},{"children":[]}]}"#);
}

#[test]
fn an_exclude_is_not_cancelled_by_another() {
    let post: Document = read(r#"{"user":{"name":"Ann","secrets":{"key":"K","password":"P"},"tags":[{"a":1,"b":2}]}}"#);
    for [first, second] in [["*.secrets", "user.secrets.key"], ["user.secrets.key", "*.secrets"]] {
        let options = Options::new().shallow(true).exclude("user.tags.a").exclude(first).exclude(second);
        assert_eq!(options.to_string(&post).unwrap(), r#"{"user":{"name":"Ann"}}"#);
    }
}

const KEYS: [&str; 3] = ["a", "b", "c"];

/// Whether each rule includes, and its segments.
type Rules = Vec<(bool, Vec<&'static str>)>;

fn random_rule(random: &mut Random) -> Vec<&'static str> {
    (0..=random.below(4)).map(|_| ["a", "b", "c", "*"][random.below(4)]).collect()
}

fn random_rules(random: &mut Random) -> Rules {
    (0..random.below(6)).map(|_| (random.below(2) == 0, random_rule(random))).collect()
}

/// Objects whose members are other objects, bare or in lists.
fn random_graph(random: &mut Random, has_cycles: bool) -> Document {
    let mut document = Document::default();
    let objects: Vec<_> = (0..7).map(|_| document.add(Value::Object(Vec::new()))).collect();
    for (position, &object) in objects.iter().enumerate() {
        for key in KEYS {
            let target = random.pick(&objects[if has_cycles { 0 } else { position + 1 }..]);
            let member = match (target, random.below(5)) {
                (None, _) | (_, 0) => document.add(1),
                (Some(target), 1) => document.add(Value::List(vec![target])),
                (Some(target), _) => target,
            };
            document.set(object, key, member);
        }
    }
    document.set_root(objects[0]);
    document
}

fn shown(document: &Document, rules: &Rules, shallow: bool) -> BTreeSet<(NodeId, &'static str)> {
    let options = rules.iter().fold(Options::new().shallow(shallow), |options, (includes, segments)| {
        if *includes { options.include(&segments.join(".")) } else { options.exclude(&segments.join(".")) }
    });
    let view = options.to_document(document).unwrap();
    let members = view.nodes().flat_map(|node| KEYS.map(|key| (node, key)));
    members.filter(|&(node, key)| view.get(node, key).is_some()).collect()
}

#[test]
fn adding_an_exclude_never_reveals_anything() {
    let mut narrowed = 0;
    for seed in 0..2000 {
        let random = &mut Random(seed);
        let (document, mut rules, shallow) = (random_graph(random, true), random_rules(random), random.below(2) == 0);
        let before = shown(&document, &rules, shallow);
        rules.insert(random.below(rules.len() + 1), (false, random_rule(random)));
        let after = shown(&document, &rules, shallow);
        assert!(after.is_subset(&before), "{seed}: {rules:?}");
        narrowed += usize::from(after != before);
    }
    assert!(narrowed > 200, "only {narrowed} excludes took anything away");
}

fn matches(segments: &[&str], path: &[&str]) -> bool {
    match segments {
        [] => path.is_empty(),
        ["*"] => !path.is_empty(),
        ["*", rest @ ..] => (0..=path.len()).any(|taken| matches(rest, &path[taken..])),
        [key, rest @ ..] => path.first() == Some(key) && matches(rest, &path[1..]),
    }
}

#[test]
fn a_view_is_what_trying_every_path_gives() {
    for seed in 0..2000 {
        let random = &mut Random(seed);
        let (document, rules, shallow) = (random_graph(random, false), random_rules(random), random.below(2) == 0);
        let (mut expected, mut waiting) = (BTreeSet::new(), vec![(document.root(), Vec::new())]);
        while let Some((node, path)) = waiting.pop() {
            for (key, member) in KEYS.into_iter().filter_map(|key| Some((key, document.get(node, key)?))) {
                let path = [&path[..], &[key]].concat();
                let item = if let Value::List(items) = document.value(member) { Some(items[0]) } else { None };
                let rule =
                    rules.iter().find(|(includes, rule)| matches(rule, &path) || *includes && rule.starts_with(&path));
                if rule.map_or(!shallow || item.is_none(), |(includes, _)| *includes) {
                    expected.insert((node, key));
                    waiting.push((item.unwrap_or(member), path));
                }
            }
        }
        assert_eq!(shown(&document, &rules, shallow), expected, "{seed}: {rules:?}");
    }
}

#[test]
fn many_wildcard_rules_on_a_cycle_cost_little() {
    for count in [12, 48] {
        let links: String = (0..count).map(|key| format!(r#","k{key}":{{"@ref":1}}"#)).collect();
        let text = format!(r#"{{"@id":1,"password":1{links}}}"#);
        let document: Document = read(&text);
        let with_each = |rule: fn(Options, usize) -> Options| (0..count).fold(Options::new().shallow(true), rule);
        for options in [
            with_each(|options, key| options.exclude(&format!("*.k{key}.*.password"))),
            with_each(|options, key| options.exclude(&format!("*.k{key}.*.secret{key}"))),
            with_each(|options, key| options.include(&format!("*.k{key}.*.list{key}"))),
        ] {
            let cost = allocation_counter::measure(|| assert_eq!(options.to_string(&document).unwrap(), text));
            assert!(cost.bytes_max < 1500 * count.pow(2) as u64, "{count} rules: {cost:?}");
        }
    }
}

#[test]
fn a_view_is_exact_or_refused_where_paths_multiply() {
    // Each step is by one of two keys, so there are 2⁴⁰ paths to the end, with different keys each.
    let mut document: Document = read(r#"{"name":"Ann","password":"P"}"#);
    for step in 0..40 {
        let keys = [2 * step, 2 * step + 1].map(|key| (format!("k{key}").into(), document.root()));
        let fork = document.add(Value::Object(keys.into()));
        document.set_root(fork);
    }
    let alike = (0..80).fold(Options::new(), |options, key| options.exclude(&format!("*.k{key}.*.password")));
    let text = alike.to_string(&document).unwrap();
    assert!(text.contains("Ann") && !text.contains("password"), "{text}");

    let unlike = (0..80).fold(Options::new(), |options, key| options.exclude(&format!("*.k{key}.*.secret{key}")));
    let cost = allocation_counter::measure(|| {
        assert_eq!(unlike.to_string(&document).unwrap_err().kind(), ErrorKind::Limit);
    });
    assert!(cost.bytes_max < 64 << 20, "{cost:?}");
}

#[test]
fn rules_applied_while_writing_give_what_they_give_on_the_whole_graph() {
    const KEYS: [&str; 7] = ["walls", "doors", "index", "name", "wings", "room", "*"];
    for seed in 0..crate::support::cases() * 2 {
        let (random, rooms) = (&mut Random(seed), fixtures::hooked::rooms(seed, || 1));
        let rules = (0..=random.below(3)).fold(layouts()[seed as usize % 2].clone(), |options, _| {
            let path: Vec<_> = (0..=random.below(3)).map(|_| KEYS[random.below(KEYS.len())]).collect();
            if random.below(3) == 0 { options.include(&path.join(".")) } else { options.exclude(&path.join(".")) }
        });
        let whole = layouts()[seed as usize % 2].to_string(&rules.to_document(&rooms).unwrap()).unwrap();
        assert_eq!(rules.to_string(&rooms).unwrap(), whole, "{seed}");
    }
}
