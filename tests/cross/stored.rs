//! Texts that an earlier version wrote, and that every later version has to read as the same graph.
//!
//! A file has one [`StoredDocument`] on each line. A line can be checked without the generator, so the generator may
//! change and the model may grow. Each `tests/golden/cross-<commit>` folder holds a selection of the lines that `STORE`
//! wrote at that commit. Those files are never edited or written again.

use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};

use graphjson::Unmarshal;
use serde::{Deserialize, Serialize};

use crate::model::ExternalObjects;
use crate::options::Choices;
use crate::oracle::{Describe, How, describe};
use crate::settings::SETTINGS;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct StoredDocument {
    /// The name of a root type.
    pub root: String,
    pub options: Choices,
    /// Whether the fonts are externals. A graph with any other external is not stored.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub fonts: bool,
    /// How to describe the graph that is read.
    pub how: How,
    /// The [`fingerprint`] of that description.
    pub expected: String,
    pub text: String,
}

impl StoredDocument {
    pub fn append_to(&self, file: &mut File) {
        let line = serde_json::to_string(self).unwrap() + "\n";
        file.write_all(line.as_bytes()).expect("the STORE file can be written");
    }

    /// Reads the text as a `T`, and says what is wrong if that does not give the expected graph.
    pub fn open<T: Unmarshal + Describe>(&self) -> Result<(), String> {
        let mut objects = ExternalObjects::default();
        if self.fonts {
            objects.insert_fonts();
        }
        let reader = self.options.reading_options().with_externals(&objects.externals);
        let loaded = reader.load::<T>(&self.text).map_err(|error| format!("UNREADABLE {error}"))?;
        let actual = describe(&*loaded, &objects.names, self.how);
        graphjson::release(loaded.into_inner());

        if fingerprint(&actual) != self.expected {
            return Err(format!("WRONG, read as {actual}"));
        }
        Ok(())
    }
}

/// The 64-bit FNV-1a hash. Unlike the standard library's hasher, it is the same in every Rust version.
pub fn fingerprint(description: &str) -> String {
    let mut hash: u64 = 0xcbf2_9ce4_8422_2325;
    for byte in description.bytes() {
        hash = (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
    }
    format!("{hash:016x}")
}

/// The file that `OPEN` names, or else the files of every stored corpus.
pub fn files() -> Vec<PathBuf> {
    if let Some(path) = &SETTINGS.open {
        return vec![path.clone()];
    }
    let mut files = Vec::new();
    for folder in entries(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/golden")) {
        if folder.file_name().unwrap().to_string_lossy().starts_with("cross-") {
            files.extend(entries(&folder));
        }
    }
    files.sort();
    files
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect()
}
