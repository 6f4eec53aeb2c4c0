//! The exact text of each layout, and the rule that tells them apart.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use fixtures::random::Random;
use graphjson::{ErrorKind, GraphJson, Layout, Marshal, Options, TypeNames};

use crate::support::{assert_error, each_copy, read, refusal};

#[derive(Debug, GraphJson)]
#[graphjson(package = "")]
struct N {
    to: Vec<Rc<RefCell<N>>>,
}

type Shared = Rc<RefCell<N>>;

fn node(to: &[&Shared]) -> Shared {
    Rc::new(RefCell::new(N { to: to.iter().copied().cloned().collect() }))
}

fn flat(value: &impl Marshal) -> String {
    Options::new().layout(Layout::BreadthFirst).type_names(TypeNames::WhenNeeded).to_string(value).unwrap()
}

#[test]
fn depth_first_ids_count_up_and_go_only_where_needed() {
    let (early, late) = (node(&[]), node(&[]));
    let root = node(&[&early, &late, &node(&[]), &late, &early]);
    let text = r#"{"to":[{"@id":1,"to":[]},{"@id":2,"to":[]},{"to":[]},{"@ref":2},{"@ref":1}]}"#;
    assert_eq!(Options::new().type_names(TypeNames::WhenNeeded).to_string(&root).unwrap(), text);
}

#[test]
fn breadth_first_lists_objects_in_order_of_first_mention() {
    let root = node(&[&node(&[&node(&[])]), &node(&[])]);
    let text =
        r#"[{"@id":1,"to":[{"@ref":2},{"@ref":3}]},{"@id":2,"to":[{"@ref":4}]},{"@id":3,"to":[]},{"@id":4,"to":[]}]"#;
    assert_eq!(flat(&root), text);
    assert_eq!(flat(&*root.borrow()), text);
}

#[test]
fn a_root_array_gives_its_elements_first() {
    let referred = node(&[]);
    assert_eq!(flat(&[node(&[&referred]), referred]), r#"[{"to":[{"@ref":1}]},{"@ref":1},{"@id":1,"to":[]}]"#);
}

#[test]
fn an_element_stays_in_place_whoever_holds_it_outside() {
    let (referred, held) = (node(&[]), node(&[]));
    let root = [node(&[&referred]), held.clone(), referred];
    let text = r#"[{"to":[{"@ref":1}]},{"to":[]},{"@ref":1},{"@id":1,"to":[]}]"#;
    assert_eq!(flat(&root), text);
    drop(held);
    assert_eq!([flat(&root), flat(&&root), flat(&std::sync::Mutex::new(root))], [text; 3]);
}

/// The writer bets on the counts of a bare array, and surveys one behind a pointer.
#[test]
fn a_root_array_is_written_alike_behind_a_pointer() {
    for seed in 0..500 {
        let mut random = Random(seed);
        let nodes: Vec<_> = (0..6).map(|_| node(&[])).collect();
        let mut some = |most| (0..random.below(most)).filter_map(|_| random.pick(&nodes)).collect::<Vec<_>>();
        nodes.iter().for_each(|node| node.borrow_mut().to = some(3));
        let (root, held) = (Rc::new(some(5)), some(2));
        drop(nodes);
        assert_eq!(flat(&*root), flat(&root));
        graphjson::release((root, held));
    }
}

#[test]
fn with_an_empty_table_the_root_stands_alone() {
    let only = node(&[]);
    assert_eq!(
        [flat(&only), flat(&[&only]), flat(&(Rc::<str>::from("a"), [Rc::new(1)]))],
        [r#"{"to":[]}"#, r#"[{"to":[]}]"#, r#"["a",[1]]"#]
    );
    only.borrow_mut().to.push(only.clone());
    assert_eq!(flat(&only), r#"{"@id":1,"to":[{"@ref":1}]}"#);
}

#[test]
fn a_map_or_an_option_can_be_the_root() {
    let map = BTreeMap::from([("a".to_owned(), node(&[]))]);
    assert_eq!(flat(&map), r#"[{"@id":1,"a":{"@ref":2}},{"@id":2,"to":[]}]"#);
    each_copy(&Some(Box::new(map)), |copy| assert_eq!(copy.as_ref().unwrap().len(), 1));
    each_copy(&Rc::new(vec![node(&[&node(&[])])]), |copy| assert_eq!(copy.len(), 1));
}

#[test]
fn an_array_is_a_table_only_in_the_one_shape() {
    let length = |text| read::<Vec<Shared>>(text).len();
    assert_eq!(length(r#"[{"to":[{"@ref":1}]},{"@id":1,"to":[]},{"@id":2,"to":[]}]"#), 1);
    assert_eq!(length(r#"[{"to":[]},{"@id":1,"to":[]}]"#), 2);
    assert_eq!(length(r#"[{"@id":1,"to":[{"@ref":2}]},{"@id":2,"to":[]}]"#), 2);
    assert_eq!(length(r#"[{"to":[{"@ref":1}]},{"@id":1,"to":[]},{"to":[]}]"#), 3);
    assert_eq!(length(r#"[{"@id":2,"to":[]},{"to":[{"@ref":1}]},{"@id":1,"to":[]}]"#), 3);
    assert_eq!(length(r#"[{"to":[],"unknown":{"@ref":1}},{"to":[],"@id":1}]"#), 1);
}

#[test]
fn an_explicit_layout_overrides_the_rule() {
    let length = |layout, text| Options::new().layout(layout).from_str::<Vec<Shared>>(text).unwrap().len();
    assert_eq!(length(Layout::DepthFirst, r#"[{"to":[{"@ref":1}]},{"@id":1,"to":[]}]"#), 2);
    assert_eq!(length(Layout::BreadthFirst, r#"[{"to":[]},{"@id":1,"to":[]}]"#), 1);
    assert!(Options::new().layout(Layout::BreadthFirst).from_str::<N>(r#"[{"@id":1,"to":[]}]"#).is_ok());
}

#[test]
fn any_other_array_is_no_root_for_a_struct() {
    for text in [r#"[{"to":[]}]"#, r#"[{"@id":1,"to":[]}]"#, r#"[{"@id":1,"to":[]},{"@id":2,"to":[]}]"#, "[]"] {
        assert_error(refusal::<Shared>(text), ErrorKind::TypeMismatch, "", "found an array");
    }
}

#[test]
fn what_nothing_reaches_is_skipped_whatever_it_holds() {
    let root: N = read(r#"[{"@id":1,"to":[{"@ref":3}]},{"@id":2,"to":"junk"},{"@id":3,"to":[]}]"#);
    assert_eq!(root.to.len(), 1);
}

#[test]
fn an_object_inside_an_unknown_field_can_be_referred_to() {
    for text in [
        r#"{"old":[{"@id":"7","to":[]}],"to":[{"@ref":7},{"@ref":7.0}]}"#,
        r#"{"to":[{"@ref":-5},{"@ref":"-5"}],"old":{"to":[],"@id":-5}}"#,
    ] {
        let root: N = read(text);
        assert!(Rc::ptr_eq(&root.to[0], &root.to[1]));
    }
}

#[test]
fn a_reference_where_the_type_owns_its_value_gives_a_copy() {
    let copies: (Vec<i32>, Vec<i32>, String, Rc<str>) =
        read(r#"[{"@id":1,"@items":[4]},{"@ref":1},{"@ref":2},{"@id":2,"@value":"a"}]"#);
    assert_eq!(copies, (vec![4], vec![4], "a".to_owned(), "a".into()));
}

#[test]
fn markers_take_a_prefix_and_a_suffix() {
    let shared = Rc::new(BTreeMap::from([("@@id_".to_owned(), node(&[])), ("@id".to_owned(), node(&[]))]));
    let options = Options::new().prefix("@@").suffix("_");
    let text = options.to_string(&[&shared, &shared]).unwrap();
    assert_eq!(
        text,
        r#"[{"@@id_":1,"@@keys_":["@@id_","@id"],"@@items_":[{"@@type_":"N","to":[]},{"@@type_":"N","to":[]}]},{"@@ref_":1}]"#
    );
    for options in [options.clone().layout(Layout::BreadthFirst), options, Options::new().prefix("")] {
        let [first, second]: [Rc<BTreeMap<String, Shared>>; 2] =
            options.from_str(&options.to_string(&[&shared, &shared]).unwrap()).unwrap();
        assert!(Rc::ptr_eq(&first, &second) && first.keys().eq(shared.keys()));
    }
}

#[test]
fn a_field_cannot_be_spelled_like_a_chosen_marker() {
    #[derive(GraphJson)]
    struct Row {
        id: u8,
    }
    let options = Options::new().prefix("");
    assert_error(options.to_string(&Row { id: 1 }).unwrap_err(), ErrorKind::InvalidOptions, "", "\"id\"");
    assert_eq!(options.from_str::<Row>(r#"{"id":1}"#).err().unwrap().kind(), ErrorKind::InvalidOptions);
}

#[test]
fn pretty_output() {
    let only = node(&[]);
    only.borrow_mut().to.extend([only.clone(), node(&[])]);
    let text = "{\n  \"@type\": \"N\",\n  \"@id\": 1,\n  \"to\": [\n    {\"@ref\": 1},\n    {\n      \"@type\": \"N\",\n      \"to\": []\n    }\n  ]\n}";
    assert_eq!(graphjson::to_string_pretty(&only).unwrap(), text);
}

#[test]
fn type_names_follow_the_module_and_the_options() {
    mod r#type {
        #[derive(graphjson::GraphJson)]
        pub struct Order;
    }
    use r#type::Order;
    let named = |options: Options| {
        let text = options.to_string(&Order).unwrap();
        assert!(options.from_str::<Order>(&text).is_ok());
        text
    };
    assert_eq!(named(Options::new()), r#"{"@type":"suite.layouts.type.Order"}"#);
    assert_eq!(named(Options::new().double_colons(true)), r#"{"@type":"suite::layouts::type::Order"}"#);
    assert_eq!(
        named(Options::new().rename("suite", "a").rename("suite.layouts", "b").rename("suite.lay", "c")),
        r#"{"@type":"b.type.Order"}"#
    );
    assert_eq!(named(Options::new().type_names(TypeNames::Never)), "{}");
}

#[test]
fn a_root_list_of_references_does_not_gain_its_table() {
    let shared = [std::rc::Rc::new((1, 2)), std::rc::Rc::new((3, 4))];
    for length in 1..40 {
        let list: Vec<_> = (0..length).map(|position| shared[position % 3 % 2].clone()).collect();
        crate::support::each_copy(&list, |copy| assert!(graphjson::same_graph(copy, &list).unwrap()));
    }
}

#[test]
fn entries_that_are_read_ahead_leave_nothing_unchecked() {
    #[derive(Debug, graphjson::GraphJson)]
    struct Leaf {
        next: Option<Rc<Leaf>>,
        cell: Option<Rc<RefCell<Leaf>>>,
    }
    let table = |[root, first, second]: [&str; 3]| {
        let leaves =
            r#"{"@id":2,"next":{"@ref":4},FIRST},{"@id":3,"next":{"@ref":4}},{"@id":4,"cell":{"@ref":5},SECOND}"#;
        let text =
            format!(r#"[{{"@id":1,"cell":{{"@ref":3}},"next":{{"@ref":2}},{root}}},{leaves},{{"@id":5,"x":0}}]"#);
        graphjson::from_str::<Rc<Leaf>>(&text.replace("FIRST", first).replace("SECOND", second))
    };
    let root = table([r#""x":["{\"@id\":4}"]"#; 3]).unwrap();
    let by_cell = root.cell.as_ref().unwrap().borrow().next.clone().unwrap();
    assert!(Rc::ptr_eq(&by_cell, root.next.as_ref().unwrap().next.as_ref().unwrap()));
    for (fault, kind) in [(r#""x":[1 2]"#, ErrorKind::Syntax), (r#""x":{"@id":4}"#, ErrorKind::DuplicateId)] {
        for place in 0..3 {
            let members = std::array::from_fn(|other| if other == place { fault } else { r#""x":[0]"# });
            assert_eq!(table(members).unwrap_err().kind(), kind);
        }
    }
}

#[test]
fn looking_ahead_for_a_tag_leaves_nothing_unchecked() {
    #[graphjson::polymorphic(tag = "t")]
    trait Tagged {}
    #[derive(GraphJson)]
    struct Dot {}
    #[graphjson::polymorphic]
    impl Tagged for Dot {}
    #[derive(GraphJson)]
    struct Root {
        cell: Rc<RefCell<dyn Tagged>>,
    }
    let text = r#"[{"@id":1,"cell":{"@ref":2},"junk":JUNK},{"@id":2,"t":"Dot"}]"#;
    assert_eq!(Rc::strong_count(&read::<Root>(&text.replace("JUNK", "[]")).cell), 1);
    assert_eq!(refusal::<Root>(&text.replace("JUNK", "[1,,tru}")).kind(), ErrorKind::Syntax);
    assert_eq!(refusal::<Root>(&text.replace("JUNK", r#"{"@id":1}"#)).kind(), ErrorKind::DuplicateId);
}

#[test]
fn a_root_that_is_borrowed_from_inside_the_graph_keeps_its_identity() {
    use std::rc::Weak;

    #[derive(GraphJson)]
    struct Team {
        members: Vec<Handle>,
    }
    #[derive(GraphJson)]
    struct Handle(Rc<Member>);
    #[derive(GraphJson)]
    struct Member {
        team: Weak<Team>,
    }

    let team = Rc::new_cyclic(|team| Team { members: vec![Handle(Rc::new(Member { team: team.clone() }))] });
    let is_in_own_team = |member: &Rc<Member>| Rc::ptr_eq(member, &member.team.upgrade().unwrap().members[0].0);
    for layout in [Layout::DepthFirst, Layout::BreadthFirst] {
        let options = Options::new().layout(layout);
        let pointer = options.load::<Rc<Member>>(&options.to_string(&team.members[0].0).unwrap()).unwrap();
        assert!(is_in_own_team(&pointer));
        let handle = options.load::<Handle>(&options.to_string(&team.members[0]).unwrap()).unwrap();
        assert!(is_in_own_team(&handle.0));
    }
}
