//! Seeded random tests. `PROPTEST_CASES` makes them run longer.

use std::fmt::Write;

use std::rc::Rc;

use fixtures::hooked::{self, Room};
use fixtures::mixed::{Link, Sample, describe};
use fixtures::random::Random;
use graphjson::{Document, Marshal, Options, Unmarshal};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::Value;

use crate::support::{assert_frees_everything, cases, json, layouts, spellings};

/// Reads `text`, describes the graph, and frees it.
fn described<T: Unmarshal>(
    options: &Options,
    text: &str,
    describe: impl Fn(&T) -> String,
) -> graphjson::Result<String> {
    let mut loaded = options.load::<Option<T>>(text)?;
    let description = loaded.as_ref().map(describe).unwrap_or_default();
    graphjson::release(loaded.take());
    Ok(description)
}

fn assert_round_trip<T: Marshal + Unmarshal>(root: &T, describe: impl Fn(&T) -> String) {
    let expected = describe(root);
    for options in spellings() {
        let text = options.to_string(root).unwrap();
        for reader in [&options, &Options::new()] {
            assert_eq!(
                described(reader, &text, &describe).unwrap_or_else(|error| panic!("{error}\n{text}")),
                expected,
                "{text}"
            );
        }
    }
}

/// The same JSON with its keys shuffled, white space added, and ids spelled another way.
fn scramble(value: &Value, random: &mut Random, quote_ids: bool, out: &mut String) {
    out.push_str(["", "", " ", "\r\n\t"][random.below(4)]);
    match value {
        Value::Array(items) => {
            out.push('[');
            for (position, item) in items.iter().enumerate() {
                out.push_str(if position > 0 { "," } else { "" });
                scramble(item, random, quote_ids, out);
            }
            out.push(']');
        }
        Value::Object(members) => {
            let mut members: Vec<_> = members.iter().collect();
            random.shuffle(&mut members);
            out.push('{');
            for (position, (key, member)) in members.into_iter().enumerate() {
                let spelled = if random.below(8) == 0 { key.replace('@', r"\u0040") } else { key.clone() };
                write!(out, "{}\"{spelled}\":", if position > 0 { "," } else { "" }).unwrap();
                match key.as_str() {
                    "@id" | "@ref" if quote_ids => write!(out, "\"id-{member}\"").unwrap(),
                    _ => scramble(member, random, quote_ids, out),
                }
            }
            out.push('}');
        }
        scalar => write!(out, "{scalar}").unwrap(),
    }
}

/// The text of `rooms` from each of them as the root, in each layout, as written and shuffled.
fn texts_from_every_root(rooms: &[Rc<Room>], seed: u64) -> Vec<String> {
    let mut texts = Vec::new();
    for (root, options) in rooms.iter().flat_map(|root| layouts().map(|options| (root, options))) {
        let (text, mut shuffled) = (options.to_string(&(root, rooms)).unwrap(), String::new());
        scramble(&json(&text), &mut Random(seed), false, &mut shuffled);
        texts.extend([text, shuffled]);
    }
    texts
}

type Rooted = (Rc<Room>, Vec<Rc<Room>>);

fn mutate(text: &str, random: &mut Random) -> Vec<u8> {
    const PIECES: [&str; 14] = [
        "\"@id\":1,",
        "\"@ref\":2,",
        "{\"@ref\":1}",
        "\"@value\":",
        "\"@items\":[],",
        "\"@keys\":[],",
        "null",
        "[",
        "]",
        "{",
        "}",
        ",",
        "\"",
        "1e9",
    ];
    let mut bytes = text.as_bytes().to_vec();
    for _ in 0..=random.below(3) {
        let at = random.below(bytes.len());
        match random.below(6) {
            0 => bytes[at] = random.bits() as u8,
            1 => drop(bytes.splice(at..at, PIECES[random.below(PIECES.len())].bytes())),
            2 => drop(bytes.drain(at..(at + random.below(20)).min(bytes.len() - 1))),
            // Changing a digit rewires the graph, and mostly leaves the text well formed.
            _ => bytes[at..]
                .iter_mut()
                .filter(|byte| byte.is_ascii_digit())
                .take(1)
                .for_each(|digit| *digit = b'1' + random.below(9) as u8),
        }
    }
    bytes
}

fn any_json() -> impl Strategy<Value = Value> {
    let key = prop_oneof!["\\PC{0,6}", "[@$](id|ref|type|value|items|keys|date|binary)"];
    let scalar = prop_oneof![
        Just(Value::Null),
        any::<bool>().prop_map(Value::from),
        any::<i64>().prop_map(Value::from),
        any::<u64>().prop_map(Value::from),
        any::<f64>().prop_map(Value::from),
        (any::<i32>(), 0..9).prop_map(|(digits, places)| Value::from(f64::from(digits) / 10f64.powi(places))),
        "(?s).{0,40}".prop_map(Value::from),
    ];
    scalar.prop_recursive(4, 40, 6, move |inner| {
        prop_oneof![
            prop::collection::vec(inner.clone(), 0..6).prop_map(Value::from),
            prop::collection::vec((key.clone(), inner), 0..6).prop_map(Value::from_iter),
        ]
    })
}

fn has_markers(text: &str) -> bool {
    text.contains("\"@") || text.contains("\"$")
}

proptest! {
    #![proptest_config(ProptestConfig { cases: cases() as u32,
        max_global_rejects: u32::MAX, rng_seed: RngSeed::Fixed(7), failure_persistence: None, max_shrink_iters: 64, ..ProptestConfig::default() })]

    #[test]
    fn any_graph_reads_back_the_same_from_any_root(seed: u64) {
        let sample = Sample::new(seed);
        assert_round_trip(&sample.root, |root| describe(root));
        assert_round_trip(&sample.root[0], |root| describe(std::slice::from_ref(root)));
        match &sample.root[0] {
            Link::Fixed(node) => assert_round_trip(node, |node| describe(&[Link::Fixed(node.clone())])),
            Link::Locked(node) => assert_round_trip(node, |node| describe(&[Link::Locked(node.clone())])),
            Link::ErasedCell(node) => assert_round_trip(node, |node| describe(&[Link::ErasedCell(node.clone())])),
            Link::Twice(node) => assert_round_trip(node, |node| describe(&[Link::Twice(node.clone())])),
            Link::Slice(links) => assert_round_trip(links, |links| describe(&[Link::Slice(links.clone())])),
            _ => {}
        }
    }

    #[test]
    fn user_code_neither_harms_a_graph_nor_is_fooled(seed: u64) {
        let rooms = hooked::rooms(seed, || 1);
        for (number, text) in texts_from_every_root(&rooms, seed).iter().enumerate() {
            let (root, copy): Rooted = graphjson::from_str(text).unwrap_or_else(|error| panic!("{error}\n{text}"));
            prop_assert!(Rc::ptr_eq(&root, &copy[number / 4]));
            prop_assert_eq!(hooked::describe(&copy), hooked::describe(&rooms), "{}", text);
            graphjson::release((root, copy));
        }
    }

    #[test]
    fn every_validate_runs_wherever_its_value_stands(seed: u64, bad in 0..3) {
        let mut locks = 0..;
        let rooms = hooked::rooms(seed, || if locks.next() == Some(bad) { hooked::BAD_CODE } else { 1 });
        prop_assume!(locks.next() > Some(bad));
        for text in texts_from_every_root(&rooms, seed) {
            let error = graphjson::from_str::<Rooted>(&text).err();
            prop_assert!(error.as_ref().is_some_and(|error| error.message().contains("is bad")), "{:?} {}", error, text);
        }
    }

    #[test]
    fn key_order_and_spelling_do_not_matter(seed: u64, quote_ids: bool) {
        let sample = Sample::new(seed);
        for options in layouts() {
            let mut text = String::new();
            scramble(&json(&options.to_string(&sample.root).unwrap()), &mut Random(seed), quote_ids, &mut text);
            prop_assert_eq!(described(&Options::new(), &text, |root: &Vec<Link>| describe(root)).unwrap(), describe(&sample.root));
        }
    }

    #[test]
    fn a_document_converts_between_layouts_without_loss(seed: u64) {
        let sample = Sample::new(seed);
        for from in layouts() {
            let document: Document = from.from_str(&from.to_string(&sample.root).unwrap()).unwrap();
            for to in layouts() {
                let text = to.to_string(&document).unwrap();
                prop_assert_eq!(described(&to, &text, |root: &Vec<Link>| describe(root)).unwrap(), describe(&sample.root), "{}", text);
            }
        }
    }

    #[test]
    fn equal_graphs_have_equal_canonical_text_and_others_do_not(seed: u64) {
        let [first, twin, other] = [seed, seed, seed.wrapping_add(1)].map(Sample::new);
        prop_assert!(graphjson::same_graph(&first.root, &twin.root).unwrap());
        prop_assert_eq!(graphjson::same_graph(&first.root, &other.root).unwrap(), describe(&first.root) == describe(&other.root));
    }

    #[test]
    fn a_mutated_document_is_read_or_refused_and_leaks_nothing(seed: u64) {
        let (sample, mut random) = (Sample::new(seed), Random(seed));
        for options in layouts() {
            let bytes = mutate(&options.to_string(&sample.root).unwrap(), &mut random);
            assert_frees_everything(|| match graphjson::from_slice::<Vec<Link>>(&bytes) {
                Ok(root) => {
                    describe(&root);
                    graphjson::release(root);
                }
                Err(error) => assert!(error.line() > 0 && error.column() > 0 && !error.message().is_empty(), "{error:?}"),
            });
        }
    }

    #[test]
    fn plain_json_agrees_with_serde_json(value in any_json()) {
        let text = graphjson::to_string(&value).unwrap();
        prop_assert_eq!(&graphjson::from_str::<Value>(&text).unwrap(), &value);
        if !has_markers(&value.to_string()) {
            prop_assert_eq!(&text, &value.to_string());
            let pretty = serde_json::to_string_pretty(&value).unwrap();
            prop_assert_eq!(&graphjson::to_string_pretty(&value).unwrap(), &pretty);
            prop_assert_eq!(graphjson::to_string(&graphjson::from_str::<Document>(&pretty).unwrap()).unwrap(), text);
        }
    }

    #[test]
    fn damaged_json_is_judged_as_serde_json_judges_it(value in any_json(), seed: u64) {
        let bytes = mutate(&format!("[{value}, 10]"), &mut Random(seed));
        let text = String::from_utf8_lossy(&bytes);
        prop_assume!(!has_markers(&text) && !bytes[..bytes.len().min(2)].contains(&0));
        match (graphjson::from_slice::<Value>(&bytes), serde_json::from_slice::<Value>(&bytes)) {
            (Ok(ours), Ok(theirs)) => prop_assert_eq!(ours, theirs),
            // serde_json rounds an integer that it cannot hold.
            (Err(error), Ok(_)) => prop_assert!(error.message().contains("cannot hold"), "{}", error),
            (ours, Err(_)) => prop_assert!(ours.is_err(), "{}", text),
        }
    }

    #[test]
    fn floats_read_back_bit_for_bit(bits: u64, digits in "-?(0|[1-9][0-9]{0,18})\\.[0-9]{1,19}") {
        let (double, single) = (f64::from_bits(bits), f32::from_bits(bits as u32));
        prop_assume!(!double.is_nan() && !single.is_nan());
        let (double_copy, single_copy): (f64, f32) = graphjson::deep_clone(&(double, single)).unwrap();
        prop_assert_eq!((double_copy.to_bits(), single_copy.to_bits()), (double.to_bits(), single.to_bits()));
        prop_assert_eq!(graphjson::from_str::<f64>(&digits).unwrap().to_bits(), digits.parse::<f64>().unwrap().to_bits());
    }
}
