//! Generated code compiles beside anything, and is quiet under the lints that users deny.

#![deny(warnings, clippy::pedantic, clippy::nursery, unused_qualifications, rust_2018_idioms, unused_results)]

mod shadowed {
    #![no_implicit_prelude]
    #![allow(dead_code, non_camel_case_types, reason = "the names are only here to be in the way")]

    use ::graphjson as renamed;

    struct Result;
    struct Option;
    struct Some;
    struct None;
    struct Ok;
    struct Err;
    struct Box;
    struct Vec;
    struct Default;
    struct bool;
    struct usize;
    mod core {}
    mod std {}
    mod graphjson {}

    #[renamed::polymorphic(crate = "renamed")]
    pub trait Thing {}

    #[derive(renamed::GraphJson)]
    #[graphjson(crate = "renamed", package = "h")]
    pub enum Everything<T> {
        r#Unit,
        Record {
            r#type: T,
            reader: u8,
            #[graphjson(default, skip_if = "::std::vec::Vec::is_empty")]
            writer: ::std::vec::Vec<Self>,
            #[graphjson(serde)]
            value: ::std::option::Option<u8>,
            #[graphjson(skip)]
            _hidden: u8,
        },
        #[graphjson(transparent)]
        Thing(::std::boxed::Box<dyn Thing>),
    }

    #[renamed::polymorphic(crate = "renamed")]
    impl Thing for Everything<u8> {}
}

macro_rules! declare {
    ($name:ident, $field:ident: $type:ty, $key:literal) => {
        #[derive(graphjson::GraphJson)]
        #[graphjson(package = "h")]
        struct $name {
            #[graphjson(rename = $key)]
            $field: $type,
        }
    };
}

declare!(Declared, content: Option<Box<dyn shadowed::Thing>>, "key");

#[derive(graphjson::GraphJson)]
#[repr(u64)]
enum Numbered {
    Large = 1 << 40,
    Next,
}

#[test]
fn it_all_round_trips() {
    let text = r#"{"@type":"h.Declared","key":{"@type":"h.Everything.Record","type":1,"reader":2,"value":3}}"#;
    assert_eq!(graphjson::to_string(&graphjson::from_str::<Declared>(text).unwrap()).unwrap(), text);
    let dotnet = graphjson::Options::new().dialect(graphjson::Dialect::JsonNet);
    assert_eq!(dotnet.to_string(&[Numbered::Large, Numbered::Next]).unwrap(), "[1099511627776,1099511627777]");
}
