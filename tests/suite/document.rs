use std::collections::BTreeMap;
use std::rc::Rc;

use fixtures::mixed::Sample;
use fixtures::random::Random;
use graphjson::{Dialect, Document, ErrorKind, GraphJson, Layout, Options, Value};

use crate::support::{assert_error, assert_frees_everything, each_copy, layouts, read};

#[test]
fn it_keeps_everything_that_the_text_holds() {
    let text = r#"{"@type":"a.B","@id":1,"z":[1.50,1e400,-0,340282366920938463463374607431768211456],"a":{"@ref":1},"when":{"$date":"1969-12-31T23:59:59.999999999Z"},"data":{"$binary":"AQ=="},"nan":{"$InfNaN":0},"list":{"@id":2,"@items":[{"@ref":2}]},"text":{"@id":3,"@value":"x"},"again":{"@ref":3},"map":{"@keys":[[1],"@id"],"@items":[{"@value":null},{"@type":"a.C","@value":true}]},"custom":{"$type":"m","$value":{"@keys":["@ref"],"@items":[1]}}}"#;
    for options in layouts() {
        let document: Document = options.from_str(&options.to_string(&read::<Document>(text)).unwrap()).unwrap();
        assert_eq!(graphjson::to_string(&document).unwrap(), text);
        let at = |path| document.find(path).unwrap();
        assert_eq!([at("a.a"), at("list[0][0]"), at("again")], [document.root(), at("list"), at("text")]);
        assert_eq!(
            [document.value(at("when")), document.value(at("data"))],
            [&Value::Date(-1), &Value::Bytes(vec![1])]
        );
        assert_eq!((document.type_name(at("")), document.value(at("custom.@ref"))), (Some("a.B"), &1.into()));
    }
    assert_frees_everything(|| drop(read::<Document>(text)));
}

#[test]
fn an_edit_shows_wherever_the_value_is_shared_but_not_in_a_clone() {
    let mut document: Document = read(r#"{"a":{"@id":1,"n":1},"b":{"@ref":1},"c":2}"#);
    let before = document.clone();
    *document.value_mut(document.find("a.n").unwrap()) = "one".into();
    document.set_type_name(document.find("b").unwrap(), Some("t.\"T\""));
    assert!(document.remove(document.root(), "a").is_some());
    assert_eq!(graphjson::to_string(&document).unwrap(), r#"{"b":{"@type":"t.\"T\"","n":"one"},"c":2}"#);
    assert_eq!(before.value(before.find("b.n").unwrap()), &1.into());
}

#[test]
fn it_converts_to_and_from_typed_values() {
    let shared = Rc::new(vec![u128::MAX]);
    let document = Options::new().to_document(&(shared.clone(), shared)).unwrap();
    assert_eq!(document.find("[0]").unwrap(), document.find("[1]").unwrap());
    let [first, second]: [Rc<[u128]>; 2] = Options::new().from_document(&document).unwrap();
    assert!(Rc::ptr_eq(&first, &second) && first[0] == u128::MAX);
    assert_error(
        Options::new().from_document::<[[u8; 1]; 2]>(&document).unwrap_err(),
        ErrorKind::InvalidValue,
        "[0][0]",
        "u8",
    );
}

#[test]
fn its_layout_is_told_from_the_text_unless_it_is_given() {
    let text = r#"[{"@id":1,"next":{"@ref":2}},{"@id":2}]"#;
    assert!(read::<Document>(text).find("next").is_ok());
    assert!(Options::new().layout(Layout::DepthFirst).from_str::<Document>(text).unwrap().find("[1]").is_ok());
}

#[test]
fn any_root_reads_back_from_either_layout() {
    for seed in 0..100 {
        let mut document = Options::new().to_document(&Sample::new(seed).root).unwrap();
        for root in document.nodes().take(12) {
            document.set_root(root);
            let expected = graphjson::to_string(&document).unwrap();
            for options in layouts() {
                let text = options.to_string(&document).unwrap();
                assert_eq!(graphjson::to_string(&read::<Document>(&text)).unwrap(), expected, "{text}");
            }
        }
    }
}

#[test]
fn it_can_be_a_field() {
    #[derive(GraphJson)]
    struct Envelope {
        name: Rc<str>,
        payload: Document,
        rest: Vec<Document>,
    }
    let payload = read(r#"{"@id":1,"inner":{"outer":{"@ref":1}}}"#);
    each_copy(&Envelope { name: "a".into(), payload, rest: vec![Document::new(2), read("[[]]")] }, |copy| {
        assert_eq!(copy.payload.find("inner.outer").unwrap(), copy.payload.root());
        assert_eq!(graphjson::to_string(&copy.rest).unwrap(), "[2,[[]]]");
    });
}

#[test]
fn it_can_be_shared() {
    for text in ["5", "[1]", "{\"a\":1}"] {
        let shared = Rc::new(read::<Document>(text));
        each_copy(&[shared.clone(), shared], |[first, second]| {
            assert!(Rc::ptr_eq(first, second));
            assert_eq!(graphjson::to_string(first).unwrap(), text);
        });
    }
}

#[test]
fn a_path_that_leads_nowhere_says_how_far_it_got() {
    let document: Document = read(r#"{"books":[{"title":"a"}]}"#);
    assert_error(
        document.find("books[0].titel").unwrap_err(),
        ErrorKind::MissingField,
        "books[0]",
        "nearest are \"title\"",
    );
    assert_error(document.find("books[3]").unwrap_err(), ErrorKind::MissingField, "books", "1 items");
    assert_error(document.find("books[x").unwrap_err(), ErrorKind::InvalidOptions, "", "is not a path");
}

#[test]
fn inspection_lists_every_fault() {
    let inspection = Options::new()
        .inspect(
            "[{\"a\":{\"@ref\":1},\"b\":{\"@ref\":9}},\n{\"@id\":1},\n{\"@id\":1},\n{\"@id\":2,\"c\":{\"@ref\":9}}]",
        )
        .unwrap();
    let faults: Vec<_> = inspection.errors.iter().map(|error| (error.kind(), error.line(), error.column())).collect();
    assert_eq!(
        faults,
        [(ErrorKind::DanglingReference, 1, 22), (ErrorKind::DuplicateId, 3, 8), (ErrorKind::DanglingReference, 4, 14)]
    );
    assert_eq!(inspection.unreached, [(3, 1), (4, 1)]);
}

#[derive(GraphJson)]
struct Row {
    payload: Document,
}

fn rows(count: usize, first: &str, others: &str) -> Vec<Row> {
    read(&format!(r#"[{{"payload":{first}}}{}]"#, format!(r#",{{"payload":{others}}}"#).repeat(count - 1)))
}

/// Asserts that four times the rows take no more than six times the bytes.
#[track_caller]
fn assert_linear(rows: impl Fn(usize) -> Vec<Row>, work: impl Fn(&mut [Row])) {
    let [small, large] = [500, 2000].map(|count| {
        let mut rows = rows(count);
        allocation_counter::measure(|| work(&mut rows)).bytes_total
    });
    assert!(large < 6 * small, "{small} bytes, and for four times the rows {large}");
}

#[test]
fn many_fields_are_written_and_edited_in_linear_space() {
    const TEXT: &str = r#"{"b":{"@keys":[[2],[1]],"@items":[1,1]},"a":1}"#;
    let rows = |count| rows(count, TEXT, TEXT);
    assert_linear(rows, |rows| assert_eq!(graphjson::to_string(rows).unwrap().matches(TEXT).count(), rows.len()));
    assert_linear(rows, |rows| {
        for Row { payload } in rows {
            assert_eq!(payload.nodes().count(), 9);
            assert!(Options::new().canonical(true).to_string(payload).unwrap().starts_with(r#"{"a":1"#));
            let falcor = Options::new().dialect(Dialect::Falcor).exclude("b");
            assert_eq!(falcor.to_string(payload).unwrap(), r#"{"root":{"a":1}}"#);
        }
    });
    assert_linear(rows, |rows| {
        for (number, Row { payload }) in rows.iter_mut().enumerate() {
            let number = payload.add(number);
            payload.set(payload.root(), "a", number);
        }
        let copy: Vec<Row> = read(&graphjson::to_string(rows).unwrap());
        for (number, Row { payload }) in copy.iter().enumerate() {
            assert_eq!(payload.value(payload.find("a").unwrap()), &number.into());
        }
    });
}

#[test]
fn many_fields_share_one_large_value_in_linear_space() {
    let large = |count: usize| format!(r#"[{{"@id":1,"@items":[{}{{"@ref":1}}]}}]"#, "7,".repeat(count));
    let written_once = |rows: &mut [Row]| {
        assert_eq!(graphjson::to_string(rows).unwrap().matches("7,").count(), rows.len());
    };
    assert_linear(|count| rows(count, &large(count), r#"[{"@ref":1}]"#), written_once);
    assert_linear(
        |count| std::iter::repeat_n(read(&large(count)), count).map(|payload| Row { payload }).collect(),
        written_once,
    );
}

#[test]
fn an_edit_to_a_field_leaves_the_others_and_their_sharing() {
    // The padding keeps the edit small beside the arena.
    let padding = format!("[{}0]", "0,".repeat(100));
    let text = format!(r#"[{{"@id":1,"inner":{{"n":1}}}},{{"@ref":1}},{{"@ref":1}},{padding}]"#);
    let (mut edited, second, third, _): (Document, Document, Document, Document) = read(&text);
    *edited.value_mut(edited.find("inner.n").unwrap()) = 2.into();
    let mut again = edited.clone();
    *again.value_mut(again.find("inner.n").unwrap()) = 3.into();
    assert_eq!(
        graphjson::to_string(&[&second, &edited, &third, &edited.clone(), &again]).unwrap(),
        r#"[{"@id":1,"inner":{"n":1}},{"@id":2,"inner":{"n":2}},{"@ref":1},{"@ref":2},{"inner":{"n":3}}]"#
    );
}

#[test]
fn a_field_is_written_as_it_would_be_alone() {
    for seed in 0..500 {
        let (mut random, mut document) = (Random(seed), Document::default());
        let lists: Vec<_> = (0..6).map(|_| document.add(Value::Null)).collect();
        for &list in &lists {
            *document.value_mut(list) = Value::List((0..random.below(3)).filter_map(|_| random.pick(&lists)).collect());
        }
        for &root in &lists {
            document.set_root(root);
            let alone = graphjson::to_string(&document).unwrap();
            assert_eq!(graphjson::to_string(&[&document]).unwrap(), format!("[{alone}]"), "{seed}");
        }
    }
}

#[test]
fn a_peers_document_is_the_same_graph_as_its_native_copy() {
    let keys: Vec<_> = (0..8).map(|n| format!(r#"{{"@type":"HashSet","@id":{n},"@items":[{n}]}}"#)).collect();
    let by_set = format!(r#"{{"@type":"HashMap","@keys":[{}],"@items":[0,0,0,0,0,0,0,0]}}"#, keys.join(","));
    for text in
        [r#"{"@type":"LinkedHashMap","b":1,"a":2}"#, r#"{"@type":"TreeMap","@keys":[2,1],"@items":[0,0]}"#, &by_set]
    {
        let document: Document = Options::new().dialect(Dialect::JsonIo).from_str(text).unwrap();
        for options in layouts() {
            let copy: Document = read(&options.to_string(&document).unwrap());
            assert!(graphjson::same_graph(&document, &copy).unwrap(), "{text}");
        }
    }
}

#[test]
fn a_some_around_a_pointer_to_none_passes_through_it() {
    type Nest = Option<Rc<Option<Rc<Option<Option<u8>>>>>>;
    let inner = [None, Some(None), Some(Some(1))].map(|value| Some(Rc::new(value)));
    let nests: Vec<Nest> = inner.into_iter().chain([None]).map(|inner| Some(Rc::new(inner))).chain([None]).collect();
    for (first, second) in nests.iter().flat_map(|first| nests.iter().map(move |second| (first, second))) {
        let value = BTreeMap::from([("a".to_owned(), first.clone()), ("b".to_owned(), second.clone())]);
        for from in layouts() {
            let document: Document = read(&from.to_string(&value).unwrap());
            for to in layouts() {
                let text = to.to_string(&document).unwrap();
                assert_eq!(read::<BTreeMap<String, Nest>>(&text), value, "{text}");
                let text = to.exclude("a").to_string(&value).unwrap();
                assert_eq!(&read::<BTreeMap<String, Nest>>(&text)["b"], second, "{text}");
            }
            let list = vec![(first.clone(),), (second.clone(),)];
            let text = from.to_string(&read::<Document>(&from.to_string(&list).unwrap())).unwrap();
            assert_eq!(read::<Vec<(Nest,)>>(&text), list, "{text}");
        }
    }
}
