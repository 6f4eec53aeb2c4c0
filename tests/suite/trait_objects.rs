use std::cell::RefCell;
use std::rc::{Rc, Weak};
use std::sync::{Arc, Mutex, RwLock};

use fixtures::plugins::{BuiltIn, Plugin};
use graphjson::{ErrorKind, GraphJson, Options};

use crate::support::{assert_error, each_copy, read, refusal};

#[graphjson::polymorphic]
trait Shape {
    fn size(&self) -> i32;
    fn grow(&mut self) {}
    fn parts(&self) -> Vec<Rc<dyn Shape>> {
        Vec::new()
    }
}

#[derive(GraphJson)]
#[graphjson(package = "draw", alias = "old.Disc")]
struct Circle {
    radius: i32,
}

#[graphjson::polymorphic]
impl Shape for Circle {
    fn size(&self) -> i32 {
        self.radius
    }

    fn grow(&mut self) {
        self.radius += 1;
    }
}

#[derive(GraphJson)]
#[graphjson(package = "draw")]
struct Group {
    owner: Weak<dyn Shape>,
    parts: RefCell<Vec<Rc<dyn Shape>>>,
}

#[graphjson::polymorphic]
impl Shape for Group {
    fn size(&self) -> i32 {
        self.owner.upgrade().map_or(0, |owner| owner.parts().len() as i32)
    }

    fn parts(&self) -> Vec<Rc<dyn Shape>> {
        self.parts.borrow().clone()
    }
}

#[derive(GraphJson)]
#[graphjson(package = "draw")]
enum Mark {
    Dot,
    Line(i32),
}

#[graphjson::polymorphic]
impl Shape for Mark {
    fn size(&self) -> i32 {
        if let Self::Line(length) = self { *length } else { 0 }
    }
}

#[derive(GraphJson)]
struct Scaled<T> {
    factor: T,
}

#[graphjson::polymorphic]
impl<T: Copy + Into<i32>> Shape for Scaled<T> {
    fn size(&self) -> i32 {
        self.factor.into()
    }
}

graphjson::register!(dyn Shape, Scaled<u8>, "draw.Small");
graphjson::register!(dyn Shape, Scaled<i32>, "draw.Large");

#[graphjson::polymorphic(name = "draw.Length")]
impl Shape for i32 {
    fn size(&self) -> i32 {
        *self
    }
}

#[test]
fn every_kind_of_implementor_names_itself() {
    let shapes: Vec<Box<dyn Shape>> = vec![
        Box::new(Circle { radius: 1 }),
        Box::new(Mark::Dot),
        Box::new(Mark::Line(2)),
        Box::new(Scaled { factor: 3u8 }),
        Box::new(Scaled { factor: 4 }),
        Box::new(5),
    ];
    assert_eq!(
        graphjson::to_string(&shapes).unwrap(),
        r#"[{"@type":"draw.Circle","radius":1},{"@type":"draw.Mark.Dot"},{"@type":"draw.Mark.Line","@value":2},{"@type":"draw.Small","factor":3},{"@type":"draw.Large","factor":4},{"@type":"draw.Length","@value":5}]"#
    );
    each_copy(&shapes, |copy| {
        assert_eq!(copy.iter().map(|shape| shape.size()).collect::<Vec<_>>(), [1, 0, 2, 3, 4, 5])
    });
}

#[test]
fn a_concrete_pointer_and_a_trait_object_stay_one_in_either_order() {
    fn check<C: Shape + graphjson::Marshal + graphjson::Unmarshal>(concrete: C) {
        let concrete = Rc::new(concrete);
        let erased: Rc<dyn Shape> = concrete.clone();
        let same = |concrete: &Rc<C>, erased: &Rc<dyn Shape>| {
            assert!(std::ptr::addr_eq(Rc::as_ptr(concrete), Rc::as_ptr(erased)))
        };
        each_copy(&(concrete.clone(), erased.clone()), |(concrete, erased)| same(concrete, erased));
        each_copy(&(erased, concrete), |(erased, concrete)| same(concrete, erased));
    }
    check(Circle { radius: 1 });
    check(Mark::Dot);
    check(Mark::Line(1));
    check(Scaled { factor: 1u8 });
    check(7);
}

#[test]
fn cells_and_bounds() {
    let circle = || Circle { radius: 1 };
    let (cell, mutex, lock) =
        (Rc::new(RefCell::new(circle())), Arc::new(Mutex::new(circle())), Arc::new(RwLock::new(circle())));
    let parked = Arc::new(parking_lot::Mutex::new(circle()));
    type Erased = (
        Rc<RefCell<dyn Shape>>,
        Arc<Mutex<dyn Shape + Send>>,
        Arc<RwLock<dyn Shape + Send + Sync>>,
        Arc<parking_lot::Mutex<dyn Shape + Send>>,
    );
    let erased: Erased = (cell.clone(), mutex.clone(), lock.clone(), parked.clone());
    let plain: (Arc<dyn Shape + Send + Sync>, Box<dyn Shape + Sync>) = (Arc::new(circle()), Box::new(circle()));
    each_copy(&(erased, (cell, mutex, lock, parked), plain), |(erased, concrete, plain)| {
        erased.0.borrow_mut().grow();
        erased.1.lock().unwrap().grow();
        erased.2.write().unwrap().grow();
        erased.3.lock().grow();
        let radii = [
            concrete.0.borrow().radius,
            concrete.1.lock().unwrap().radius,
            concrete.2.read().unwrap().radius,
            concrete.3.lock().radius,
        ];
        assert_eq!((radii, plain.0.size(), plain.1.size()), ([2; 4], 1, 1));
    });
}

#[test]
fn a_type_that_is_not_send_is_unknown_where_send_is_needed() {
    let error = refusal::<Box<dyn Shape + Send>>(r#"{"@type":"draw.Group","parts":[]}"#);
    assert_error(error, ErrorKind::UnknownType, "", "draw.Circle");
}

#[test]
fn cycles_through_trait_objects() {
    let outer = Rc::new(Group { owner: Weak::<Group>::new(), parts: RefCell::default() });
    let inner = Rc::new(Group { owner: Rc::downgrade(&outer) as _, parts: RefCell::new(vec![outer.clone()]) });
    outer.parts.borrow_mut().push(inner.clone());
    each_copy::<Rc<dyn Shape>>(&(inner as _), |inner| {
        assert!(Rc::ptr_eq(&inner.parts()[0].parts()[0], inner));
        assert_eq!((inner.size(), inner.parts()[0].size()), (1, 0));
    });
}

#[test]
fn forward_references_aliases_and_late_types() {
    let [[first], [second]]: [[Rc<dyn Shape>; 1]; 2] =
        read(r#"[[{"@ref":"a"}],[{"radius":3,"@id":"a","@type":"old::Disc"}]]"#);
    assert!(Rc::ptr_eq(&first, &second) && first.size() == 3);
}

#[derive(GraphJson)]
struct Extra(String);

#[graphjson::polymorphic]
impl Plugin for Extra {
    fn describe(&self) -> String {
        self.0.clone()
    }
}

#[test]
fn a_trait_of_another_crate() {
    let plugins: [Box<dyn Plugin>; 2] = [Box::new(BuiltIn), Box::new(Extra("ours".into()))];
    each_copy(&plugins, |copy| assert_eq!([copy[0].describe(), copy[1].describe()], ["built in", "ours"]));
}

#[test]
fn explicit_registration_belongs_to_its_options() {
    let shape: Rc<dyn Shape> = Rc::new(Scaled { factor: 6i16 });
    assert_error(graphjson::to_string(&[&shape]).unwrap_err(), ErrorKind::Unregistered, "[0]", "Scaled<i16>");
    for options in [
        Options::new().register_as::<dyn Shape, Scaled<i16>>("draw.Medium"),
        Options::new().register::<dyn Shape, Scaled<i16>>(),
    ] {
        let text = options.to_string(&shape).unwrap();
        assert_eq!(options.from_str::<Rc<dyn Shape>>(&text).unwrap().size(), 6);
        assert_eq!(refusal::<Rc<dyn Shape>>(&text).kind(), ErrorKind::UnknownType);
    }
}

#[graphjson::polymorphic]
trait Convert<T> {
    fn convert(&self) -> T;
}

#[graphjson::polymorphic]
impl Convert<String> for Circle {
    fn convert(&self) -> String {
        self.radius.to_string()
    }
}

#[test]
fn a_generic_trait() {
    each_copy::<Box<dyn Convert<String>>>(&(Box::new(Circle { radius: 8 }) as _), |copy| {
        assert_eq!(copy.convert(), "8")
    });
}

#[graphjson::polymorphic]
trait Disputed {}

#[derive(GraphJson)]
#[graphjson(path = "draw.Circle")]
struct Impostor;

#[graphjson::polymorphic]
impl Disputed for Circle {}

#[graphjson::polymorphic]
impl Disputed for Impostor {}

#[test]
fn two_types_with_one_path_are_both_named() {
    let errors = [
        graphjson::to_string::<dyn Disputed>(&Impostor).unwrap_err(),
        refusal::<Rc<dyn Disputed>>(r#"{"@type":"draw.Circle"}"#),
    ];
    for error in errors {
        assert!(error.message().contains("trait_objects::Circle"));
        assert_error(error, ErrorKind::TypeConflict, "", "trait_objects::Impostor");
    }
}
