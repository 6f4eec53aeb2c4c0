//! Each program in `tests/ui` makes one kind of mistake, and has the compiler's words beside it.
//! After a change of wording or of compiler, `TRYBUILD=overwrite` writes them anew.

#[test]
#[ignore = "the compiler's own wording changes between releases, so this needs Rust 1.95"]
fn mistakes_are_underlined_and_explained() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}
