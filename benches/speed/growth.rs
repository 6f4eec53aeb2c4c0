//! Runs one row at two sizes, each in a process of its own. The two take their rounds in turn, so that a busy moment of
//! the machine falls on both, and neither finds its data in the cache.

use std::io::{BufRead, BufReader, Lines, Write, stdin};
use std::process::{Child, ChildStdout, Command, Stdio};

const SIZES: [usize; 2] = [100_000, 1_000_000];
const ORDER: &str = "GRAPHJSON_ROW_AND_SIZE";

/// The row and the size to run, in a process that [`of_row`] has started.
pub fn order() -> Option<(usize, usize)> {
    let order = std::env::var(ORDER).ok()?;
    let (row, size) = order.split_once(' ')?;
    row.parse().ok().zip(size.parse().ok())
}

/// Comes before each round.
pub fn wait_for_turn() {
    if order().is_some() {
        println!();
        stdin().read_line(&mut String::new()).unwrap();
    }
}

struct Follower {
    process: Child,
    lines: Lines<BufReader<ChildStdout>>,
    /// The figures that it prints at its end.
    figures: Vec<f64>,
}

impl Follower {
    fn start(row: usize, size: usize) -> Self {
        let mut command = Command::new(std::env::current_exe().unwrap());
        // Left to itself, glibc would keep the smaller size's blocks from round to round, and map the larger's anew.
        command.env(ORDER, format!("{row} {size}")).env("MALLOC_MMAP_THRESHOLD_", "131072");
        let mut process = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let lines = BufReader::new(process.stdout.take().unwrap()).lines();
        let mut follower = Self { process, lines, figures: Vec::new() };
        follower.listen();
        follower
    }

    fn listen(&mut self) {
        let line = self.lines.next().expect("the row has failed").unwrap();
        self.figures.extend(line.split_whitespace().map(|figure| figure.parse::<f64>().unwrap()));
    }

    fn take_turn(&mut self) {
        writeln!(self.process.stdin.as_ref().unwrap()).unwrap();
        self.listen();
    }
}

/// Each figure that the row prints at the larger size, over that at the smaller.
pub fn of_row(row: usize) -> Vec<f64> {
    let mut followers = SIZES.map(|size| Follower::start(row, size));
    while followers.iter().any(|follower| follower.figures.is_empty()) {
        followers.iter_mut().filter(|follower| follower.figures.is_empty()).for_each(Follower::take_turn);
    }
    let [small, large] = followers.map(|mut follower| {
        assert!(follower.process.wait().unwrap().success());
        follower.figures
    });
    large.iter().zip(small).map(|(large, small)| large / small).collect()
}
