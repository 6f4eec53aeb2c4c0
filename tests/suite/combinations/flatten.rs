//! Several flattened fields in one object.

use std::collections::BTreeMap;

use graphjson::{Dialect, GraphJson, Options};
use serde::{Deserialize, Deserializer, Serialize};

use super::{plain, refused, same};

#[test]
fn flattened_some_without_members() {
    #[derive(GraphJson, PartialEq, Debug)]
    struct Paging {
        #[graphjson(skip_if = "Option::is_none")]
        limit: Option<u8>,
    }
    #[derive(GraphJson, PartialEq, Debug)]
    struct Query {
        #[graphjson(flatten)]
        paging: Option<Paging>,
    }
    refused(&plain(), &Query { paging: Some(Paging { limit: None }) }, "would read back as None");
}

#[test]
fn flattened_map_beside_a_flattened_struct_with_a_map() {
    #[derive(GraphJson, PartialEq, Debug)]
    struct Base {
        #[graphjson(flatten)]
        extra: BTreeMap<String, u8>,
    }
    #[derive(GraphJson, PartialEq, Debug)]
    struct Outer {
        #[graphjson(flatten)]
        base: Base,
        #[graphjson(flatten)]
        more: BTreeMap<String, u8>,
    }
    let value = Outer { base: Base { extra: [("a".into(), 1)].into() }, more: [("b".into(), 2)].into() };
    refused(&plain(), &value, "another flattened field");
}

#[test]
fn flattened_struct_after_one_with_a_map() {
    #[derive(GraphJson, PartialEq, Debug)]
    struct Base {
        #[graphjson(flatten)]
        extra: BTreeMap<String, u8>,
    }
    #[derive(GraphJson, PartialEq, Debug)]
    struct Paging {
        limit: Option<u8>,
    }
    #[derive(GraphJson, PartialEq, Debug)]
    struct Outer {
        #[graphjson(flatten)]
        base: Base,
        #[graphjson(flatten)]
        paging: Paging,
    }
    same(&plain(), Outer { base: Base { extra: [].into() }, paging: Paging { limit: Some(5) } });
}

#[test]
fn flattened_untagged_after_a_unit_variant() {
    #[derive(GraphJson, PartialEq, Debug)]
    #[graphjson(untagged)]
    enum Auth {
        Anonymous,
        Token { token: String },
    }
    #[derive(GraphJson, PartialEq, Debug)]
    struct Request {
        url: String,
        #[graphjson(flatten)]
        auth: Auth,
    }
    same(&plain(), Request { url: "u".into(), auth: Auth::Token { token: "t".into() } });
}

#[test]
fn flattened_key_like_a_marker_in_another_case() {
    #[derive(GraphJson, PartialEq, Debug)]
    struct Headers {
        #[graphjson(flatten)]
        all: BTreeMap<String, u8>,
    }
    same(&Options::new(), Headers { all: [("@Type".into(), 1)].into() });
}

fn vendor_keys<'de, D: Deserializer<'de>>(d: D) -> Result<BTreeMap<String, serde_json::Value>, D::Error> {
    let mut all = BTreeMap::<String, serde_json::Value>::deserialize(d)?;
    all.retain(|key, _| key.starts_with("x-"));
    Ok(all)
}

#[derive(Debug, PartialEq, Serialize, Deserialize, GraphJson)]
#[graphjson(serde_attributes)]
struct Common {
    title: String,
    #[serde(flatten, deserialize_with = "vendor_keys")]
    vendor: BTreeMap<String, serde_json::Value>,
}

#[derive(Debug, PartialEq, Serialize, Deserialize, GraphJson)]
#[graphjson(serde)]
struct Limits {
    max: Option<u32>,
}

#[derive(Debug, PartialEq, Serialize, Deserialize, GraphJson)]
#[graphjson(serde_attributes)]
struct Rule {
    #[serde(flatten)]
    common: Common,
    #[serde(flatten)]
    limits: Limits,
}

fn rule() -> Rule {
    Rule { common: Common { title: "t".into(), vendor: BTreeMap::new() }, limits: Limits { max: Some(5) } }
}

#[test]
fn filtered_flatten_leaves_members_for_the_next_serde_dialect() {
    let text = serde_json::to_string(&rule()).unwrap();
    assert_eq!(serde_json::from_str::<Rule>(&text).unwrap(), rule());
    assert_eq!(Options::new().dialect(Dialect::SerdeJson).from_str::<Rule>(&text).unwrap(), rule());
}

#[test]
fn filtered_flatten_leaves_members_for_the_next_native_round_trip() {
    assert_eq!(graphjson::from_str::<Rule>(&graphjson::to_string(&rule()).unwrap()).unwrap(), rule());
}

#[test]
fn flattened_serde_type_whose_keys_an_earlier_map_would_take() {
    #[derive(Debug, PartialEq, GraphJson)]
    struct Extras {
        #[graphjson(flatten)]
        rest: BTreeMap<String, u32>,
    }
    #[derive(Debug, PartialEq, GraphJson)]
    struct Both {
        #[graphjson(flatten)]
        extras: Extras,
        #[graphjson(flatten)]
        limits: Limits,
    }
    let value = Both { extras: Extras { rest: BTreeMap::new() }, limits: Limits { max: Some(5) } };
    refused(&Options::new(), &value, "another flattened field");
}

type Map = BTreeMap<String, u8>;

fn only<'de, const FIRST: char, D: Deserializer<'de>>(d: D) -> Result<Map, D::Error> {
    Ok(Map::deserialize(d)?.into_iter().filter(|(key, _)| key.starts_with(FIRST)).collect())
}

#[derive(Serialize, Deserialize, graphjson::GraphJson)]
#[graphjson(serde_attributes)]
struct Routes {
    #[serde(flatten, deserialize_with = "only::<'/', _>")]
    routes: Map,
    #[serde(flatten, deserialize_with = "only::<'x', _>")]
    vendor: Map,
}

#[test]
fn two_filtered_flattened_maps_behind_a_type_alias() {
    let r: Routes = graphjson::from_str(r#"{"/a":1,"x-b":2}"#).unwrap();
    assert_eq!((r.routes.len(), r.vendor.len()), (1, 1));
}
