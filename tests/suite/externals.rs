//! What stays outside a document: externals, and what the root does not own.

use std::cell::RefCell;
use std::rc::{Rc, Weak};
use std::sync::Arc;

use graphjson::adapt::External;
use graphjson::{Dialect, Document, ErrorKind, Externals, GraphJson, Options};

use crate::support::*;

struct Font;

type Native = fn(&[u8]) -> usize;

#[graphjson::polymorphic]
trait Paint {}

#[derive(GraphJson)]
struct Colour(u32);

#[graphjson::polymorphic]
impl Paint for Colour {}

#[derive(GraphJson)]
#[graphjson(package = "")]
struct Label {
    #[graphjson(as = "External")]
    font: Rc<Font>,
    #[graphjson(as = "(Weak<External>, Vec<External>, Arc<External>)")]
    more: (Weak<Font>, Vec<Native>, Arc<dyn Fn() -> u8>),
    colours: (Rc<Colour>, Weak<Colour>, Rc<dyn Paint>),
    next: Option<Rc<RefCell<Label>>>,
}

fn label() -> (Rc<RefCell<Label>>, Externals) {
    let (font, colour, length, seven): (_, _, Native, Arc<dyn Fn() -> u8>) =
        (Rc::new(Font), Rc::new(Colour(1)), <[u8]>::len, Arc::new(|| 7));
    let mut externals = Externals::new();
    externals.insert("fonts/\"serif\"", font.clone());
    externals.insert("red", colour.clone());
    externals.insert("length", length);
    externals.insert("seven", seven.clone());
    let label = Rc::new(RefCell::new(Label {
        more: (Rc::downgrade(&font), vec![length], seven),
        font,
        colours: (colour.clone(), Rc::downgrade(&colour), colour),
        next: None,
    }));
    label.borrow_mut().next = Some(label.clone());
    (label, externals)
}

#[test]
fn an_external_is_written_by_name_and_read_as_the_same_object() {
    assert_frees_everything(|| {
        let (original, externals) = label();
        assert_eq!(
            Options::new().with_externals(&externals).to_string(&original).unwrap(),
            concat!(
                r#"{"@type":"Label","@id":1,"font":{"@ref":"fonts/\"serif\""},"#,
                r#""more":[{"@ref":"fonts/\"serif\""},[{"@ref":"length"}],{"@ref":"seven"}],"#,
                r#""colours":[{"@ref":"red"},{"@ref":"red"},{"@ref":"red"}],"next":{"@ref":1}}"#
            )
        );
        for options in spellings().into_iter().chain([Options::new().dialect(Dialect::JsonNet).owned_only(true)]) {
            let options = options.with_externals(&externals);
            let copy: Rc<RefCell<Label>> = options.from_str(&options.to_string(&original).unwrap()).unwrap();
            let (old, new) = (original.borrow(), copy.borrow());
            assert!(Rc::ptr_eq(&old.font, &new.font) && Weak::ptr_eq(&old.more.0, &new.more.0));
            assert!(Rc::ptr_eq(&old.colours.0, &new.colours.0) && std::ptr::addr_eq(&*old.colours.0, &*new.colours.2));
            assert!(Weak::ptr_eq(&old.colours.1, &new.colours.1) && Rc::ptr_eq(new.next.as_ref().unwrap(), &copy));
            assert_eq!((new.more.1[0](&[1, 2]), new.more.2()), (2, 7));
            drop(new);
            graphjson::release(copy);
        }
        graphjson::release(original);
    });
}

#[test]
fn a_document_keeps_the_names() {
    let (label, externals) = label();
    let options = Options::new().with_externals(&externals);
    let text = options.to_string(&label).unwrap();
    let document: Document = options.from_str(&text).unwrap();
    assert_eq!(graphjson::to_string(&document).unwrap(), text);
    let copy: Rc<RefCell<Label>> = options.from_document(&document).unwrap();
    assert!(Rc::ptr_eq(&copy.borrow().font, &label.borrow().font));
    graphjson::release((label, copy));
}

#[test]
fn each_mistake_with_an_external_is_an_error() {
    let (label, mut externals) = label();
    assert_error(graphjson::to_string(&label).unwrap_err(), ErrorKind::Unregistered, "font", "not among the externals");
    assert_error(refusal::<Rc<Colour>>(r#"{"@ref":"red"}"#), ErrorKind::DanglingReference, "", "with_externals");
    let number = Rc::new(1u8);
    externals.insert("1", number.clone());
    let options = Options::new().with_externals(&externals);
    assert_eq!(options.to_string(&number).unwrap_err().kind(), ErrorKind::InvalidOptions);
    assert_error(
        options.from_str::<Rc<u8>>(r#"{"@ref":"red"}"#).unwrap_err(),
        ErrorKind::WrongReferenceType,
        "",
        "Rc<Colour>",
    );
    assert_eq!(options.from_str::<Rc<u8>>(r#"{"@id":"red","@value":1}"#).unwrap_err().kind(), ErrorKind::DuplicateId);
    for dialect in [Dialect::Jackson, Dialect::SerdeJson, Dialect::Falcor] {
        let refusal = Options::new().dialect(dialect).with_externals(&externals).to_string(&label).unwrap_err();
        assert_error(refusal, ErrorKind::Inexpressible, "font", "external");
    }
    graphjson::release(label);
}

#[derive(GraphJson)]
struct Node {
    name: char,
    parent: Weak<RefCell<Node>>,
    later: Weak<RefCell<Node>>,
    children: Vec<Rc<RefCell<Node>>>,
}

fn child(parent: &Rc<RefCell<Node>>, name: char) -> Rc<RefCell<Node>> {
    let child =
        Rc::new(RefCell::new(Node { name, parent: Rc::downgrade(parent), later: Weak::new(), children: vec![] }));
    parent.borrow_mut().children.push(child.clone());
    child
}

#[test]
fn a_subtree_is_written_without_what_it_does_not_own() {
    let root = Rc::new(RefCell::new(Node { name: 'r', parent: Weak::new(), later: Weak::new(), children: vec![] }));
    let [subtree, sibling] = ['a', 's'].map(|name| child(&root, name));
    let [first, second] = ['b', 'c'].map(|name| child(&subtree, name));
    (first.borrow_mut().later, second.borrow_mut().later) = (Rc::downgrade(&second), Rc::downgrade(&sibling));
    // What is left out is not even looked at.
    let _taken = root.borrow_mut();
    for options in spellings().into_iter().chain([Options::new().dialect(Dialect::Falcor)]) {
        let options = options.owned_only(true);
        let copy = options.load::<Rc<RefCell<Node>>>(&options.to_string(&subtree).unwrap()).unwrap();
        let [first, second] = [0, 1].map(|position| copy.borrow().children[position].clone());
        assert!(copy.borrow().parent.upgrade().is_none() && second.borrow().later.upgrade().is_none());
        assert!(Rc::ptr_eq(&first.borrow().parent.upgrade().unwrap(), &copy));
        assert!(Rc::ptr_eq(&first.borrow().later.upgrade().unwrap(), &second));
    }
}
