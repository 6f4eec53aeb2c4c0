//! Compile time and binary size for 200 derived types, over those with serde and serde_json.

use std::fmt::Write;
use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

const TYPES: usize = 200;

/// A program that reads and writes every type. Every fifth is an enum, and each holds an earlier one.
fn program(derives: &str, library: &str) -> String {
    let mut source = String::new();
    for number in 0..TYPES {
        let inner = if number % 10 == 0 { "u8".to_owned() } else { format!("T{}", number - 1) };
        let body = match number % 5 {
            4 => format!(
                "enum T{number} {{ Empty, One{number}(u32), Many{number} {{ label: String, inner: Box<{inner}> }} }}"
            ),
            _ => format!(
                "struct T{number} {{ id{number}: u64, name: String, score: f64, active: bool, tags: Vec<String>, note: Option<String>, inner: Vec<{inner}> }}"
            ),
        };
        writeln!(source, "#[derive({derives})]\n{body}").unwrap();
    }
    source += "fn main() {\nlet text = std::io::read_to_string(std::io::stdin()).unwrap();\n";
    for number in 0..TYPES {
        writeln!(source, "if let Ok(value) = {library}::from_str::<T{number}>(&text) {{ println!(\"{{}}\", {library}::to_string(&value).unwrap()); }}").unwrap();
    }
    source + "}\n"
}

fn build(folder: &Path, profile: &str) -> f64 {
    let mut cargo = Command::new(env!("CARGO"));
    cargo
        .args(["build", "--quiet", "--profile", profile, "--target-dir", "target"])
        .env("CARGO_INCREMENTAL", "0")
        .current_dir(folder);
    let start = Instant::now();
    assert!(cargo.status().unwrap().success());
    start.elapsed().as_secs_f64()
}

/// The seconds of a clean build and of the types alone, in each profile, and then the stripped size.
fn measure(name: &str, dependencies: &str, source: &str) -> Vec<f64> {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    let _ = fs::remove_dir_all(&folder);
    fs::create_dir_all(folder.join("src")).unwrap();
    let manifest = format!(
        "[package]\nname = \"model\"\nedition = \"2024\"\n[workspace]\n[profile.release]\nstrip = true\n[dependencies]\n{dependencies}"
    );
    fs::write(folder.join("Cargo.toml"), manifest).unwrap();
    let mut figures = Vec::new();
    for profile in ["dev", "dev", "release", "release"] {
        fs::write(folder.join("src/main.rs"), source).unwrap();
        assert!(
            Command::new(env!("CARGO")).args(["fetch", "--quiet"]).current_dir(&folder).status().unwrap().success()
        );
        figures.push(build(&folder, profile));
    }
    let binary = folder.join("target/release/model").with_extension(std::env::consts::EXE_EXTENSION);
    figures.push(fs::metadata(binary).unwrap().len() as f64 / 1e6);
    figures
}

fn main() {
    let runtime = Path::new(env!("CARGO_MANIFEST_DIR")).join("../graphjson-runtime");
    let ours = measure(
        "ours",
        &format!("graphjson-runtime = {{ path = {runtime:?} }}"),
        &program("graphjson::GraphJson", "graphjson"),
    );
    let serde = "serde = { version = \"1\", features = [\"derive\"] }\nserde_json = \"1\"";
    let theirs = measure("theirs", serde, &program("serde::Serialize, serde::Deserialize", "serde_json"));
    let rows = [
        "Debug build, clean, s",
        "Debug build, the types alone, s",
        "Release build, clean, s",
        "Release build, the types alone, s",
        "Stripped binary, MB",
    ];
    println!("| {TYPES} types | GraphJson | serde | Ratio |\n| --- | --- | --- | --- |");
    for ((row, ours), theirs) in rows.iter().zip(ours).zip(theirs) {
        println!("| {row} | {ours:.1} | {theirs:.1} | {:.2} |", ours / theirs);
    }
}
