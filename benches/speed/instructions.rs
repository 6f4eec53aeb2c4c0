//! Counts our instructions for one row with valgrind. Timings differ by a tenth from run to run, so they cannot show a
//! loss of a few percent. Counts differ by less than one percent.

use std::path::Path;
use std::process::Command;
use std::{env, fs, process};

/// Valgrind is about fifty times slower than the processor, so the rows run at a fifth of their usual size.
pub const SIZE: usize = 20_000;
const ROW: &str = "GRAPHJSON_ROW_TO_COUNT";
const COUNTED: &str = "graphjson_counted_work";

/// The row to run, in a process that [`of_row`] has started.
pub fn row_to_count() -> Option<usize> {
    env::var(ROW).ok()?.parse().ok()
}

/// Valgrind counts only inside this function, and saves its count after each call.
#[inline(never)]
pub fn graphjson_counted_work(work: &mut dyn FnMut()) {
    work();
    // A tail call would leave no frame for valgrind to see.
    std::hint::black_box(());
}

/// The instructions that the row takes, for writing and then for reading.
pub fn of_row(row: usize) -> Vec<u64> {
    let folder = env::temp_dir().join(format!("graphjson-instructions-{}", process::id()));
    fs::create_dir_all(&folder).unwrap();
    let status = Command::new("valgrind")
        .args(["--tool=callgrind", "--quiet"])
        .arg(format!("--toggle-collect=*{COUNTED}"))
        .arg(format!("--dump-after=speed::instructions::{COUNTED}"))
        .arg(format!("--callgrind-out-file={}", folder.join("counts").display()))
        .arg(env::current_exe().unwrap())
        .env(ROW, row.to_string())
        .status()
        .expect("valgrind has to be installed");
    assert!(status.success(), "the row has failed");
    let counts = (1..).map_while(|call| total_in(&folder.join(format!("counts.{call}")))).collect();
    fs::remove_dir_all(folder).unwrap();
    counts
}

fn total_in(profile: &Path) -> Option<u64> {
    let text = fs::read_to_string(profile).ok()?;
    text.lines().find_map(|line| line.strip_prefix("totals: "))?.parse().ok()
}
