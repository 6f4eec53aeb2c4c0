//! One model with every attribute of serde's that we honour, and seeded values of it.

use std::collections::BTreeMap;
use std::marker::PhantomData;
use std::ops::{Bound, Range};
use std::rc::Rc;
use std::sync::{Arc, RwLock};
use std::time::{Duration, SystemTime};

use fixtures::random::Random;
use graphjson::GraphJson;
use serde::{Deserialize, Serialize};

macro_rules! both {
    ($($item:item)*) => {$(
        #[derive(Debug, Serialize, Deserialize, GraphJson)]
        #[graphjson(serde_attributes)]
        $item
    )*};
}

both! {
    #[serde(rename_all = "camelCase", deny_unknown_fields, expecting = "a project")]
    pub struct Project {
        #[serde(rename = "project name", alias = "title")]
        name: String,
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        nick_names: Vec<Nick>,
        #[serde(default = "seven")]
        level: u8,
        #[serde(skip)]
        _cache: u8,
        #[serde(with = "hexadecimal")]
        colour: u32,
        #[serde(serialize_with = "hexadecimal::serialize", deserialize_with = "hexadecimal::deserialize")]
        shade: u32,
        settings: Settings,
        external: Vec<External>,
        internal: Vec<Internal>,
        adjacent: Vec<Adjacent>,
        untagged: Vec<Untagged>,
        flat: Flat,
        values: Values,
        pub parts: Vec<Arc<RwLock<Part>>>,
    }

    pub struct Part {
        pub links: Vec<Link>,
    }

    #[serde(tag = "kind")]
    pub enum Link {
        Boxed(Arc<RwLock<Part>>),
        Named { to: Arc<RwLock<Part>> },
    }

    #[serde(transparent, bound = "")]
    struct Nick<T = ()>(String, PhantomData<T>);

    #[derive(Default)]
    #[serde(default, tag = "@kind", rename = "the settings", crate = "serde")]
    struct Settings {
        depth: i8,
        wide: bool,
    }

    #[derive(Clone)]
    #[serde(try_from = "u8", into = "u8")]
    struct Even(u8);

    #[derive(Clone)]
    #[serde(from = "String", into = "String")]
    struct Word(String);

    struct Unit;
    struct Newtype(i64);
    struct Pair(u8, #[serde(skip)] (), bool);
    struct Point { x: f64, y: f32 }

    #[serde(rename_all = "snake_case", rename_all_fields = "UPPERCASE")]
    enum External {
        #[serde(alias = "nothing")]
        JustUnit,
        #[serde(rename = "new type")]
        Newtype(Option<Word>),
        Tuple(Unit, Newtype, Pair),
        Empty(),
        Record { first_field: char },
        #[serde(rename_all = "kebab-case")]
        Nested { the_rest: Box<External> },
        #[serde(with = "hexadecimal")]
        Colour(u32),
        #[serde(skip)]
        _Handle(fn()),
        #[serde(untagged)]
        Number(u16),
    }

    #[serde(tag = "type")]
    enum Internal {
        Unit,
        Record { id: u32, #[serde(flatten)] rest: BTreeMap<String, u8> },
        Struct(Point),
        Pointer(Rc<Point>),
        Map(BTreeMap<String, bool>),
        Nothing(()),
        UnitStruct(Unit),
        Enum(Adjacent),
        Plain(Side),
        #[serde(other)]
        Unknown,
    }

    #[serde(tag = "t", content = "c")]
    enum Adjacent {
        Unit,
        Newtype(Option<u8>),
        Tuple(u8, String),
        Record { inner: Box<Adjacent> },
    }

    #[serde(untagged)]
    enum Untagged {
        Unit,
        Even(Even),
        Small(u8),
        Large(i64),
        Float(f64),
        Address(std::net::Ipv4Addr),
        Text(String),
        Two([bool; 2]),
        List(Vec<Untagged>),
        Left { left: Box<Untagged>, right: u8 },
        Point(Rc<Point>),
        Tagged(Internal),
    }

    #[derive(PartialEq, Eq, PartialOrd, Ord)]
    enum Side { Left, Right }

    enum Unitless { Metres(u8), Feet { whole: u8 } }

    #[serde(untagged)]
    enum Either { Up { up: u8 }, Down { down: u8 } }

    struct Flat {
        #[serde(flatten)]
        point: Option<Point>,
        #[serde(flatten)]
        external: Unitless,
        #[serde(flatten)]
        adjacent: Adjacent,
        #[serde(flatten)]
        untagged: Either,
    }

    struct Values {
        numbers: (u128, i128, f32, f64),
        bytes: Vec<u8>,
        times: (Duration, SystemTime),
        results: Vec<Result<Range<u8>, Bound<u8>>>,
        keys: (BTreeMap<i32, ()>, BTreeMap<bool, u8>),
        names: BTreeMap<Side, BTreeMap<char, u8>>,
        json: serde_json::Value,
    }
}

fn seven() -> u8 {
    7
}

mod hexadecimal {
    use serde::{Deserialize, Deserializer, Serializer};

    pub fn serialize<S: Serializer>(number: &u32, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&format!("{number:x}"))
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<u32, D::Error> {
        u32::from_str_radix(&String::deserialize(deserializer)?, 16).map_err(serde::de::Error::custom)
    }
}

impl TryFrom<u8> for Even {
    type Error = &'static str;

    fn try_from(number: u8) -> Result<Self, Self::Error> {
        if number.is_multiple_of(2) { Ok(Self(number)) } else { Err("odd") }
    }
}

impl From<Even> for u8 {
    fn from(even: Even) -> Self {
        even.0
    }
}

impl From<String> for Word {
    fn from(text: String) -> Self {
        Self(text)
    }
}

impl From<Word> for String {
    fn from(word: Word) -> Self {
        word.0
    }
}

pub struct Maker(pub Random);

impl Maker {
    fn some<T>(&mut self, make: impl Fn(&mut Self) -> T) -> Vec<T> {
        (0..self.0.below(4)).map(|_| make(self)).collect()
    }

    fn byte(&mut self) -> u8 {
        self.0.bits() as u8
    }

    fn coin(&mut self) -> bool {
        self.0.below(2) == 0
    }

    fn text(&mut self) -> String {
        self.0.pick(&["", "a", "\"\\\n\u{7f}é😀", "null", "1"]).unwrap().to_owned()
    }

    fn float(&mut self) -> f64 {
        let any = Some(f64::from_bits(self.0.bits())).filter(|float| float.is_finite()).unwrap_or(0.5);
        self.0.pick(&[any, 5.0, -0.0, 1e21]).unwrap()
    }

    fn point(&mut self) -> Point {
        Point { x: self.float(), y: f32::from(self.byte()) / 7.0 }
    }

    fn external(&mut self) -> External {
        match self.0.below(8) {
            0 => External::JustUnit,
            1 => External::Newtype(self.coin().then(|| Word(self.text()))),
            2 => External::Tuple(Unit, Newtype(self.0.bits() as i64), Pair(self.byte(), (), true)),
            3 => External::Empty(),
            4 => External::Record { first_field: self.byte().into() },
            5 => External::Nested { the_rest: Box::new(self.external()) },
            6 => External::Colour(self.0.bits() as u32),
            _ => External::Number(self.byte().into()),
        }
    }

    fn internal(&mut self) -> Internal {
        match self.0.below(10) {
            0 => Internal::Unit,
            1 => Internal::Record { id: 1, rest: self.some(|it| (it.text(), it.byte())).into_iter().collect() },
            2 => Internal::Struct(self.point()),
            3 => Internal::Pointer(Rc::new(self.point())),
            4 => Internal::Map(self.some(|it| (it.text(), it.coin())).into_iter().collect()),
            5 => Internal::Nothing(()),
            6 => Internal::UnitStruct(Unit),
            7 => Internal::Enum(self.adjacent()),
            8 => Internal::Plain(Side::Right),
            _ => Internal::Unknown,
        }
    }

    fn adjacent(&mut self) -> Adjacent {
        match self.0.below(4) {
            0 => Adjacent::Unit,
            1 => Adjacent::Newtype(self.coin().then_some(1)),
            2 => Adjacent::Tuple(self.byte(), self.text()),
            _ => Adjacent::Record { inner: Box::new(self.adjacent()) },
        }
    }

    fn untagged(&mut self) -> Untagged {
        match self.0.below(12) {
            0 => Untagged::Unit,
            1 => Untagged::Even(Even(self.byte() & !1)),
            2 => Untagged::Small(self.byte() | 1),
            3 => Untagged::Large(-1 - i64::from(self.byte())),
            4 => Untagged::Float(self.float()),
            5 => Untagged::Address((self.0.bits() as u32).into()),
            6 => Untagged::Text(self.text()),
            7 => Untagged::Two([true, self.coin()]),
            8 => Untagged::List(self.some(Self::untagged)),
            9 => Untagged::Left { left: Box::new(self.untagged()), right: self.byte() },
            10 => Untagged::Point(Rc::new(self.point())),
            _ => Untagged::Tagged(Internal::Enum(self.adjacent())),
        }
    }

    fn values(&mut self) -> Values {
        let time = Duration::new(self.0.bits() >> 33, self.0.below(1_000_000_000) as u32);
        Values {
            numbers: (u128::MAX >> self.0.below(128), i128::MIN >> self.0.below(128), self.point().y, self.float()),
            bytes: self.some(Self::byte),
            times: (time, SystemTime::UNIX_EPOCH + time),
            results: vec![Ok(1..self.byte()), Err(Bound::Unbounded), Err(Bound::Included(2))],
            keys: ([(-1, ())].into(), [(self.coin(), 1)].into()),
            names: [(Side::Left, [('é', 1)].into())].into(),
            json: serde_json::json!({"$date": [self.float()], "@id": self.text(), "@type": {"@ref": 1, "$ref": "#"}}),
        }
    }

    fn part(&mut self, depth: usize) -> Arc<RwLock<Part>> {
        let link = |it: &mut Self| {
            if it.coin() { Link::Boxed(it.part(depth + 1)) } else { Link::Named { to: it.part(depth + 1) } }
        };
        Arc::new(RwLock::new(Part { links: if depth < 3 { self.some(link) } else { Vec::new() } }))
    }

    pub fn project(&mut self) -> Project {
        Project {
            name: self.text(),
            nick_names: self.some(|it| Nick(it.text(), PhantomData)),
            level: self.byte(),
            _cache: 0,
            colour: self.0.bits() as u32,
            shade: 255,
            settings: Settings { depth: self.byte() as i8, wide: self.coin() },
            external: self.some(Self::external),
            internal: self.some(Self::internal),
            adjacent: self.some(Self::adjacent),
            untagged: self.some(Self::untagged),
            flat: Flat {
                point: self.coin().then(|| self.point()),
                external: if self.coin() { Unitless::Metres(1) } else { Unitless::Feet { whole: 3 } },
                adjacent: self.adjacent(),
                untagged: if self.coin() { Either::Up { up: 1 } } else { Either::Down { down: 2 } },
            },
            values: self.values(),
            parts: (0..2).map(|_| self.part(0)).collect(),
        }
    }
}
