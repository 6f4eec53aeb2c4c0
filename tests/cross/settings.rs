//! The environment variables, read once. The header of `main.rs` says what each one means.

use std::env;
use std::path::PathBuf;
use std::str::FromStr;
use std::sync::LazyLock;
use std::time::Duration;

pub static SETTINGS: LazyLock<Settings> = LazyLock::new(Settings::from_environment);

pub struct Settings {
    pub cases: u64,
    pub first_seed: u64,
    only: Option<Vec<String>>,
    without: Vec<String>,
    pub max_fuel: usize,
    pub padding: usize,
    pub chain_length: usize,
    pub check_schemas: bool,
    pub time_limit: Duration,
    pub example_length: usize,
    pub list_refusals: bool,
    pub trace: bool,
    pub store: Option<PathBuf>,
    pub open: Option<PathBuf>,
}

impl Settings {
    fn from_environment() -> Self {
        Self {
            cases: number("CASES", 2000),
            first_seed: number("SEED", 0),
            only: list("ONLY"),
            without: list("WITHOUT").unwrap_or_default(),
            max_fuel: number("FUEL", 14),
            padding: number("PAD", 0),
            chain_length: number("DEEP", 0),
            check_schemas: is_on("SCHEMA"),
            time_limit: Duration::from_secs(number("STOP", u64::MAX)),
            example_length: number("SHOW", 600),
            list_refusals: is_on("REFUSALS"),
            trace: is_on("TRACE"),
            store: env::var_os("STORE").map(PathBuf::from),
            open: env::var_os("OPEN").map(PathBuf::from),
        }
    }

    /// Whether `ONLY` and `WITHOUT` let a case draw this feature.
    pub fn allows(&self, feature: &str) -> bool {
        let is_wanted = self.only.as_ref().is_none_or(|only| matches_any(only, feature));
        is_wanted && !matches_any(&self.without, feature)
    }
}

fn matches_any(patterns: &[String], feature: &str) -> bool {
    patterns.iter().any(|pattern| match pattern.strip_suffix('*') {
        Some(prefix) => feature.starts_with(prefix),
        None => feature == pattern,
    })
}

fn number<T: FromStr>(name: &str, default: T) -> T {
    match env::var(name) {
        Ok(text) => text.parse().unwrap_or_else(|_| panic!("{name} has to be a number, and is {text:?}")),
        Err(_) => default,
    }
}

fn is_on(name: &str) -> bool {
    number(name, 0_u32) > 0
}

fn list(name: &str) -> Option<Vec<String>> {
    let text = env::var(name).ok()?;
    Some(text.split(',').map(str::to_owned).collect())
}
