//! Whatever is written reads back the same, or is refused: options, pointers, variants and trait
//! objects around one another, shared and not, and at the limits.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::{Rc, Weak};
use std::time::UNIX_EPOCH;

use fixtures::random::Random;
use graphjson::{ErrorKind, GraphJson, Options, TypeNames, same_graph};

use crate::contract::Contract;
use crate::support::{cases, layouts, peers};

#[graphjson::polymorphic]
trait Thing {}

#[graphjson::polymorphic(name = "x.Number")]
impl Thing for u32 {}
#[graphjson::polymorphic(name = "x.List")]
impl Thing for Vec<Node> {}
#[graphjson::polymorphic(name = "x.Maybe")]
impl Thing for Option<Box<Node>> {}
#[graphjson::polymorphic(name = "x.Pointer")]
impl Thing for Rc<Node> {}
#[graphjson::polymorphic(name = "x.Map")]
impl Thing for BTreeMap<String, Node> {}
#[graphjson::polymorphic(name = "x.Renamed")]
impl Thing for Flat {}
#[graphjson::polymorphic]
impl Thing for Newtype {}
#[graphjson::polymorphic]
impl Thing for Custom {}
#[graphjson::polymorphic(name = "x.Bare")]
impl Thing for Bare {}
#[graphjson::polymorphic]
impl Thing for Loose {}

/// Only some of its values name it.
#[derive(GraphJson)]
enum Loose {
    Unit,
    #[graphjson(transparent)]
    Number(u32),
    #[graphjson(transparent)]
    Thing(Box<dyn Thing>),
}

#[derive(Clone, GraphJson)]
struct Newtype(Node);

#[derive(Clone, GraphJson)]
#[graphjson(ejson = "Custom")]
struct Custom {
    inner: Node,
}

#[derive(Clone, GraphJson)]
struct Flat {
    #[graphjson(flatten)]
    kind: Node,
    #[graphjson(flatten)]
    rest: BTreeMap<String, Node>,
}

/// No variant has a name of its own.
#[derive(Clone, GraphJson)]
enum Bare {
    Empty,
    #[graphjson(transparent)]
    Number(u32),
    #[graphjson(transparent)]
    Text(Option<Rc<str>>),
    #[graphjson(transparent)]
    List(Rc<Vec<Node>>),
    #[graphjson(transparent)]
    Map(BTreeMap<String, Node>),
    #[graphjson(transparent)]
    Node(Rc<Node>),
    #[graphjson(transparent)]
    Custom(Box<Custom>),
}

#[derive(Clone, GraphJson)]
#[expect(clippy::redundant_allocation, reason = "pointers to pointers are the point")]
enum Node {
    Unit,
    Scalars(std::time::SystemTime, Rc<[u8]>, f64),
    Record { item: Box<Node> },
    Bare(Bare),
    SharedBare(Rc<Bare>),
    Twice(Rc<Rc<Node>>),
    Maybe(Option<Rc<Option<Rc<Option<Node>>>>>),
    Weak(Option<Weak<Option<Rc<Option<Node>>>>>),
    Thing(Rc<dyn Thing>),
    BoxedThing(Rc<RefCell<Box<dyn Thing>>>),
    TwiceThing(Rc<Rc<dyn Thing>>),
    Concrete(Rc<u32>, Rc<Vec<Node>>),
    Flat(Rc<Flat>),
    Newtype(Rc<Newtype>),
}

/// Makes values of the ones that it has made, so that many are shared.
struct Maker {
    random: Random,
    nodes: Vec<Node>,
    pointers: Vec<Rc<Node>>,
    things: Vec<Rc<dyn Thing>>,
    lists: Vec<Rc<Vec<Node>>>,
}

impl Maker {
    /// It has made one node, and `more`.
    fn with(seed: u64, more: u64) -> Self {
        let (nodes, pointers, things, lists) = Default::default();
        let mut maker = Self { random: Random(seed), nodes, pointers, things, lists };
        (0..=more).for_each(|_| maker.add());
        maker
    }

    fn node(&mut self) -> Node {
        self.random.pick(&self.nodes).unwrap_or(Node::Unit)
    }

    fn maybe<T>(&mut self, make: impl FnOnce(&mut Self) -> T) -> Option<T> {
        (self.random.below(3) > 0).then(|| make(self))
    }

    fn pointer(&mut self) -> Rc<Node> {
        let new = Rc::new(self.node());
        self.pointers.push(new);
        self.random.pick(&self.pointers).unwrap()
    }

    fn list(&mut self) -> Rc<Vec<Node>> {
        let new = Rc::new(Vec::from_iter(self.maybe(Self::node)));
        self.lists.push(new);
        self.random.pick(&self.lists).unwrap()
    }

    fn map(&mut self) -> BTreeMap<String, Node> {
        let keys = ["a", "kind", "item", "value", "@type", "@value", "$date", "$type", "$value", "$ref"];
        (0..self.random.below(3)).map(|_| (self.random.pick(&keys).unwrap().to_owned(), self.node())).collect()
    }

    fn bare(&mut self) -> Bare {
        match self.random.below(7) {
            0 => Bare::Empty,
            1 => Bare::Number(7),
            2 => Bare::Text(self.maybe(|maker| maker.random.pick(&["Empty", "Unit", "x"]).unwrap().into())),
            3 => Bare::List(self.list()),
            4 => Bare::Map(self.map()),
            5 => Bare::Node(self.pointer()),
            _ => Bare::Custom(Box::new(Custom { inner: self.node() })),
        }
    }

    fn boxed_thing(&mut self) -> Box<dyn Thing> {
        match self.random.below(12) {
            0 => Box::new(7),
            1 => Box::new(self.list().to_vec()),
            2 => Box::new(self.maybe(|maker| Box::new(maker.node()))),
            3 => Box::new(self.pointer()),
            4 => Box::new(self.map()),
            5 => Box::new(Flat { kind: self.node(), rest: self.map() }),
            6 => Box::new(Newtype(self.node())),
            7 => Box::new(Custom { inner: self.node() }),
            8 => Box::new(Loose::Unit),
            9 => Box::new(Loose::Number(7)),
            10 => Box::new(Loose::Thing(self.boxed_thing())),
            _ => Box::new(self.bare()),
        }
    }

    fn thing(&mut self) -> Rc<dyn Thing> {
        let new = self.boxed_thing().into();
        self.things.push(new);
        self.random.pick(&self.things).unwrap()
    }

    /// Also keeps the pointer as a trait object.
    fn also_thing<T: Thing + 'static>(&mut self, pointer: Rc<T>) -> Rc<T> {
        self.things.push(pointer.clone());
        pointer
    }

    fn add(&mut self) {
        let node = match self.random.below(13) {
            0 => Node::Scalars(UNIX_EPOCH, [1].into(), f64::INFINITY),
            1 => Node::Record { item: Box::new(self.node()) },
            2 => Node::Bare(self.bare()),
            3 => Node::SharedBare({
                let bare = Rc::new(self.bare());
                self.also_thing(bare)
            }),
            4 => Node::Twice(Rc::new(self.pointer())),
            5 | 6 => {
                let outer = self.maybe(|maker| Rc::new(maker.maybe(|maker| Rc::new(maker.maybe(Self::node)))));
                self.nodes.push(Node::Weak(outer.as_ref().map(Rc::downgrade)));
                Node::Maybe(outer)
            }
            7 => Node::Thing(self.thing()),
            8 => Node::BoxedThing(Rc::new(self.boxed_thing().into())),
            9 => Node::TwiceThing(Rc::new(self.thing())),
            10 => Node::Concrete(self.also_thing(Rc::new(7)), {
                let list = self.list();
                self.also_thing(list)
            }),
            11 => Node::Flat({
                let flat = Rc::new(Flat { kind: self.node(), rest: self.map() });
                self.also_thing(flat)
            }),
            _ => Node::Newtype({
                let newtype = Rc::new(Newtype(self.node()));
                self.also_thing(newtype)
            }),
        };
        self.nodes.push(node);
    }
}

/// Returns whether the value was written.
fn reads_back_or_is_refused<T: graphjson::Marshal + graphjson::Unmarshal>(value: &T, options: &Options) -> bool {
    let text = match options.to_string(value) {
        Ok(text) => text,
        Err(error) => {
            use ErrorKind::*;
            assert!(matches!(error.kind(), Inexpressible | Unregistered | DuplicateField | Limit), "{error}");
            return false;
        }
    };
    let copy = options.load::<T>(&text).unwrap_or_else(|error| panic!("{error}\n{text}"));
    // A peer can flatten keys that the native format cannot, and comparing goes by that.
    assert!(same_graph(value, &copy).unwrap_or_else(|_| graphjson::to_string(value).is_err()), "{text}");
    true
}

#[test]
fn compositions_read_back_or_are_refused() {
    let (mut tried, mut written) = (0, 0);
    for seed in 0..4 * cases() {
        let mut maker = Maker::with(seed, seed % 6);
        let (nodes, thing) = (maker.nodes.clone(), maker.thing());
        for options in layouts() {
            let limited = options.clone().max_nesting(maker.random.below(8)).max_pointer_depth(maker.random.below(5));
            for options in
                [options.clone().type_names(TypeNames::WhenNeeded), options.clone().canonical(true), options, limited]
            {
                tried += 3;
                written += usize::from(reads_back_or_is_refused(&nodes, &options))
                    + usize::from(reads_back_or_is_refused(&thing, &options))
                    + usize::from(reads_back_or_is_refused(&maker.bare(), &options));
            }
        }
    }
    assert!(written > tried / 2, "{written} of {tried}");
}

#[test]
fn compositions_read_back_or_are_refused_in_every_dialect() {
    for options in peers() {
        let mut written = 0;
        for seed in 0..4 * cases() {
            let mut maker = Maker::with(seed, seed % 4);
            written += usize::from(reads_back_or_is_refused(&maker.nodes.clone(), &options))
                + usize::from(reads_back_or_is_refused(&maker.thing(), &options))
                + usize::from(reads_back_or_is_refused(&maker.bare(), &options));
        }
        assert!(written as u64 > 4 * cases(), "{written} with {options:?}");
    }
}

#[test]
fn compositions_meet_their_schema() {
    assert_schemas_are_met(&[TypeNames::Always]);
}

#[test]
#[ignore = "takes long, so .ci/run runs it"]
fn compositions_meet_their_schema_with_fewer_names() {
    assert_schemas_are_met(&[TypeNames::WhenNeeded, TypeNames::Never]);
}

fn assert_schemas_are_met(namings: &[TypeNames]) {
    let native = namings.iter().flat_map(|&naming| layouts().map(|options| options.type_names(naming)));
    for options in
        native.chain([Options::new().dialect(graphjson::Dialect::SerdeJson).allow_copies(true).allow_rounding(true)])
    {
        let contracts =
            [Contract::of::<Vec<Node>>, Contract::of::<Rc<dyn Thing>>, Contract::of::<Bare>].map(|of| of(&options));
        for seed in 0..cases() {
            let mut maker = Maker::with(seed, seed % 4);
            let texts =
                [options.to_string(&maker.nodes), options.to_string(&maker.thing()), options.to_string(&maker.bare())];
            contracts
                .iter()
                .zip(texts)
                .for_each(|(contract, text)| text.iter().for_each(|text| contract.assert_accepts(text)));
        }
    }
}

#[test]
fn canonical_text_does_not_depend_on_going_through_a_document() {
    for seed in 0..cases() {
        let mut maker = Maker::with(seed, seed % 4);
        let value = (maker.nodes.clone(), maker.thing(), Rc::new(Rc::new(5)), Rc::new(Some(1)));
        for options in layouts().map(|options| options.canonical(true)) {
            for options in [options.clone().type_names(TypeNames::WhenNeeded), options] {
                let same = |direct: graphjson::Result<String>, document: graphjson::Result<graphjson::Document>| {
                    assert_eq!(direct.ok(), document.and_then(|document| options.to_string(&document)).ok());
                };
                same(options.to_string(&value), options.to_document(&value));
                value.0.iter().for_each(|node| same(options.to_string(node), options.to_document(node)));
            }
        }
    }
}
