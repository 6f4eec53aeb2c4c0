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
