//! Ordinary structs, where both sides write the same bytes.

use std::hint::black_box;

use fixtures::random::Random;
use graphjson::{GraphJson, Options, TypeNames};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::contest::{NOT_RUN, Outcome, Ratios, giving, ratio, timed};

pub fn untyped() -> Options {
    Options::new().type_names(TypeNames::WhenNeeded)
}

pub fn word(random: &mut Random) -> String {
    (0..3 + random.below(8)).map(|_| char::from(b'a' + random.below(26) as u8)).collect()
}

/// Declares the model, with serde's `tag` or without.
macro_rules! people {
    ($module:ident $(, $tag:literal)?) => {
        mod $module {
            use super::*;

            #[derive(PartialEq, GraphJson, Serialize, Deserialize)]
            #[graphjson(package = "bench")]
            #[serde(rename = "bench.Person" $(, tag = $tag)?)]
            pub struct Person { id: u64, name: String, email: String, age: u8, active: bool, balance: f64, tags: Vec<String>, address: Address }

            #[derive(PartialEq, GraphJson, Serialize, Deserialize)]
            #[graphjson(package = "bench")]
            #[serde(rename = "bench.Address" $(, tag = $tag)?)]
            pub struct Address { street: String, city: String, postal_code: u32 }

            pub fn people(count: usize) -> Vec<Person> {
                let random = &mut Random(1);
                let person = |id: usize| Person {
                    id: id as u64,
                    name: format!("{} {}", word(random), word(random)),
                    email: format!("{}@{}.example", word(random), word(random)),
                    age: random.below(100) as u8,
                    active: random.below(2) == 0,
                    balance: random.below(1_000_000) as f64 / 100.0,
                    tags: (0..random.below(4)).map(|_| word(random)).collect(),
                    address: Address { street: format!("{} {} Street", random.below(999), word(random)), city: word(random), postal_code: random.below(99_999) as u32 },
                };
                (0..count).map(person).collect()
            }
        }
    };
}

people!(bare);
people!(with_tag, "@type");

type People = Vec<bare::Person>;

pub fn plain(count: usize) -> Ratios {
    let (people, options) = (bare::people(count), untyped());
    let text = serde_json::to_string(&people).unwrap();
    let writers = [
        giving(&text, || options.to_string(&people).unwrap()),
        giving(&text, || serde_json::to_string(&people).unwrap()),
        giving(&text, || sonic_rs::to_string(&people).unwrap()),
    ];
    let readers = [
        giving(&people, || graphjson::from_str::<People>(&text).unwrap()),
        giving(&people, || serde_json::from_str::<People>(&text).unwrap()),
        giving(&people, || sonic_rs::from_str::<People>(&text).unwrap()),
    ];
    [ratio(count, writers), ratio(count, readers)]
}

fn reading<T: graphjson::Unmarshal + for<'de> Deserialize<'de> + PartialEq>(
    count: usize,
    value: &T,
    text: &str,
) -> Outcome {
    ratio(
        count,
        [
            giving(value, || graphjson::from_str::<T>(text).unwrap()),
            giving(value, || serde_json::from_str::<T>(text).unwrap()),
        ],
    )
}

pub fn tagged(count: usize) -> Ratios {
    let people = with_tag::people(count);
    let text = serde_json::to_string(&people).unwrap();
    let writers = [
        giving(&text, || graphjson::to_string(&people).unwrap()),
        giving(&text, || serde_json::to_string(&people).unwrap()),
    ];
    [ratio(count, writers), reading(count, &people, &text)]
}

pub fn pretty(count: usize) -> Ratios {
    let (people, options) = (bare::people(count), untyped());
    let text = serde_json::to_string_pretty(&people).unwrap();
    let writers = [
        giving(&text, || options.to_string_pretty(&people).unwrap()),
        giving(&text, || serde_json::to_string_pretty(&people).unwrap()),
    ];
    [ratio(count, writers), reading(count, &people, &text)]
}

/// Every object has its keys in an order of its own.
pub fn shuffled(count: usize) -> Ratios {
    fn shuffle(value: &Value, random: &mut Random) -> String {
        let Value::Object(members) = value else { return value.to_string() };
        let mut members: Vec<_> =
            members.iter().map(|(key, member)| format!("\"{key}\":{}", shuffle(member, random))).collect();
        random.shuffle(&mut members);
        format!("{{{}}}", members.join(","))
    }
    let (people, mut random) = (bare::people(count), Random(2));
    let objects: Vec<_> =
        people.iter().map(|person| shuffle(&serde_json::to_value(person).unwrap(), &mut random)).collect();
    let text = format!("[{}]", objects.join(","));
    drop(objects);
    [NOT_RUN, reading(count, &people, &text)]
}

pub fn message(count: usize) -> Ratios {
    let text_of = |person: &bare::Person| serde_json::to_string(person).unwrap();
    let (person, options) =
        (bare::people(count).into_iter().find(|person| text_of(person).len() == 200).unwrap(), untyped());
    let text = text_of(&person);
    fn repeated<T>(mut work: impl FnMut() -> T) -> impl FnMut() -> T {
        move || (0..10_000).map(|_| black_box(work())).reduce(|_, last| last).unwrap()
    }
    let writers =
        [giving(&text, repeated(|| options.to_string(&person).unwrap())), giving(&text, repeated(|| text_of(&person)))];
    let readers = [
        giving(&person, repeated(|| graphjson::from_str::<bare::Person>(&text).unwrap())),
        giving(&person, repeated(|| serde_json::from_str::<bare::Person>(&text).unwrap())),
    ];
    [ratio(count, writers), ratio(count, readers)]
}

#[graphjson::polymorphic]
#[typetag::serde(tag = "@type")]
trait Shape {
    fn checksum(&self) -> i64;
}

macro_rules! shapes {
    ($($name:ident $path:literal $size:ident),*) => {
        $(
            #[derive(GraphJson, Serialize, Deserialize)]
            #[graphjson(path = $path)]
            struct $name { label: String, x: i32, y: i32, $size: u32 }

            #[graphjson::polymorphic]
            #[typetag::serde(name = $path)]
            impl Shape for $name {
                fn checksum(&self) -> i64 {
                    i64::from(self.x - self.y) + i64::from(self.$size) * (self.label.len() + $path.len()) as i64
                }
            }
        )*

        const SHAPES: &[fn(&mut Random) -> Box<dyn Shape>] = &[$(|random| {
            Box::new($name { label: word(random), x: random.below(2000) as i32 - 1000, y: random.below(1000) as i32, $size: random.below(100) as u32 })
        }),*];
    };
}

shapes!(Circle "bench.Circle" radius, Square "bench.Square" side, Hexagon "bench.Hexagon" width, Line "bench.Line" length);

pub fn trait_objects(count: usize) -> Ratios {
    let mut random = Random(1);
    let shapes: Vec<_> = (0..count).map(|_| random.pick(SHAPES).unwrap()(&mut random)).collect();
    let text = serde_json::to_string(&shapes).unwrap();
    let check = |copy: Vec<Box<dyn Shape>>| {
        assert!(copy.iter().map(|shape| shape.checksum()).eq(shapes.iter().map(|shape| shape.checksum())))
    };
    let writers = [
        giving(&text, || graphjson::to_string(&shapes).unwrap()),
        giving(&text, || serde_json::to_string(&shapes).unwrap()),
    ];
    let readers =
        [timed(|| graphjson::from_str(&text).unwrap(), check), timed(|| serde_json::from_str(&text).unwrap(), check)];
    [ratio(count, writers), ratio(count, readers)]
}
