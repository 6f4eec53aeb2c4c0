//! The fuzz target's checks, on its seeds and on each input that ever made it fail.

use fixtures::hostile::read_every_way;

#[test]
fn a_rewired_reference_may_give_a_trait_object_another_implementor() {
    read_every_way(b"#$f$\0e\0\x05R\0\0\0\0&\":3");
}

#[test]
fn rewired_graphs_read_or_fail_cleanly() {
    for seed in 0..=u8::MAX {
        read_every_way(&[b'#', seed, seed.wrapping_mul(37), seed / 3]);
    }
}

#[test]
fn each_seed_reads_or_fails_cleanly_wherever_it_is_cut() {
    for seed in crate::support::in_checkout("fuzz/seeds").read_dir().unwrap() {
        let bytes = std::fs::read(seed.unwrap().path()).unwrap();
        (0..=bytes.len()).rev().step_by(7).for_each(|length| read_every_way(&bytes[..length]));
    }
}

#[test]
fn a_bad_unit_in_a_stream_costs_only_its_own_document() {
    read_every_way(b",\0\0\0\0\0\0\0&x\":[]}\n");
    let units = "\"a\"\n\"?\"\n\"c\"".encode_utf16().map(|unit| if unit == u16::from(b'?') { 0xD800 } else { unit });
    let bytes = Vec::from_iter(units.flat_map(u16::to_le_bytes));
    let outcomes = graphjson::Options::new().stream::<char>(&bytes[..]).map(|it| it.map_err(|error| error.line()));
    assert_eq!(Vec::from_iter(outcomes), [Ok('a'), Err(2), Ok('c')]);
}

#[test]
fn a_tag_without_content_is_not_read_as_two_million_pointers() {
    let error = crate::support::refusal::<fixtures::adapted::Tagged>(r#"{"t":"Pointer"}"#);
    assert!(error.message().contains("pointer to itself"), "{error}");
}
