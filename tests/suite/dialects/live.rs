//! Our output goes through the real library, which checks the sharing, changes a shared object and
//! writes the graph back. The programs are in `tests/peers`.

use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use graphjson::{Dialect, Layout, Options};

use super::model::{Keeps, check_answer, world};
use crate::support::in_checkout;

pub fn run(command: &mut Command, input: &str) -> String {
    let started = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
    let mut child = started.unwrap_or_else(|error| panic!("{command:?} is needed: {error}"));
    // A peer that stops early says why on standard error.
    let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    let output = child.wait_with_output().unwrap();
    let [out, errors] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert!(output.status.success(), "{command:?} failed on {input}\n{out}{errors}");
    out
}

fn exchange(options: &Options, keeps: Keeps, peer: &mut Command) {
    let answer = run(peer, &options.to_string(&world(keeps)).unwrap());
    check_answer(&options.from_str(&answer).unwrap_or_else(|error| panic!("{error}\n{answer}")), keeps);
}

pub fn build_folder(name: &str) -> PathBuf {
    let folder = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::create_dir_all(&folder).unwrap();
    folder
}

fn node(library: &str) -> Command {
    let mut command = Command::new("node");
    command.arg(in_checkout("tests/peers/exchange.js")).arg(library);
    command
}

/// Compiles `class` against Jackson. Each call of the result gives a command that runs it.
pub fn java(package: &str, class: &str) -> impl Fn() -> Command {
    let classes = build_folder(package);
    let jars = ["core", "databind", "annotations"].map(|part| format!("/usr/share/java/jackson-{part}.jar")).join(":");
    let source = in_checkout(&format!("tests/peers/{class}.java"));
    run(Command::new("javac").args(["-encoding", "UTF-8", "-cp", &jars, "-d"]).arg(&classes).arg(source), "");
    move || {
        let mut command = Command::new("java");
        command.args(["-cp", &format!("{jars}:{}", classes.display()), &format!("{package}.{class}")]);
        command
    }
}

/// Compiles `source` against Json.NET into `assembly`, and gives the command that runs it.
pub fn json_net_program(source: &str, assembly: &str) -> Command {
    const LIBRARY: &str = "/usr/lib/cli/Newtonsoft.Json-5.0";
    let program = build_folder("json-net").join(format!("{assembly}.exe"));
    let arguments = [format!("-r:{LIBRARY}/Newtonsoft.Json.dll"), format!("-out:{}", program.display())];
    run(Command::new("mcs").args(arguments).arg(in_checkout(&format!("tests/peers/{source}.cs"))), "");
    let mut command = Command::new("mono");
    command.env("MONO_PATH", LIBRARY).arg(program);
    command
}

/// The peers keep all their classes in one package.
pub fn in_one_package(dialect: Dialect) -> Options {
    let paths = ["Library.Author", "Library.Book.Travelogue", "Library.Book.Comedy", "Library.Book.Philosophy"];
    let rename =
        |options: Options, path: &&str| options.rename(path, &format!("demo.{}", path.rsplit('.').next().unwrap()));
    paths.iter().fold(Options::new().dialect(dialect), rename)
}

#[test]
#[ignore = "needs Node.js and `npm ci` in tests/peers"]
fn jsog() {
    exchange(&Options::new().dialect(Dialect::Jsog), Keeps::Objects, &mut node("jsog"));
}

#[test]
#[ignore = "needs Node.js and `npm ci` in tests/peers"]
fn ejson() {
    let options = Options::new().dialect(Dialect::Ejson).allow_copies(true);
    exchange(&options, Keeps::Trees, &mut node("ejson"));
    let tricky =
        serde_json::json!({"10": {"$date": 5}, "9": {"$escape": {"$type": "a", "$value": 1}}, "😀": 1, "～": [2]});
    let ours = options.canonical(true).to_string(&tricky).unwrap();
    assert_eq!(run(&mut node("ejson-canonical"), &ours), ours);
}

#[test]
#[ignore = "needs Node.js and `npm ci` in tests/peers"]
fn falcor() {
    for envelope in [false, true] {
        exchange(&Options::new().dialect(Dialect::Falcor).envelope(envelope), Keeps::Lists, &mut node("falcor"));
    }
}

#[test]
#[ignore = "needs a JDK and Debian's libjackson2-databind-java"]
fn jackson() {
    let peer = java("demo", "Exchange");
    for key in ["@type", "@class"] {
        exchange(&in_one_package(Dialect::Jackson).type_key(key), Keeps::Objects, peer().arg(key));
    }
    let flat = in_one_package(Dialect::Jackson).layout(Layout::BreadthFirst).to_string(&world(Keeps::Objects)).unwrap();
    check_answer(&in_one_package(Dialect::Jackson).from_str(&run(peer().arg("@type"), &flat)).unwrap(), Keeps::Objects);
}

#[test]
#[ignore = "needs Debian's mono-mcs and libnewtonsoft-json5.0-cil"]
fn json_net() {
    let options = in_one_package(Dialect::JsonNet).assembly("Demo");
    exchange(&options, Keeps::Lists, &mut json_net_program("Exchange", "Demo"));
}
