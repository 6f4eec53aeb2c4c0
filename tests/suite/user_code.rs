//! `Drop`, conversions, `with`, `validate` and keys must neither harm unfinished work nor be fooled by it.

use std::cell::{Cell, OnceCell, RefCell};
use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::hash::{Hash, Hasher};
use std::rc::{Rc, Weak};

use graphjson::{ErrorKind, GraphJson, Marshal, Reader, Result, Unmarshal, Writer, deep_clone, release};

use crate::support::{assert_frees_everything, each_copy, on_small_stack, read, refusal};

#[derive(GraphJson)]
struct Element {
    name: String,
    parent: RefCell<Weak<Element>>,
    children: RefCell<Vec<Rc<Element>>>,
}

impl Drop for Element {
    fn drop(&mut self) {
        let mut rest = self.children.take();
        while let Some(element) = rest.pop() {
            rest.extend(element.children.take());
        }
    }
}

impl Element {
    fn new(parent: Option<&Rc<Self>>, name: &str) -> Rc<Self> {
        let weak = parent.map(Rc::downgrade).unwrap_or_default();
        let element = Rc::new(Self { name: name.into(), parent: weak.into(), children: RefCell::default() });
        parent.inspect(|parent| parent.children.borrow_mut().push(element.clone()));
        element
    }

    fn outline(&self) -> String {
        format!("{}[{}]", self.name, self.children.borrow().iter().map(|child| child.outline()).collect::<String>())
    }
}

#[test]
fn a_drop_that_empties_its_children_does_not_empty_what_is_read() {
    let root = Element::new(None, "root");
    let [a, b] = ["a", "b"].map(|name| Element::new(Some(&root), name));
    for first in [&Element::new(Some(&a), "a1"), &Element::new(Some(&b), "b1"), &a] {
        each_copy(&(first.clone(), root.clone()), |copy| assert_eq!(copy.1.outline(), "root[a[a1[]]b[b1[]]]"));
    }
}

/// Stands for another crate's container.
struct Foreign<T>(Vec<T>);

mod foreign {
    use super::*;

    pub fn empty<T>() -> Foreign<T> {
        Foreign(Vec::new())
    }

    pub fn marshal<T: Marshal>(list: &Foreign<T>, writer: &mut Writer<'_>) -> Result<()> {
        list.0.marshal(writer)
    }

    pub fn unmarshal<T: Unmarshal>(reader: &mut Reader<'_>) -> Result<Foreign<T>> {
        Vec::unmarshal(reader).map(Foreign)
    }
}

#[derive(GraphJson)]
struct Link {
    #[graphjson(with = "foreign", placeholder = "foreign::empty")]
    next: Foreign<Rc<RefCell<Link>>>,
}

#[test]
fn release_follows_a_with_field_and_spares_what_is_held() {
    let ring: Rc<RefCell<Link>> = read(r#"{"@id":1,"next":[{"next":[{"@ref":1},{"@ref":1}]}]}"#);
    let (watch, second) = (Rc::downgrade(&ring), ring.borrow().next.0[0].clone());
    release(ring);
    assert_eq!((second.borrow().next.0.len(), watch.upgrade().unwrap().borrow().next.0.len()), (2, 1));
    release(second);
    assert!(watch.upgrade().is_none());
}

#[test]
fn release_frees_a_long_chain_of_with_fields() {
    on_small_stack(|| {
        let link = |next| Rc::new(RefCell::new(Link { next: Foreign(next) }));
        let last = link(Vec::new());
        let watch = Rc::downgrade(&last);
        release((0..100_000).fold(last, |next, _| link(vec![next])));
        assert!(watch.upgrade().is_none());
    });
}

struct Seen(Weak<RefCell<Spy>>);

mod seen {
    use super::*;

    pub fn marshal(seen: &Seen, writer: &mut Writer<'_>) -> Result<()> {
        seen.0.upgrade().marshal(writer)
    }

    pub fn unmarshal(reader: &mut Reader<'_>) -> Result<Seen> {
        Weak::unmarshal(reader).map(Seen)
    }
}

#[derive(GraphJson)]
struct Spy {
    #[graphjson(with = "seen")]
    seen: Seen,
    own: Option<Rc<RefCell<Spy>>>,
}

#[test]
fn release_does_not_count_a_pointer_that_a_module_only_upgrades() {
    let spy = Rc::new_cyclic(|me| RefCell::new(Spy { seen: Seen(me.clone()), own: None }));
    spy.borrow_mut().own = Some(spy.clone());
    release(spy.clone());
    assert!(spy.borrow_mut().own.take().is_some());
}

fn positive(number: i32) -> Result<(), &'static str> {
    if number > 0 { Ok(()) } else { Err("not positive") }
}

#[test]
fn validate_runs_behind_a_with_field_and_around_a_shared_scalar() {
    #[derive(GraphJson)]
    #[graphjson(validate = "Line::check")]
    struct Line {
        quantity: i32,
        order: Weak<RefCell<Order>>,
    }
    impl Line {
        fn check(&self) -> Result<(), &'static str> {
            positive(self.quantity)
        }
    }
    #[derive(GraphJson)]
    struct Order {
        #[graphjson(with = "foreign", placeholder = "foreign::empty")]
        lines: Foreign<Line>,
    }
    let text = r#"{"@id":1,"lines":[{"quantity":-1,"order":{"@ref":1}}]}"#;
    assert_eq!(refusal::<Rc<RefCell<Order>>>(text).kind(), ErrorKind::Validation);

    #[derive(GraphJson)]
    #[graphjson(transparent, validate = "Balance::check")]
    struct Balance(Rc<RefCell<i32>>);
    impl Balance {
        fn check(&self) -> Result<(), &'static str> {
            positive(*self.0.borrow())
        }
    }
    for text in [r#"[{"@id":1,"@value":-5},{"@ref":1}]"#, r#"[{"@ref":1},{"@ref":1},{"@id":1,"@value":-5}]"#] {
        assert_eq!(refusal::<Vec<Balance>>(text).kind(), ErrorKind::Validation);
    }
}

#[test]
fn a_refused_chain_of_once_cells_is_freed_without_recursion() {
    #[derive(GraphJson)]
    #[graphjson(validate = "Chain::check")]
    struct Chain {
        n: i32,
        next: OnceCell<Rc<Chain>>,
    }
    impl Chain {
        fn check(&self) -> Result<(), &'static str> {
            positive(self.n)
        }
    }
    on_small_stack(|| {
        let text = format!(r#"{{"n":-1,"next":{}null{}}}"#, r#"{"n":1,"next":"#.repeat(50_000), "}".repeat(50_000));
        assert_eq!(refusal::<Rc<Chain>>(&text).kind(), ErrorKind::Validation);
    });
}

#[derive(GraphJson)]
struct Person {
    name: String,
    index: Option<Rc<BTreeSet<ByName>>>,
}

#[derive(GraphJson)]
#[graphjson(transparent)]
struct ByName(Weak<RefCell<Person>>);

impl ByName {
    fn name(&self) -> String {
        self.0.upgrade().map(|person| person.borrow().name.clone()).unwrap_or_default()
    }
}

impl Ord for ByName {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        self.name().cmp(&other.name())
    }
}

impl PartialOrd for ByName {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for ByName {
    fn eq(&self, other: &Self) -> bool {
        self.name() == other.name()
    }
}

impl Eq for ByName {}

#[test]
fn an_immutable_set_is_sorted_by_what_its_keys_point_to() {
    let people = ["Cy", "Ann", "Bob"].map(|name| Rc::new(RefCell::new(Person { name: name.into(), index: None })));
    let index = Rc::new(people.iter().map(Rc::downgrade).map(ByName).collect::<BTreeSet<_>>());
    people.iter().for_each(|person| person.borrow_mut().index = Some(index.clone()));
    each_copy(&people, |copy| {
        let index = copy[0].borrow().index.clone().unwrap();
        assert_eq!(index.iter().map(ByName::name).collect::<Vec<_>>(), ["Ann", "Bob", "Cy"]);
        assert!(copy.iter().all(|person| index.contains(&ByName(Rc::downgrade(person)))));
    });
}

#[test]
fn a_set_keeps_its_dead_observers() {
    #[derive(GraphJson)]
    #[graphjson(transparent)]
    struct Observer(Weak<u8>);
    impl Hash for Observer {
        fn hash<H: Hasher>(&self, state: &mut H) {
            self.0.as_ptr().hash(state);
        }
    }
    impl PartialEq for Observer {
        fn eq(&self, other: &Self) -> bool {
            self.0.ptr_eq(&other.0)
        }
    }
    impl Eq for Observer {}
    let observers: HashSet<_> = [1, 2].map(|n| Observer(Rc::downgrade(&Rc::new(n)))).into();
    assert_eq!(deep_clone(&observers).unwrap().len(), 2);
}

#[test]
fn a_cell_without_pointers_in_a_converted_type_does_not_hinder_a_cycle() {
    #[derive(GraphJson)]
    struct Owner {
        pets: RefCell<Vec<Rc<Pet>>>,
    }
    #[derive(Clone, GraphJson)]
    #[graphjson(from = "(Rc<Owner>, u32)", into = "(Rc<Owner>, u32)")]
    struct Pet {
        owner: Rc<Owner>,
        meals: Cell<u32>,
    }
    impl From<(Rc<Owner>, u32)> for Pet {
        fn from((owner, meals): (Rc<Owner>, u32)) -> Self {
            Self { owner, meals: meals.into() }
        }
    }
    impl From<Pet> for (Rc<Owner>, u32) {
        fn from(pet: Pet) -> Self {
            (pet.owner, pet.meals.get())
        }
    }
    let owner = Rc::new(Owner { pets: RefCell::default() });
    let pet = Rc::new(Pet { owner: owner.clone(), meals: 3.into() });
    owner.pets.borrow_mut().push(pet.clone());
    each_copy(&owner, |copy| assert!(Rc::ptr_eq(&copy.pets.borrow()[0].owner, copy)));
    each_copy(&pet, |copy| assert!(Rc::ptr_eq(&copy.owner.pets.borrow()[0], copy) && copy.meals.get() == 3));
}

#[test]
fn a_conversion_outside_any_cell_sees_the_plain_data_of_its_cycle() {
    #[derive(GraphJson)]
    struct Stored {
        name: String,
        next: RefCell<Vec<Rc<Stop>>>,
    }
    #[derive(GraphJson)]
    #[graphjson(from = "Stored")]
    struct Stop {
        name: String,
        sign: String,
        next: RefCell<BTreeMap<String, Rc<Stop>>>,
    }
    impl From<Stored> for Stop {
        fn from(Stored { name, next }: Stored) -> Self {
            let next: BTreeMap<_, _> = next.take().into_iter().map(|stop| (stop.name.clone(), stop)).collect();
            Self { name, sign: next.keys().cloned().collect(), next: next.into() }
        }
    }
    assert_frees_everything(|| {
        let a: Rc<Stop> = read(r#"{"@id":1,"name":"a","next":[{"@id":2,"name":"b","next":[{"@ref":1},{"@ref":2}]}]}"#);
        let b = a.next.borrow()["b"].clone();
        assert_eq!([&a.sign, &b.sign], ["b", "ab"]);
        assert!(Rc::ptr_eq(&b.next.borrow()["a"], &a) && Rc::ptr_eq(&b.next.borrow()["b"], &b));
        release((a, b));
    });
}

#[test]
fn a_hand_written_type_needs_no_relink_inside_a_cell() {
    struct Own<T>(T);
    impl<T> graphjson::Plain for Own<T> {}
    impl<T: Unmarshal> Unmarshal for Own<T> {
        fn unmarshal(reader: &mut Reader<'_>) -> Result<Self> {
            T::unmarshal(reader).map(Self)
        }

        fn placeholder(placeholders: &mut graphjson::Placeholders<'_>) -> Option<Self> {
            T::placeholder(placeholders).map(Self)
        }
    }
    #[derive(graphjson::Unmarshal)]
    struct Club {
        rivals: Own<Vec<Rc<RefCell<Club>>>>,
        by_rank: Own<BTreeMap<u8, Rc<RefCell<Club>>>>,
        #[graphjson(with = "foreign", placeholder = "foreign::empty")]
        own: Foreign<Rc<RefCell<Club>>>,
    }
    let text =
        r#"{"@id":1,"rivals":[{"rivals":[],"by_rank":{},"own":[]}],"by_rank":{"1":{"@ref":1}},"own":[{"@ref":1}]}"#;
    let club: Rc<RefCell<Club>> = read(text);
    let Club { rivals, by_rank, own } = &*club.borrow();
    assert!(Rc::ptr_eq(&by_rank.0[&1], &club) && Rc::ptr_eq(&own.0[0], &club) && !Rc::ptr_eq(&rivals.0[0], &club));
}
