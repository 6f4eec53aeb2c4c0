use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap};
use std::marker::PhantomData;
use std::rc::{Rc, Weak};

use graphjson::ErrorKind::*;
use graphjson::{GraphJson, Marshal, Options, TypeNames, Unmarshal};

use crate::support::{assert_error, each_copy, read, refusal, written_as};

/// Declares types that can be compared, in the package `t`.
macro_rules! types {
    ($($item:item)*) => {$(
        #[derive(Clone, Debug, PartialEq, GraphJson)]
        #[graphjson(package = "t")]
        $item
    )*};
}

#[test]
fn every_kind_of_struct_and_variant() {
    types! {
        struct Unit;
        struct Newtype(Option<u8>);
        struct Pair(u8, #[graphjson(skip)] u8, bool);
        enum Choice { Unit, Newtype(u8), Pair(u8, u8), Record { a: u8 }, Empty {} }
        enum Never {}
    }
    written_as(Unit, r#"{"@type":"t.Unit"}"#);
    written_as([Some(Newtype(None)), None], r#"[{"@type":"t.Newtype","@value":null},null]"#);
    written_as(Pair(1, 0, true), r#"{"@type":"t.Pair","@value":[1,true]}"#);
    written_as(
        [Choice::Unit, Choice::Newtype(1), Choice::Pair(1, 2), Choice::Record { a: 1 }, Choice::Empty {}],
        r#"["Unit",{"@type":"t.Choice.Newtype","@value":1},{"@type":"t.Choice.Pair","@value":[1,2]},{"@type":"t.Choice.Record","a":1},{"@type":"t.Choice.Empty"}]"#,
    );
    written_as(None::<Never>, "null");
    assert_eq!(
        Options::new().type_names(TypeNames::WhenNeeded).to_string(&(Newtype(Some(1)), Pair(1, 0, true))).unwrap(),
        "[1,[1,true]]"
    );
    assert_eq!(read::<Choice>(r#"{"@value":[1,2],"@type":"t.Choice.Pair"}"#), Choice::Pair(1, 2));
}

#[test]
fn names() {
    types! {
        #[graphjson(rename = "Renamed", rename_all = "SCREAMING_SNAKE_CASE")]
        enum Names {
            TwoWords,
            #[graphjson(rename = "own name")]
            Own,
            #[graphjson(path = "else.Where", rename_all = "kebab-case")]
            Moved { r#two_words: u8, #[graphjson(rename = "a \"quoted\" key that is long\n")] odd: u8 },
        }
    }
    written_as(
        [Names::TwoWords, Names::Own, Names::Moved { two_words: 1, odd: 2 }],
        r#"["TWO_WORDS","own name",{"@type":"else.Where","two-words":1,"a \"quoted\" key that is long\n":2}]"#,
    );
}

#[test]
fn rename_all_agrees_with_serde() {
    macro_rules! check {
        ($($case:literal)*) => {$({
            #[derive(Default, GraphJson, serde::Serialize)]
            #[graphjson(rename_all = $case)]
            #[serde(rename_all = $case)]
            struct Fields { one: u8, two_words: u8, v2_beta_3: u8, _hidden: u8 }
            #[derive(GraphJson, serde::Serialize)]
            #[graphjson(rename_all = $case)]
            #[serde(rename_all = $case)]
            enum Variants { One, TwoWords, HTTPError2 }
            let value = (Fields::default(), [Variants::One, Variants::TwoWords, Variants::HTTPError2]);
            assert_eq!(Options::new().type_names(TypeNames::Never).to_string(&value).unwrap(), serde_json::to_string(&value).unwrap());
        })*};
    }
    check!("lowercase" "UPPERCASE" "PascalCase" "camelCase" "snake_case" "SCREAMING_SNAKE_CASE" "kebab-case" "SCREAMING-KEBAB-CASE");
}

#[test]
fn transparent() {
    types! {
        #[derive(Eq, PartialOrd, Ord)]
        #[graphjson(transparent)]
        struct Id { number: u32, #[graphjson(skip)] cached: u8 }
        struct Circle { radius: u8 }
        enum Any {
            Nothing,
            #[graphjson(transparent)] Circle(Rc<Circle>),
            #[graphjson(transparent)] Whole(i64),
            #[graphjson(transparent)] Real(f64),
            #[graphjson(transparent)] Text(String),
            #[graphjson(transparent)] List(Vec<Any>),
            #[graphjson(transparent)] Map(BTreeMap<String, Any>),
        }
    }
    written_as(BTreeMap::from([(Id { number: 1, cached: 0 }, Id { number: 2, cached: 0 })]), r#"{"1":2}"#);
    let circle = Any::Circle(Rc::new(Circle { radius: 1 }));
    let all = Any::List(vec![
        circle.clone(),
        circle,
        Any::Nothing,
        Any::Whole(1),
        Any::Real(1.0),
        Any::Text("a".into()),
        Any::Map(BTreeMap::new()),
    ]);
    written_as(all, r#"[{"@type":"t.Circle","@id":1,"radius":1},{"@ref":1},"Nothing",1,1.0,"a",{}]"#);
    assert_error(graphjson::to_string(&Any::Text("Nothing".into())).unwrap_err(), Inexpressible, "", "unit variant");
}

#[test]
fn defaults_and_skips() {
    fn seven() -> u8 {
        7
    }
    types! {
        struct Fields {
            #[graphjson(default, skip_if = "Vec::is_empty")]
            list: Vec<bool>,
            #[graphjson(default = "seven")]
            given: u8,
            #[graphjson(skip, default = "seven")]
            skipped: u8,
            boxed: Box<RefCell<Option<u8>>>,
        }
        #[graphjson(default)]
        struct Whole { a: u8, b: Option<u8>, #[graphjson(skip)] c: u8 }
    }
    impl Default for Whole {
        fn default() -> Self {
            Self { a: 1, b: Some(2), c: 3 }
        }
    }
    let empty = Fields { list: Vec::new(), given: 7, skipped: 7, boxed: Box::default() };
    assert_eq!(read::<Fields>(r#"{"skipped":1}"#), empty);
    written_as(empty, r#"{"@type":"t.Fields","given":7,"boxed":null}"#);
    assert_eq!(read::<Whole>(r#"{"a":9}"#), Whole { a: 9, ..Whole::default() });
}

#[test]
fn deny_unknown_fields() {
    types! {
        struct Inner { b: u8 }
        #[graphjson(deny_unknown_fields)]
        struct Strict { colour: u8, #[graphjson(flatten)] inner: Inner }
    }
    assert_eq!(read::<Strict>(r#"{"@id":1,"b":2,"colour":1}"#).inner.b, 2);
    assert_error(
        refusal::<Strict>(r#"{"colour":1,"b":2,"color":1}"#),
        UnknownField,
        "color",
        r#"nearest known are "colour""#,
    );
}

#[test]
fn flatten_stays_exact() {
    types! {
        enum Kind { Plain, Weighed { weight: u128 }, Counted(u8) }
        struct Audit { by: Rc<str>, #[graphjson(flatten)] kind: Kind }
        struct Extra { note: u8 }
        struct Item {
            #[graphjson(flatten)]
            rest: BTreeMap<i64, i128>,
            owner: Rc<str>,
            #[graphjson(flatten)]
            audit: Box<Audit>,
            #[graphjson(flatten)]
            extra: Option<Extra>,
        }
    }
    let owner: Rc<str> = "Ann".into();
    let item = |kind, extra| Item {
        rest: BTreeMap::from([(-1, i128::MIN)]),
        owner: owner.clone(),
        audit: Box::new(Audit { by: owner.clone(), kind }),
        extra,
    };
    let start = format!(
        r#"{{"@type":"t.Item","-1":{},"owner":{{"@id":1,"@value":"Ann"}},"by":{{"@ref":1}},"kind":"#,
        i128::MIN
    );
    written_as(
        item(Kind::Weighed { weight: u128::MAX }, None),
        &format!(r#"{start}"Weighed","weight":{}}}"#, u128::MAX),
    );
    written_as(item(Kind::Plain, Some(Extra { note: 1 })), &format!(r#"{start}"Plain","note":1}}"#));
    written_as(item(Kind::Counted(2), None), &format!(r#"{start}{{"@type":"t.Kind.Counted","@value":2}}}}"#));
    each_copy(&Rc::new(item(Kind::Plain, None)), |copy| assert!(Rc::ptr_eq(&copy.owner, &copy.audit.by)));
    assert_error(
        refusal::<Item>(r#"{"owner":"","by":"","kind":"Weighed","weight":-1}"#),
        InvalidValue,
        "weight",
        "u128",
    );
    assert_error(refusal::<Item>(r#"{"owner":"","by":""}"#), MissingField, "", "\"kind\"");
}

#[test]
fn a_flattened_key_cannot_collide() {
    types! {
        struct Open { name: u8, #[graphjson(flatten)] rest: HashMap<String, u8> }
    }
    let with_key =
        |key: &str| graphjson::to_string(&Open { name: 1, rest: HashMap::from([(key.to_owned(), 2)]) }).unwrap_err();
    assert_error(with_key("name"), DuplicateField, "rest", "twice");
    assert_error(with_key("@id"), Inexpressible, "rest", "plain keys");
}

#[test]
fn bytes_and_serde_and_inline() {
    #[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
    enum Foreign {
        Wide { z: u128, a: BTreeMap<String, Option<f64>> },
    }
    types! {
        struct Special {
            #[graphjson(bytes)]
            digest: Option<[u8; 2]>,
            #[graphjson(serde)]
            foreign: Foreign,
            #[graphjson(serde)]
            absent: Option<Foreign>,
            #[graphjson(inline)]
            copies: Vec<Rc<u8>>,
        }
    }
    let shared = Rc::new(1);
    let special = |number| Special {
        digest: Some([1, 2]),
        foreign: Foreign::Wide { z: u128::MAX, a: BTreeMap::from([("@ref".to_owned(), Some(number))]) },
        absent: None,
        copies: vec![shared.clone(), shared.clone()],
    };
    let text = format!(
        r#"{{"@type":"t.Special","digest":{{"$binary":"AQI="}},"foreign":{{"Wide":{{"z":{},"a":{{"@keys":["@ref"],"@items":[0.5]}}}}}},"absent":null,"copies":[1,1]}}"#,
        u128::MAX
    );
    assert_eq!(read::<Special>(&text.replace(r#""absent":null,"#, "")), special(0.5));
    assert_error(
        refusal::<Special>(&text.replace("AQI=", "AQ==")),
        InvalidValue,
        "digest",
        "expected 2 bytes, found 1",
    );
    assert_error(refusal::<Special>(&text.replace("Wide", "Narrow")), InvalidValue, "foreign", "unknown variant");
    assert_error(graphjson::to_string(&special(f64::NAN)).unwrap_err(), Inexpressible, "foreign", "NaN into null");
    written_as(special(0.5), &text);
}

#[test]
fn an_inline_cycle_is_an_error() {
    #[derive(GraphJson)]
    struct Looped(#[graphjson(inline)] Weak<Looped>);
    assert_eq!(graphjson::to_string(&Rc::new_cyclic(|me| Looped(me.clone()))).unwrap_err().kind(), ImpossibleCycle);
}

/// Writes each pointer inside a new, temporary one.
mod rewrapped {
    use super::*;

    pub fn marshal<T: Marshal + 'static>(
        cell: &RefCell<Vec<Rc<T>>>,
        writer: &mut graphjson::Writer<'_>,
    ) -> graphjson::Result<()> {
        writer.object(|members| {
            for (position, item) in cell.borrow().iter().enumerate() {
                let temporary = Rc::new((item.clone(),));
                members.member(&position.to_string(), &[temporary.clone(), temporary])?;
            }
            Ok(())
        })
    }

    pub fn unmarshal<T: Unmarshal>(reader: &mut graphjson::Reader<'_>) -> graphjson::Result<RefCell<Vec<Rc<T>>>> {
        let pairs = BTreeMap::<u8, [Rc<(Rc<T>,)>; 2]>::unmarshal(reader)?;
        assert!(pairs.values().all(|[first, second]| Rc::ptr_eq(first, second)));
        Ok(RefCell::new(pairs.into_values().map(|[first, _]| first.0.clone()).collect()))
    }
}

#[test]
fn with_keeps_identity_even_of_temporaries() {
    #[derive(GraphJson)]
    struct Holder {
        #[graphjson(with = "rewrapped")]
        items: RefCell<Vec<Rc<String>>>,
    }
    let [a, b] = ["a", "b"].map(|text| Rc::new(text.to_owned()));
    each_copy(&Holder { items: RefCell::new(vec![a.clone(), b, a]) }, |copy| {
        let items = copy.items.borrow();
        assert!(Rc::ptr_eq(&items[0], &items[2]) && *items[1] == "b");
    });
}

#[test]
fn conversions_keep_identity_and_see_finished_objects() {
    #[derive(GraphJson)]
    struct Stored {
        name: Rc<RefCell<String>>,
        next: Option<Rc<Named>>,
    }
    #[derive(Clone, GraphJson)]
    #[graphjson(try_from = "Stored", into = "Stored")]
    struct Named {
        name: Rc<RefCell<String>>,
        length: usize,
        next: RefCell<Option<Rc<Named>>>,
    }
    impl From<Named> for Stored {
        fn from(named: Named) -> Self {
            Self { name: named.name, next: named.next.into_inner() }
        }
    }
    impl TryFrom<Stored> for Named {
        type Error = &'static str;
        fn try_from(Stored { name, next }: Stored) -> Result<Self, Self::Error> {
            let length = name.borrow().len();
            if length == 0 {
                Err("a name cannot be empty")
            } else {
                Ok(Self { name, length, next: RefCell::new(next) })
            }
        }
    }
    let name = Rc::new(RefCell::new("Ann".to_owned()));
    let [first, second] = [(); 2].map(|()| Rc::new(Named { name: name.clone(), length: 3, next: RefCell::default() }));
    first.next.replace(Some(second.clone()));
    second.next.replace(Some(first.clone()));
    each_copy(&first, |copy| {
        let other = copy.next.borrow().clone().unwrap();
        assert!(Rc::ptr_eq(&other.name, &copy.name) && Rc::ptr_eq(other.next.borrow().as_ref().unwrap(), copy));
        assert_eq!((copy.length, other.length), (3, 3));
    });
    assert_error(refusal::<Vec<Named>>(r#"[{"name":""}]"#), InvalidValue, "[0]", "a name cannot be empty");
}

#[test]
fn from_and_placeholder_work_on_a_cycle() {
    #[derive(Clone, serde::Serialize, serde::Deserialize)]
    struct Opaque(u8);
    fn any_opaque() -> Opaque {
        Opaque(0)
    }
    #[derive(Clone, GraphJson)]
    #[graphjson(from = "u8", into = "u8")]
    struct Doubled(u16);
    impl From<u8> for Doubled {
        fn from(half: u8) -> Self {
            Self(u16::from(half) * 2)
        }
    }
    impl From<Doubled> for u8 {
        fn from(doubled: Doubled) -> Self {
            (doubled.0 / 2) as u8
        }
    }
    #[derive(GraphJson)]
    struct Node {
        #[graphjson(serde, placeholder = "any_opaque")]
        opaque: Opaque,
        doubled: Doubled,
        me: Weak<Node>,
    }
    each_copy(&Rc::new_cyclic(|me| Node { opaque: Opaque(5), doubled: Doubled(8), me: me.clone() }), |copy| {
        assert!(Rc::ptr_eq(&copy.me.upgrade().unwrap(), copy) && copy.opaque.0 == 5 && copy.doubled.0 == 8);
    });
}

#[test]
fn validate_sees_the_linked_graph() {
    #[derive(GraphJson)]
    #[graphjson(validate = "Self::check")]
    struct Person {
        age: u8,
        parent: Weak<RefCell<Person>>,
        children: Vec<Rc<RefCell<Person>>>,
    }
    impl Person {
        fn check(&self) -> Result<(), String> {
            match self.parent.upgrade().map(|parent| parent.borrow().age) {
                Some(older) if older <= self.age => Err(format!("{} is not younger than {older}", self.age)),
                None if self.age == 0 => Err("a founder has an age".into()),
                _ => Ok(()),
            }
        }
    }
    let family =
        |age: u8| format!(r#"{{"@id":1,"children":[{{"age":{age},"parent":{{"@ref":1}},"children":[]}}],"age":40}}"#);
    each_copy(&read::<Rc<RefCell<Person>>>(&family(10)), |copy| assert_eq!(copy.borrow().age, 40));
    assert_error(refusal::<Rc<RefCell<Person>>>(&family(50)), Validation, "children[0]", "50 is not younger than 40");
    assert_error(refusal::<Vec<Person>>(r#"[{"age":0,"children":[]}]"#), Validation, "[0]", "a founder has an age");
}

#[test]
fn ejson_custom_types() {
    types! {
        #[graphjson(ejson = "money")]
        struct Money { cents: u32 }
        #[graphjson(ejson = "tag", transparent)]
        struct Tag(String);
    }
    written_as(Tag("a".into()), r#"{"$type":"tag","$value":"a"}"#);
    let shared = Rc::new(Money { cents: 5 });
    written_as([shared.clone(), shared], r#"[{"@id":1,"@value":{"$type":"money","$value":{"cents":5}}},{"@ref":1}]"#);
    assert_eq!(read::<Money>(r#"{"$value":{"cents":5},"$type":"money"}"#).cents, 5);
    assert_eq!(refusal::<Money>(r#"{"$type":"other","$value":{"cents":5}}"#).kind(), UnknownType);
}

#[test]
fn bounds_are_inferred() {
    struct NoTraits;
    trait Unit {
        type Amount;
    }
    impl Unit for NoTraits {
        type Amount = u8;
    }
    #[derive(GraphJson)]
    struct Generic<'a, K, V, U: Unit, P, S, D: ?Sized, const N: usize> {
        label: std::borrow::Cow<'a, str>,
        map: HashMap<K, std::cell::Cell<V>, S>,
        amounts: [U::Amount; N],
        marker: PhantomData<P>,
        target: Rc<D>,
        next: Option<Rc<Self>>,
    }
    type Concrete = Generic<'static, u8, u8, NoTraits, NoTraits, rustc_hash::FxBuildHasher, str, 1>;
    let text = r#"{"label":"a","map":{"1":2},"amounts":[3],"marker":null,"target":"b","next":null}"#;
    assert_eq!(Options::new().type_names(TypeNames::Never).to_string(&read::<Concrete>(text)).unwrap(), text);

    #[derive(GraphJson)]
    #[graphjson(bound = "")]
    struct Keyed<T> {
        id: Id<T>,
    }
    #[derive(GraphJson)]
    #[graphjson(transparent)]
    struct Id<T>(u8, #[graphjson(skip)] PhantomData<T>);
    assert_eq!(read::<Keyed<NoTraits>>(r#"{"id":4}"#).id.0, 4);
}

#[test]
fn one_direction_can_be_derived_alone() {
    #[derive(Marshal)]
    #[graphjson(path = "t.Page")]
    struct View<'a, T> {
        rows: &'a [T],
    }
    #[derive(Unmarshal)]
    #[graphjson(path = "t.Page")]
    struct Page {
        rows: Vec<String>,
    }
    let row = String::from("a");
    assert_eq!(read::<Page>(&graphjson::to_string(&View { rows: &[row.as_str()] }).unwrap()).rows, ["a"]);
}
