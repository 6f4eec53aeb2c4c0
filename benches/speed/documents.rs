//! Trees that are shaped like the data people have, against the faster of serde_json and sonic-rs.

use std::collections::{BTreeMap, HashMap};

use fixtures::random::Random;
use graphjson::{GraphJson, Marshal, Options, Unmarshal};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::contest::{Ratios, giving, ratio};
use crate::records::{untyped, word};

macro_rules! model {
    ($($item:item)*) => {$(
        #[derive(PartialEq, GraphJson, Serialize, Deserialize)]
        $item
    )*};
}

/// Each side reads `input` if there is one, and otherwise what it has written.
fn compare<T>(count: usize, options: &Options, value: &T, input: Option<&str>) -> Ratios
where
    T: Marshal + Unmarshal + Serialize + DeserializeOwned + PartialEq,
{
    let (own_text, text) = (options.to_string(value).unwrap(), serde_json::to_string(value).unwrap());
    assert!(untyped().to_string(value).unwrap() == text, "without type names, the bytes are serde_json's");
    let (own_input, input) = (input.unwrap_or(&own_text), input.unwrap_or(&text));
    let writers = [
        giving(&own_text, || options.to_string(value).unwrap()),
        giving(&text, || serde_json::to_string(value).unwrap()),
        giving(&text, || sonic_rs::to_string(value).unwrap()),
    ];
    let readers = [
        giving(value, || graphjson::from_str::<T>(own_input).unwrap()),
        giving(value, || serde_json::from_str::<T>(input).unwrap()),
        giving(value, || sonic_rs::from_str::<T>(input).unwrap()),
    ];
    [ratio(count, writers), ratio(count, readers)]
}

model! {
    struct Timeline { posts: Vec<Post> }
    struct Post { created_at: String, id: u64, text: String, author: Author, reply_to: Option<u64>, shares: u32, lang: String }
    struct Author { id: u64, name: String, handle: String, about: String, followers: u32 }
}

fn sentence(random: &mut Random, words: usize) -> String {
    const WORDS: [&str; 10] =
        ["今日は", "天気が", "いいですね。", "ありがとう", "привет ", "😀", "ニュース", "the ", "#話題 ", "見て"];
    let word = |_| if random.below(25) == 0 { "\n" } else { WORDS[random.below(WORDS.len())] };
    (0..words).map(word).collect()
}

/// One post in full. Its keys come out sorted, which is not the order of the model.
fn post(random: &mut Random) -> Value {
    let (id, date) = (random.bits() >> 5, "Sun Aug 31 00:29:15 +0000 2025");
    let link =
        |random: &mut Random| format!("https://media.example.com/{}/{}_normal.jpeg", random.bits(), word(random));
    let mention = |random: &mut Random| json!({"handle": word(random), "name": sentence(random, 2), "id": random.bits() >> 34, "indices": [0, 9]});
    let author = json!({
        "id": random.bits() >> 33, "name": sentence(random, 2), "handle": word(random), "about": sentence(random, 18),
        "location": sentence(random, 1), "link": null, "entities": {"about": {"links": []}}, "protected": false,
        "followers": random.below(9000), "friends": random.below(900), "listed": random.below(9), "created_at": date,
        "utc_offset": null, "time_zone": null, "verified": false, "post_count": random.below(90_000), "lang": "ja",
        "profile_background_colour": "C0DEED", "profile_background_image": link(random), "profile_background_tile": false,
        "profile_image": link(random), "profile_banner": link(random), "profile_link_colour": "0084B4",
        "profile_text_colour": "333333", "default_profile": true, "following": false, "notifications": false,
    });
    json!({
        "created_at": date, "id": id, "id_text": id.to_string(), "text": sentence(random, 25), "truncated": false,
        "source": "<a href=\"https://example.com/download\" rel=\"nofollow\">Phone</a>", "lang": "ja",
        "reply_to": (random.below(4) == 0).then_some(id - 9), "reply_to_handle": null, "place": null, "coordinates": null,
        "metadata": {"result_type": "recent", "language_code": "ja"}, "shares": random.below(900), "likes": random.below(90),
        "entities": {"tags": [], "links": [], "mentions": Vec::from_iter((0..random.below(3)).map(|_| mention(random)))},
        "author": author,
    })
}

/// A post counts for twenty objects.
pub fn api_response(count: usize, options: &Options) -> Ratios {
    let mut random = Random(1);
    let posts: Vec<_> = (0..count / 20).map(|_| format!("{:#}", post(&mut random)).replace('\n', "\n    ")).collect();
    let input = format!("{{\n  \"posts\": [\n    {}\n  ]\n}}", posts.join(",\n    "));
    compare::<Timeline>(count, options, &serde_json::from_str(&input).unwrap(), Some(&input))
}

/// Half the regions have their points as tuples, and half as arrays.
pub fn outlines(count: usize, options: &Options) -> Ratios {
    model! {
        struct Region { name: String, coast: Vec<Vec<(f64, f64)>>, lakes: Vec<Vec<[f64; 2]>> }
    }
    fn rings<P>(random: &mut Random, point: fn([f64; 2]) -> P) -> Vec<Vec<P>> {
        let degrees = |random: &mut Random, scale| (random.bits() as f64 / u64::MAX as f64 - 0.5) * scale;
        (0..5)
            .map(|_| {
                (0..4 + random.below(192)).map(|_| point([degrees(random, 360.0), degrees(random, 180.0)])).collect()
            })
            .collect()
    }
    let random = &mut Random(1);
    let region =
        |_| Region { name: word(random), coast: rings(random, Into::into), lakes: rings(random, |point| point) };
    compare(count, options, &Vec::from_iter((0..count / 1000).map(region)), None)
}

pub fn catalogue(count: usize, options: &Options) -> Ratios {
    model! {
        struct Catalogue { names: BTreeMap<u32, String>, events: HashMap<u64, Event>, shows: Vec<Show> }
        struct Event { id: u64, logo: Option<String>, name: String, topics: Vec<u32> }
        struct Show { event: u64, start: u64, prices: Vec<Price>, areas: BTreeMap<u32, Area> }
        struct Price { amount: u32, audience: u32, category: u32 }
        struct Area { seats: u16, blocks: Vec<u32> }
    }
    let random = &mut Random(1);
    let id = |random: &mut Random| 100_000_000 + random.below(300_000_000) as u32;
    let event = |random: &mut Random| {
        let event = Event {
            id: id(random).into(),
            logo: None,
            name: word(random),
            topics: (0..random.below(5)).map(|_| id(random)).collect(),
        };
        (event.id, event)
    };
    let show = |random: &mut Random| Show {
        event: id(random).into(),
        start: 1_700_000_000_000 + u64::from(id(random)) * 100,
        prices: (0..1 + random.below(6))
            .map(|_| Price { amount: random.below(2000) as u32 * 50, audience: id(random), category: id(random) })
            .collect(),
        areas: (0..random.below(8))
            .map(|_| (id(random), Area { seats: random.below(900) as u16, blocks: Vec::new() }))
            .collect(),
    };
    let catalogue = Catalogue {
        names: (0..count / 10).map(|_| (id(random), word(random))).collect(),
        events: (0..count / 10).map(|_| event(random)).collect(),
        shows: (0..count / 10).map(|_| show(random)).collect(),
    };
    compare(count, options, &catalogue, None)
}

pub fn short_lists(count: usize, options: &Options) -> Ratios {
    model! {
        struct Order { number: u32, customer: String, paid: bool, lines: Vec<Line> }
        struct Line { article: String, quantity: u16, cents: u32, extras: Vec<Extra> }
        struct Extra { name: String, cents: i32 }
    }
    let extra = |random: &mut Random| Extra { name: word(random), cents: random.below(900) as i32 - 300 };
    let line = |random: &mut Random| Line {
        article: word(random),
        quantity: 1 + random.below(12) as u16,
        cents: random.below(90_000) as u32,
        extras: (0..random.below(3)).map(|_| extra(random)).collect(),
    };
    let random = &mut Random(1);
    let order = |number| Order {
        number,
        customer: word(random),
        paid: random.below(2) == 0,
        lines: (0..1 + random.below(4)).map(|_| line(random)).collect(),
    };
    compare(count, options, &Vec::from_iter((0..count as u32 / 5).map(order)), None)
}

pub fn small_maps(count: usize, options: &Options) -> Ratios {
    model! {
        struct Sample { labels: BTreeMap<String, String>, counts: BTreeMap<u32, u32> }
    }
    let random = &mut Random(1);
    let sample = |_| Sample {
        labels: (0..random.below(3)).map(|_| (word(random), word(random))).collect(),
        counts: (0..random.below(6)).map(|_| (random.below(600) as u32, random.below(9000) as u32)).collect(),
    };
    compare(count, options, &Vec::from_iter((0..count / 3).map(sample)), None)
}
