//! One document after another.

use std::io::{self, Read};
use std::rc::Rc;

use graphjson::{ErrorKind, Options};
use serde_json::Value;

/// Gives one byte at a time.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(&mut buffer[..1])
    }
}

/// Each value as text, or the kind, line and column of its error.
fn outcomes(options: &Options, input: impl AsRef<[u8]>) -> Vec<String> {
    let show = |outcome: graphjson::Result<Value>| match outcome {
        Ok(value) => value.to_string(),
        Err(error) => format!("{:?} {}:{}", error.kind(), error.line(), error.column()),
    };
    let whole: Vec<_> = options.stream(input.as_ref()).map(show).collect();
    assert_eq!(Vec::from_iter(options.stream(Trickle(input.as_ref())).map(show)), whole);
    whole
}

#[test]
fn documents_may_follow_one_another_in_any_way_and_encoding() {
    let text = "\u{feff}1 -2.5e3\"}\\\"😀\"null[[]]{\"a\":\n\"\\\\\"}\r\n\r\n\u{feff}true\n7";
    let expected = ["1", "-2500.0", r#""}\"😀""#, "null", "[[]]", r#"{"a":"\\"}"#, "true", "7"];
    assert_eq!(outcomes(&Options::new(), text), expected);
    assert_eq!(outcomes(&Options::new(), Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes))), expected);
    assert_eq!(
        outcomes(&Options::new(), Vec::from_iter(text.chars().flat_map(|c| u32::from(c).to_be_bytes()))),
        expected
    );
    assert_eq!(outcomes(&Options::new(), " \n"), [""; 0]);
}

#[test]
fn an_error_has_its_place_in_the_whole_input() {
    let all = |input: &[u8]| outcomes(&Options::new().max_input_bytes(12), input);
    assert_eq!(all("\"é\" [x]\r\n[1,\n tru]\n2".as_bytes()), ["\"é\"", "Syntax 1:6", "Syntax 3:2", "2"]);
    assert_eq!(
        all(b"1\n[\"a long\",\n\"one]\"]\n\"\xff\"\n{\"@ref\":1}"),
        ["1", "Limit 2:1", "Encoding 4:2", "DanglingReference 5:1"]
    );
    assert_eq!(all(b"[1\n[2]\n[3]"), ["Syntax 2:1"]);
    assert_eq!(all(b"[\"a\n[2]"), ["Syntax 1:4"]);
    assert_eq!(all(b"1\n[2"), ["1", "UnexpectedEnd 2:3"]);
}

#[test]
fn each_document_has_its_own_ids_and_is_read_before_the_next_arrives() {
    struct Broken;
    impl Read for Broken {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::ErrorKind::ConnectionReset.into())
        }
    }
    let text = r#"[{"@id":1,"@value":7},{"@ref":1}]"#.repeat(2);
    let mut stream = Options::new().stream::<[Rc<u8>; 2]>(text.as_bytes().chain(Broken));
    let [first, second] = [(); 2].map(|()| stream.next().unwrap().unwrap());
    assert!(
        Rc::ptr_eq(&first[0], &first[1]) && Rc::ptr_eq(&second[0], &second[1]) && !Rc::ptr_eq(&first[0], &second[0])
    );
    assert_eq!(stream.next().unwrap().unwrap_err().kind(), ErrorKind::Io);
    assert!(stream.next().is_none());
}

#[test]
fn memory_does_not_grow_with_the_input() {
    let text = format!("[\"{}\"]\n", "x".repeat(1000)).repeat(2000)
        + &" ".repeat(1 << 20)
        + "[\""
        + &"y".repeat(1 << 20)
        + "\"] []";
    let memory = allocation_counter::measure(|| {
        let stream = Options::new().max_input_bytes(2000).stream::<Vec<String>>(text.as_bytes());
        assert_eq!(stream.flatten().count(), 2001);
    });
    assert!(memory.bytes_max < 1 << 19, "{memory:?}");
}
