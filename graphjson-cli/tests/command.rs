//! Runs the command as a user does.

use std::fs;
use std::io::Write;
use std::process::{Child, Command, Stdio};

const CYCLE: &str =
    r#"{"@type":"demo.Person","@id":1,"name":"Ann","spouse":{"@type":"demo.Person","name":"Bob","spouse":{"@ref":1}}}"#;

fn start(program: &str, arguments: &[&str]) -> Child {
    let mut command = Command::new(program);
    command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command.spawn().unwrap_or_else(|error| panic!("{program} is needed: {error}"))
}

/// The exit code, standard output and standard error.
fn finish(mut child: Child, input: &[u8]) -> (i32, String, String) {
    child.stdin.take().unwrap().write_all(input).unwrap();
    let output = child.wait_with_output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8(output.stdout).unwrap(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

fn run(arguments: &[&str], input: &str) -> (i32, String, String) {
    finish(start(env!("CARGO_BIN_EXE_graphjson"), arguments), input.as_bytes())
}

#[track_caller]
fn output(arguments: &[&str], input: &str) -> String {
    let (code, out, errors) = run(arguments, input);
    assert_eq!((code, errors.as_str()), (0, ""));
    out.trim_end().to_owned()
}

#[track_caller]
fn assert_fails(arguments: &[&str], input: &str, words: &str) {
    let (code, out, errors) = run(arguments, input);
    assert!(code == 1 && out.is_empty() && errors.contains(words), "{errors}");
}

#[test]
fn check_sums_up_a_sound_document() {
    let summary = "dialect: native\nobjects: 2\n  2  demo.Person\nshared: 1\ncycles: 1 (the largest joins 2 objects)\n0 errors, 0 warnings";
    assert_eq!(output(&["check", "-"], CYCLE), summary);
}

#[test]
fn check_shows_every_fault_in_place() {
    let (code, out, _) = run(
        &["check", "-"],
        "[{\"é\":{\"@ref\":7},\"b\":{\"@ref\":1}},\r\n\t{\"@id\":1},\r\n\t{\"@id\":1,\"c\":{\"@ref\":8}}]",
    );
    assert_eq!(code, 1);
    assert!(out.starts_with("error: no object has the id 7; add the object, or remove this reference to it\n  --> <stdin>:1:7\n   | [{\"é\":{\"@ref\":7},\"b\":{\"@ref\":1}},\n   |       ^\n"), "{out}");
    for words in [
        "the id 1 too; give each object its own id\n  --> <stdin>:3:9",
        "the id 8",
        "warning: nothing reaches",
        "3 errors, 1 warning",
    ] {
        assert!(out.contains(words), "{out}");
    }
    assert_fails(&["check", "-"], "{\"a\":[1,]}", "a[0]: expected a value, found ']'; JSON has no trailing commas");
}

#[test]
fn convert_goes_through_every_graph_dialect_and_back_undetected() {
    for to in ["native", "json-io", "jsog", "json-net", "system-text-json", "falcor"] {
        assert_eq!(output(&["convert", "-"], &output(&["convert", "--to", to, "--pretty", "-"], CYCLE)), CYCLE, "{to}");
    }
    let flat = output(&["convert", "--layout", "breadth-first", "-"], CYCLE);
    assert!(flat.starts_with('[') && output(&["convert", "-"], &flat) == CYCLE);
}

#[test]
fn an_ambiguous_dialect_is_asked_for() {
    let jackson = output(&["convert", "--to", "jackson", "-"], CYCLE);
    assert_fails(&["convert", "-"], &jackson, "Is it --from jackson with --reference-keys, or --from native?");
    assert_eq!(output(&["convert", "--from", "jackson", "--reference-keys", "spouse", "-"], &jackson), CYCLE);
    assert_fails(&["convert", "-"], r#"{"class":"a.B"}"#, "--from flexjson, or --from native");
    assert_eq!(output(&["convert", "--from", "flexjson", "-"], r#"{"class":"a.B"}"#), r#"{"@type":"a.B"}"#);
}

#[test]
fn rules_apply_in_the_order_given() {
    let text = r#"{"b":{"y":1,"x":2},"a":3}"#;
    assert_eq!(output(&["convert", "--include", "b.x", "--exclude", "*", "-"], text), r#"{"b":{"x":2}}"#);
    assert_eq!(output(&["convert", "--exclude", "*", "--include", "b.x", "-"], text), "{}");
    assert_eq!(output(&["convert", "--canonical", "-"], text), r#"{"a":3,"b":{"x":2,"y":1}}"#);
}

#[test]
fn advice_names_flags() {
    assert_fails(&["convert", "--to", "ejson", "-"], r#"[{"@id":1},{"@ref":1}]"#, "accept copies with --allow-copies");
    assert_fails(&["convert", "--to", "jsog", "--layout", "breadth-first", "-"], CYCLE, "use --layout depth-first");
    assert_fails(&["get", "-", ""], r#"{"books":{"$type":"atom"}}"#, "--root-key");
}

#[test]
fn get_follows_references() {
    assert_eq!(output(&["get", "-", "spouse.spouse.name"], CYCLE), "\"Ann\"");
    assert_eq!(output(&["get", "-", "[\"spouse\"].name", "--raw"], CYCLE), "Bob");
    assert_fails(&["get", "-", "spouse.nam"], CYCLE, "spouse: there is no member \"nam\"; the nearest are \"name\"");
}

#[test]
fn draw_limits_itself_to_a_neighbourhood() {
    let whole = output(&["draw", "-"], CYCLE);
    assert!(
        whole.contains(r#"n1 [label="demo.Person\nname: \"Bob\"\l"]"#) && whole.contains("n1 -> n0 [label=\"spouse\"]"),
        "{whole}"
    );
    let near = output(&["draw", "-", "--around", "spouse", "--depth", "0", "--format", "mermaid"], CYCLE);
    assert!(near.contains("Bob") && near.contains("1 more") && !near.contains("Ann"), "{near}");
    assert!(run(&["draw", "-", "--max-objects", "1"], CYCLE).2.contains("only the nearest 1"));
}

const HOSTILE: &str = r#"{"@type":"\"]; x -> y \\N &lt; \u001b[2J","<b>`a`|":{"k":"\\"}}"#;

#[test]
fn a_document_s_text_stays_text() {
    assert!(!output(&["check", "-"], HOSTILE).contains('\u{1b}'));
    let mermaid = output(&["draw", "-", "--format", "mermaid"], HOSTILE);
    assert!(mermaid.contains("#60;b#62;#96;a#96;#124;") && mermaid.matches('"').count() == 6, "{mermaid}");
}

#[test]
#[ignore = "needs Graphviz"]
fn graphviz_shows_that_text_as_it_is() {
    let (code, svg, errors) = finish(start("dot", &["-Tsvg"]), output(&["draw", "-"], HOSTILE).as_bytes());
    assert_eq!((code, errors.as_str(), svg.matches("class=\"node\"").count()), (0, "", 2));
    assert!(svg.contains(r"&quot;]; x &#45;&gt; y \N &amp;lt; \u{1b}[2J"), "{svg}");
}

#[test]
fn a_file_changes_only_if_all_goes_well() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("graph.json");
    let name = path.to_str().unwrap();
    fs::write(
        &path,
        [0xff, 0xfe].into_iter().chain(CYCLE.encode_utf16().flat_map(u16::to_le_bytes)).collect::<Vec<_>>(),
    )
    .unwrap();
    assert_eq!(output(&["convert", name, "-o", name], ""), "");
    assert_fails(&["convert", name, "--to", "ejson", "-o", name], "", "cycle");
    assert_eq!((fs::read_to_string(&path).unwrap().trim_end(), fs::read_dir(&folder).unwrap().count()), (CYCLE, 1));
    assert_fails(&["check", "missing.json"], "", "cannot read missing.json");
}

#[test]
fn a_closed_pipe_is_no_error() {
    let mut child = start(env!("CARGO_BIN_EXE_graphjson"), &["convert", "-"]);
    drop(child.stdout.take());
    assert_eq!(finish(child, CYCLE.as_bytes()), (0, String::new(), String::new()));
}

#[test]
fn a_long_chain_in_either_layout() {
    const LENGTH: usize = 50_000;
    let deep = format!("{}null{}", r#"{"next":"#.repeat(LENGTH), "}".repeat(LENGTH));
    let flat = output(&["convert", "--layout", "breadth-first", "-"], &deep);
    assert_eq!(output(&["convert", "-"], &flat), deep);
    assert!(output(&["check", "-"], &deep).contains("objects: 50000"));
}

#[test]
fn convert_asks_before_it_takes_a_list_for_a_table() {
    let list = r#"[{"@id":1,"boss":2},{"@id":2,"boss":null},{"@id":3,"boss":null}]"#;
    let jackson = ["convert", "-", "--reference-keys", "boss"];
    assert_fails(&jackson, list, "--from-layout");
    assert_fails(&["convert", "-"], &list.replace(":2},", r#":{"@ref":2}},"#), "--from-layout");
    let told = |layout| run(&[&jackson[..], &["--from-layout", layout]].concat(), list);
    assert_eq!(told("depth-first").1, "[{\"boss\":{\"@id\":1,\"boss\":null}},{\"@ref\":1},{\"boss\":null}]\n");
    assert!(told("breadth-first").2.contains("warning: the table entries that nothing reaches"));
}

#[test]
fn convert_passes_or_refuses_what_is_no_graph_document() {
    let schema = r##"{"$schema":"urn:s","$id":"urn:a","items":{"$ref":"#/$defs/a"}}"##;
    assert_eq!(output(&["convert", "-"], schema), schema);
    assert_fails(&["convert", "-"], r#"{"@id":"urn:a","knows":{"@id":"urn:a"}}"#, "is no graph document");
}

#[test]
fn convert_warns_of_what_it_cannot_carry() {
    let text = r#"[{"$id":"1","$type":"A.X, One"},{"$id":"2","$type":"A.X, Two"}]"#;
    assert_eq!(output(&["convert", "-", "--to", "json-net"], text), text);
    assert_eq!(run(&["convert", "-"], text).2, "warning: type names lose their assemblies\n");
}

#[test]
fn type_names_can_be_left_to_where_they_are_needed() {
    let text = r#"{"@type":"Zoo","pets":[{"@type":"Dog"},{"@type":"Cat"}]}"#;
    let with = |which| output(&["convert", "-", "--type-names", which], text);
    assert_eq!(with("always"), text);
    assert_eq!(
        [with("when-needed"), with("never")],
        [r#"{"pets":[{"@type":"Dog"},{"@type":"Cat"}]}"#, r#"{"pets":[{},{}]}"#]
    );
}
