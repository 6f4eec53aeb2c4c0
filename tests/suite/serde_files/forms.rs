//! The tagged forms in the native dialect, with identity.

use std::cell::RefCell;
use std::rc::{Rc, Weak};

use graphjson::{Dialect, Document, ErrorKind, GraphJson, Options, TypeNames};

use crate::support::*;

macro_rules! form {
    ($module:ident, ($($attribute:tt)*), $text:literal) => {
        mod $module {
            use super::*;

            #[derive(GraphJson)]
            #[graphjson($($attribute)*)]
            enum Node {
                Leaf,
                Link(Rc<Node>),
                Branch { up: Weak<Node>, all: RefCell<Vec<Rc<Node>>> },
            }

            #[test]
            fn identity_and_cycles_are_intact() {
                let leaf = Rc::new(Node::Leaf);
                let root = Rc::new_cyclic(|up| Node::Branch { up: up.clone(), all: RefCell::new(vec![leaf.clone(), leaf]) });
                let Node::Branch { all, .. } = &*root else { unreachable!() };
                all.borrow_mut().push(Rc::new(Node::Link(root.clone())));
                assert_eq!(graphjson::to_string(&root).unwrap(), $text);
                assert_frees_everything(|| {
                    each_copy(&root, |copy| {
                        let Node::Branch { up, all } = &**copy else { panic!("another variant") };
                        let all = all.borrow();
                        assert!(Rc::ptr_eq(&up.upgrade().unwrap(), copy) && Rc::ptr_eq(&all[0], &all[1]));
                        assert!(matches!((&*all[0], &*all[2]), (Node::Leaf, Node::Link(to)) if Rc::ptr_eq(to, copy)));
                    });
                });
                // With sorted keys, the tag or the content comes before the id.
                let sorted = json($text).to_string();
                let copy: Rc<Node> = read(&sorted);
                assert!(graphjson::same_graph(&root, &copy).unwrap());
                graphjson::release((root, copy));
            }
        }
    };
}

form!(
    external,
    (externally_tagged),
    r#"{"@id":1,"Branch":{"up":{"@ref":1},"all":[{"@id":2,"@value":"Leaf"},{"@ref":2},{"Link":{"@ref":1}}]}}"#
);
form!(
    internal,
    (tag = "$k"),
    r#"{"@id":1,"$k":"Branch","up":{"@ref":1},"all":[{"@id":2,"$k":"Leaf"},{"@ref":2},{"$k":"Link","@content":{"@ref":1}}]}"#
);
form!(
    adjacent,
    (tag = "t", content = "$c"),
    r#"{"@id":1,"t":"Branch","$c":{"up":{"@ref":1},"all":[{"@id":2,"t":"Leaf"},{"@ref":2},{"t":"Link","$c":{"@ref":1}}]}}"#
);

#[derive(Debug, PartialEq, GraphJson)]
#[graphjson(package = "", tag = "type")]
enum Event {
    Click { x: u8 },
    Count(u8),
    Shared(Rc<Size>),
}

#[derive(Debug, PartialEq, GraphJson)]
#[graphjson(package = "", deny_unknown_fields)]
struct Size {
    width: u8,
}

#[test]
fn serdes_text_opens_without_options_and_in_every_dialect() {
    assert_eq!(read::<Event>(r#"{"width":2,"type":"Shared"}"#), Event::Shared(Rc::new(Size { width: 2 })));
    written_as(Event::Count(1), r#"{"type":"Count","@content":1}"#);
    let events = [Event::Click { x: 1 }, Event::Shared(Rc::new(Size { width: 2 }))];
    for options in peers() {
        assert_eq!(options.from_str::<[Event; 2]>(&options.to_string(&events).unwrap()).unwrap(), events);
    }
    assert_eq!(read::<[Event; 2]>(r#"[{"@id":1,"type":"Click","x":1},{"@ref":1}]"#)[1], events[0]);
}

#[test]
fn a_faulty_tag_is_an_error_with_its_place() {
    #[derive(Debug, GraphJson)]
    #[graphjson(externally_tagged)]
    enum Move {
        Stop,
        Go(u8),
    }
    assert_error(refusal::<Vec<Event>>(r#"[{"x":1}]"#), ErrorKind::MissingType, "[0]", r#"under "type""#);
    assert_error(refusal::<Event>(r#"{"type":"Clack"}"#), ErrorKind::UnknownType, "type", r#""Click""#);
    assert_error(refusal::<Move>(r#"{"Go":1,"Stop":null}"#), ErrorKind::DuplicateField, "Stop", "would be lost");
    assert_eq!(refusal::<Move>(r#""Go""#).kind(), ErrorKind::MissingField);
    assert_eq!(refusal::<Move>(r#"{"Stop":1}"#).kind(), ErrorKind::TypeMismatch);
}

#[test]
fn a_variant_can_be_skipped_or_go_through_a_module() {
    mod doubled {
        use graphjson::{Marshal, Reader, Result, Unmarshal, Writer};

        pub fn marshal(number: &u8, writer: &mut Writer<'_>) -> Result<()> {
            (number * 2).marshal(writer)
        }

        pub fn unmarshal(reader: &mut Reader<'_>) -> Result<u8> {
            u8::unmarshal(reader).map(|number| number / 2)
        }
    }
    #[derive(Debug, PartialEq, GraphJson)]
    #[graphjson(package = "")]
    enum Job {
        #[graphjson(skip)]
        Running(std::thread::ThreadId),
        #[graphjson(with = "doubled")]
        Done(u8),
    }
    written_as(Job::Done(2), r#"{"@type":"Job.Done","@value":4}"#);
    let running = graphjson::to_string(&[Job::Running(std::thread::current().id())]);
    assert_error(running.unwrap_err(), ErrorKind::Inexpressible, "[0]", "`Job::Running` is marked `skip`");
    assert_eq!(refusal::<Job>(r#"{"@type":"Job.Running","@value":1}"#).kind(), ErrorKind::UnknownType);
}

#[test]
fn an_unknown_type_is_kept_and_written_back_as_it_came() {
    #[derive(GraphJson)]
    #[graphjson(package = "")]
    enum Shape<T> {
        Dot,
        Line {
            length: u8,
        },
        #[graphjson(other)]
        Unknown(T),
    }
    let text = r#"["Dot","Blob",{"@type":"Shape.Line","length":1},{"@type":"Shape.Arc","at":{"$date":5},"end":{"@type":"P","x":1}},{"@type":"Shape.Id","@value":7}]"#;
    assert_eq!(graphjson::to_string(&read::<Vec<Shape<Document>>>(text)).unwrap(), text);
    assert_eq!(graphjson::to_string(&read::<Vec<Shape<serde_json::Value>>>(text)).unwrap(), text);

    let (dotnet, text) = (
        Options::new().dialect(Dialect::JsonNet).type_names(TypeNames::WhenNeeded),
        r#"{"$id":"1","$type":"Arc","x":1}"#,
    );
    assert_eq!(dotnet.to_string(&dotnet.from_str::<Shape<serde_json::Value>>(text).unwrap()).unwrap(), text);

    let known = graphjson::to_string(&Shape::Unknown(json(r#""Dot""#)));
    assert_error(known.unwrap_err(), ErrorKind::Inexpressible, "", "read back as `Dot`");
}
