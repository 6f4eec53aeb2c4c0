#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| fixtures::hostile::read_every_way(input));
