//! Models as peers have them: natural keys, scoped ids, back references, unnamed base classes, wrappers.

use std::cell::RefCell;
use std::rc::{Rc, Weak};

use fixtures::random::Random;
use graphjson::{Dialect, Document, ErrorKind, GraphJson, Layout, Options, TypeNames, same_graph};

use super::model::{Library, check_books};
use crate::support::{assert_error, cases, each_copy, layouts, peers, read};

fn plain(dialect: Dialect) -> Options {
    Options::new().dialect(dialect).type_names(TypeNames::WhenNeeded)
}

#[derive(GraphJson)]
struct Team {
    #[graphjson(id)]
    id: u32,
    name: String,
}

#[derive(GraphJson)]
struct Player {
    #[graphjson(id)]
    id: u32,
    team: Rc<Team>,
    mentor: Option<Rc<RefCell<Player>>>,
}

type Players = Vec<Rc<RefCell<Player>>>;

fn player(id: u32, team: &Rc<Team>) -> Rc<RefCell<Player>> {
    Rc::new(RefCell::new(Player { id, team: team.clone(), mentor: None }))
}

#[test]
fn jackson_refers_by_the_id_field_within_its_type() {
    let team = Rc::new(Team { id: 1, name: "Reds".into() });
    let players = vec![player(1, &team), player(2, &team)];
    players.iter().for_each(|each| each.borrow_mut().mentor = Some(players[0].clone()));
    let text = plain(Dialect::Jackson).to_string(&players).unwrap();
    assert_eq!(text, r#"[{"id":1,"team":{"id":1,"name":"Reds"},"mentor":1},{"id":2,"team":1,"mentor":1}]"#);
    let forward = r#"[{"mentor":1,"team":1,"id":1},{"team":{"name":"Reds","id":1},"mentor":1,"id":2}]"#;
    for text in [&text, forward] {
        let copy: Players = plain(Dialect::Jackson).from_str(text).unwrap();
        assert!(same_graph(&copy, &players).unwrap() && Rc::ptr_eq(&copy[0].borrow().team, &copy[1].borrow().team));
    }
    assert!(plain(Dialect::Native).to_string(&players).unwrap().starts_with(r#"[{"@id":1,"id":1,"#));
}

#[test]
fn a_key_that_does_not_name_one_object_is_an_error() {
    let (jackson, team) = (plain(Dialect::Jackson), Rc::new(Team { id: 1, name: "Reds".into() }));
    assert_error(
        jackson.to_string(&[player(7, &team), player(7, &team)]).unwrap_err(),
        ErrorKind::DuplicateId,
        "[1]",
        "\"7\"",
    );
    let kind = |text| jackson.from_str::<Players>(text).err().unwrap().kind();
    assert_eq!(kind(r#"[{"id":7,"team":{"id":1,"name":"a"}},{"id":7,"team":1}]"#), ErrorKind::DuplicateId);
    assert_eq!(kind(r#"[{"id":7,"team":7}]"#), ErrorKind::DanglingReference);
    let flat = jackson.layout(Layout::BreadthFirst);
    assert_eq!(flat.to_string(&player(1, &team)).unwrap_err().kind(), ErrorKind::Inexpressible);
}

#[test]
fn jackson_s_scopes_and_type_wrappers_are_read() {
    let book = |kind: &str, id: u8, title: &str, author: &str| {
        (format!("Library.Book.{kind}"), format!(r#""@id":{id},"title":"{title}","isbn":"","author":{author}"#))
    };
    let author = |id: u8, name: &str| format!(r#""@id":{id},"firstName":"","lastName":"{name}""#);
    let spellings: [fn(&str, &str) -> String; 3] = [
        |name, members| format!(r#"{{"@type":"{name}",{members}}}"#),
        |name, members| format!(r#"{{"{name}":{{{members}}}}}"#),
        |name, members| format!(r#"["{name}", {{{members}}}]"#),
    ];
    for (spell, first_author) in spellings.into_iter().flat_map(|spell| [(spell, 1), (spell, 4)]) {
        let books = [
            book(
                "Travelogue",
                1,
                "The Eyes of the Overworld",
                &spell("Library.Author", &author(first_author, "Vance")),
            ),
            book("Comedy", 2, "Confederacy of Dunces", &spell("Library.Author", &author(first_author + 1, "Toole"))),
            book("Philosophy", 3, "The Languages of Pao", &first_author.to_string()),
        ];
        let text = format!("[{}]", books.map(|(name, members)| spell(&name, &members)).join(","));
        let library: Library =
            plain(Dialect::Jackson).from_str(&text).unwrap_or_else(|error| panic!("{error}\n{text}"));
        assert!(check_books(library.iter().map(|book| &**book), true), "{text}");
    }
}

#[derive(GraphJson)]
struct Folder {
    #[graphjson(parent)]
    up: Weak<Folder>,
    files: Vec<File>,
    folders: Vec<Rc<Folder>>,
}

#[derive(GraphJson)]
struct File {
    #[graphjson(parent)]
    folder: Weak<Folder>,
}

fn folder(up: &Weak<Folder>, depth: usize) -> Rc<Folder> {
    Rc::new_cyclic(|me| Folder {
        up: up.clone(),
        files: vec![File { folder: me.clone() }],
        folders: (0..depth.min(1)).map(|_| folder(me, depth - 1)).collect(),
    })
}

#[test]
fn a_tree_with_parents_needs_no_ids() {
    let (root, text) = (folder(&Weak::new(), 1), r#"{"files":[{}],"folders":[{"files":[{}],"folders":[]}]}"#);
    for dialect in [Dialect::Native, Dialect::Ejson, Dialect::SystemTextJson] {
        assert_eq!(plain(dialect).to_string(&root).unwrap(), text);
    }
    let copy: Rc<Folder> = read(text);
    let inner = &copy.folders[0];
    assert!(copy.up.upgrade().is_none() && Rc::ptr_eq(&inner.up.upgrade().unwrap(), &copy));
    assert!(Rc::ptr_eq(&inner.files[0].folder.upgrade().unwrap(), inner));
    let deep = folder(&Weak::new(), 200);
    each_copy(&(deep.folders[0].clone(), deep.clone()), |copy| {
        assert!(Rc::ptr_eq(&copy.0, &copy.1.folders[0]) && same_graph(&copy.1, &deep).unwrap())
    });
    // Moved to a table without its types, a folder has lost what told its parent.
    let flat = layouts()[1].to_string(&read::<Document>(text)).unwrap();
    assert_eq!(graphjson::from_str::<Rc<Folder>>(&flat).err().unwrap().kind(), ErrorKind::MissingField);
}

#[graphjson::polymorphic]
trait Part {}

#[derive(GraphJson)]
struct Panel {
    #[graphjson(parent)]
    owner: RefCell<Option<Rc<dyn Part>>>,
    #[graphjson(parent)]
    panel: RefCell<Weak<Panel>>,
    parts: RefCell<Vec<Rc<dyn Part>>>,
}

#[derive(GraphJson)]
struct Label {
    #[graphjson(parent)]
    panel: Option<Rc<Panel>>,
}

#[graphjson::polymorphic(default)]
impl Part for Panel {}
#[graphjson::polymorphic]
impl Part for Label {}

#[test]
fn any_parent_reads_back_whether_the_nesting_implies_it_or_not() {
    for seed in 0..cases() {
        let random = &mut Random(seed);
        let empty = || Rc::new(Panel { owner: None.into(), panel: Weak::new().into(), parts: Vec::new().into() });
        let panels: Vec<_> = (0..=random.below(5)).map(|_| empty()).collect();
        for panel in &panels {
            let home = random.pick(&panels).unwrap();
            let mut likely_home =
                || [Some(home.clone()), Some(home.clone()), random.pick(&panels), None][random.below(4)].clone();
            panel.owner.replace(likely_home().map(|home| home as _));
            panel.panel.replace(likely_home().as_ref().map(Rc::downgrade).unwrap_or_default());
            home.parts.borrow_mut().extend([panel.clone() as Rc<dyn Part>, Rc::new(Label { panel: likely_home() })]);
        }
        for options in peers().into_iter().chain(layouts()).chain([plain(Dialect::Native)]) {
            let Ok(text) = options.to_string(&panels) else { continue };
            let copy: Vec<Rc<Panel>> = options.from_str(&text).unwrap_or_else(|error| panic!("{error}\n{text}"));
            assert!(same_graph(&copy, &panels).unwrap(), "{seed} {text}");
        }
    }
}

#[test]
fn an_object_without_a_type_is_the_default() {
    #[derive(Debug, PartialEq, GraphJson)]
    #[graphjson(package = "")]
    enum Pet {
        #[graphjson(default)]
        Base {
            name: String,
        },
        Dog {
            name: String,
        },
    }
    let pets = [Pet::Base { name: "a".into() }, Pet::Dog { name: "b".into() }];
    let text = r#"[{"name":"a"},{"$type":"Pet.Dog","name":"b"}]"#;
    assert_eq!(plain(Dialect::SystemTextJson).to_string(&pets).unwrap(), text);
    assert_eq!(plain(Dialect::JsonNet).from_str::<[Pet; 2]>(text).unwrap(), pets);
    let part: Box<dyn Part> = read(r#"{"parts":[]}"#);
    assert_eq!(plain(Dialect::Native).to_string(&part).unwrap(), r#"{"parts":[]}"#);
}

#[test]
fn a_type_key_that_is_a_word_is_data_where_no_type_is_chosen() {
    #[derive(Debug, PartialEq, GraphJson)]
    enum Pet {
        #[graphjson(path = "dog")]
        Dog { age: u8 },
    }
    #[derive(Debug, PartialEq, GraphJson)]
    struct Account {
        r#type: String,
    }
    let (value, text) =
        ((Pet::Dog { age: 1 }, Account { r#type: "savings".into() }), r#"[{"type":"dog","age":1},{"type":"savings"}]"#);
    for options in [Dialect::Native, Dialect::Jackson].map(|dialect| Options::new().dialect(dialect).type_key("type")) {
        assert_eq!(options.to_string(&value).unwrap(), text);
        assert_eq!(options.from_str::<(Pet, Account)>(text).unwrap(), value);
    }
}

#[test]
fn ids_can_have_another_key_and_be_uuids() {
    let library = super::model::library();
    for options in peers().into_iter().chain(layouts()).map(|options| options.id_key("uid").uuid_ids(true)) {
        let Ok(text) = options.to_string(&library) else { continue };
        assert!(
            text.contains(r#""uid":"67726170-686a-8000-8000-000000000001""#) || text.contains("objectsById"),
            "{text}"
        );
        assert!(check_books(options.from_str::<Library>(&text).unwrap().iter().map(|book| &**book), true));
    }
}

#[test]
fn a_breadth_first_list_of_bare_ids_does_not_gain_its_table() {
    let (jackson, library) = (Options::new().dialect(Dialect::Jackson), super::model::library());
    let text = jackson.clone().layout(Layout::BreadthFirst).to_string(&library).unwrap();
    assert!(check_books(jackson.from_str::<Library>(&text).unwrap().iter().map(|book| &**book), true), "{text}");
}

#[test]
fn every_root_reads_back_breadth_first_whether_that_is_told_or_not() {
    fn check<T: graphjson::Marshal + graphjson::Unmarshal>(root: T) {
        for untold in [Dialect::Jackson, Dialect::JsonIo].map(plain) {
            let told = untold.clone().layout(Layout::BreadthFirst);
            let Ok(text) = told.to_string(&root) else { continue };
            for copy in [told.from_str(&text), untold.from_str(&text)] {
                assert!(same_graph(&copy.unwrap_or_else(|error| panic!("{error}\n{text}")), &root).unwrap(), "{text}");
            }
        }
    }
    #[derive(GraphJson)]
    enum Holder {
        Empty,
        Full { inner: Rc<Holder> },
    }
    let (full, list) = (|| Rc::new(Holder::Full { inner: Rc::new(Holder::Empty) }), Rc::new(vec![1]));
    check(vec![None, Some(full())]);
    check((1, full(), vec![full()]));
    check(Holder::Full { inner: full() });
    check((0, list.clone(), [list.clone()]));
    check(([list.clone()], list));
}

#[test]
fn a_reference_may_come_before_a_wrapper_or_a_child() {
    #[derive(Debug, PartialEq, GraphJson)]
    #[graphjson(package = "")]
    enum Shape {
        #[graphjson(default)]
        Base {},
        Circle {
            r: u8,
        },
    }
    for text in [r#"[1,{"Shape.Circle":{"@id":1,"r":2}}]"#, r#"[1,[ "Shape.Circle" , {"@id":1,"r":2}]]"#] {
        let [first, second]: [Rc<Shape>; 2] = plain(Dialect::Jackson).from_str(text).unwrap();
        assert!(Rc::ptr_eq(&first, &second) && *first == Shape::Circle { r: 2 });
    }
    let (first, root): (Rc<Folder>, Rc<Folder>) =
        read(r#"[{"@ref":1},{"files":[],"folders":[{"@id":1,"files":[],"folders":[]}]}]"#);
    assert!(Rc::ptr_eq(&first.up.upgrade().unwrap(), &root));
}

#[test]
fn what_would_be_taken_for_an_id_or_a_type_is_refused() {
    #[graphjson::polymorphic]
    trait Entity {}
    #[graphjson::polymorphic]
    impl Entity for Team {}
    #[graphjson::polymorphic]
    impl Entity for Label {}
    let mixed: [Rc<dyn Entity>; 2] = [Rc::new(Label { panel: None }), Rc::new(Team { id: 1, name: String::new() })];
    // The label gets no id that is also the team's key.
    let text = plain(Dialect::Jackson).to_string(&[&mixed, &mixed]).unwrap();
    let [first, second]: [[Rc<dyn Entity>; 2]; 2] = plain(Dialect::Jackson).from_str(&text).unwrap();
    assert!(Rc::ptr_eq(&first[0], &second[0]) && Rc::ptr_eq(&first[1], &second[1]));

    let word = std::collections::BTreeMap::from([("type", "x")]);
    for refusal in [
        plain(Dialect::Jackson).to_string(&[read::<Document>(r#"[{"@id":1},{"@ref":1}]"#)]),
        plain(Dialect::SystemTextJson).type_key("type").to_string(&word),
        plain(Dialect::SystemTextJson).id_key("type").to_string(&word),
        plain(Dialect::Falcor).type_key("type").to_string(&word),
    ] {
        assert_eq!(refusal.unwrap_err().kind(), ErrorKind::Inexpressible);
    }
}
