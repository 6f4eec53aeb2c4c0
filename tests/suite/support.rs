use std::path::PathBuf;

use graphjson::{Error, Layout, Marshal, Options, TypeNames, Unmarshal};

pub fn layouts() -> [Options; 2] {
    [Layout::DepthFirst, Layout::BreadthFirst].map(|layout| Options::new().layout(layout))
}

/// Each peer's dialect, in each layout that it has.
pub fn peers() -> Vec<Options> {
    use graphjson::Dialect::*;
    let deep = [JsonIo, Jsog, Jackson, JsonNet, SystemTextJson, Ejson, Falcor, Flexjson, SerdeJson]
        .map(|it| Options::new().dialect(it));
    let flat = [JsonIo, Jackson].map(|it| Options::new().dialect(it).layout(Layout::BreadthFirst));
    [&deep[..], &flat].concat()
}

/// Each way of writing the native format that a reader with no options can take back.
pub fn spellings() -> Vec<Options> {
    let variants = |options: Options| {
        [
            options.clone().pretty(true),
            options.clone().type_names(TypeNames::WhenNeeded),
            options.clone().canonical(true),
            options,
        ]
    };
    layouts().into_iter().flat_map(variants).collect()
}

/// Calls `check` on a copy of `value` made in each spelling, and then frees the copy.
#[track_caller]
pub fn each_copy<T: Marshal + Unmarshal>(value: &T, check: impl Fn(&T)) {
    for options in spellings() {
        let text = options.to_string(value).unwrap();
        let copy = graphjson::from_str(&text).unwrap_or_else(|error| panic!("{error}\n{text}"));
        check(&copy);
        graphjson::release(copy);
    }
}

/// Asserts the exact text of `value`, and that every spelling reads back equal.
#[track_caller]
pub fn written_as<T: Marshal + Unmarshal + PartialEq + std::fmt::Debug>(value: T, text: &str) {
    assert_eq!(graphjson::to_string(&value).unwrap(), text);
    assert_eq!(Options::new().canonical(true).to_string(&value).unwrap().len(), text.len());
    each_copy(&value, |copy| assert_eq!(copy, &value));
}

#[track_caller]
pub fn read<T: Unmarshal>(text: &str) -> T {
    graphjson::from_str(text).unwrap()
}

#[track_caller]
pub fn refusal<T: Unmarshal>(text: &str) -> Error {
    graphjson::from_str::<T>(text).err().unwrap_or_else(|| panic!("{text} was accepted"))
}

/// Asserts the kind and the path of `error`, and that its message has `words`.
#[track_caller]
pub fn assert_error(error: Error, kind: graphjson::ErrorKind, path: &str, words: &str) {
    assert_eq!((error.kind(), error.path().to_string().as_str()), (kind, path), "{error}");
    assert!(error.message().contains(words), "{error}");
}

pub fn json(text: &str) -> serde_json::Value {
    serde_json::from_str(text).unwrap()
}

/// Asserts that `work` gives back all the memory it takes on this thread.
#[track_caller]
pub fn assert_frees_everything(work: impl Fn()) {
    // The first run may fill the type registry, which stays.
    work();
    assert_eq!(allocation_counter::measure(work).bytes_current, 0, "bytes were leaked");
}

pub fn on_small_stack(work: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(2 << 20).spawn(work).unwrap().join().unwrap();
}

pub fn in_checkout(path: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn file(path: &str) -> String {
    std::fs::read_to_string(in_checkout(path)).unwrap_or_else(|error| panic!("{path} is needed: {error}"))
}

/// How many seeds a random test tries. `.ci/run` asks for more.
pub fn cases() -> u64 {
    std::env::var("PROPTEST_CASES").map_or(24, |cases| cases.parse().unwrap())
}
