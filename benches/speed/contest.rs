//! Times rivals in turn, so that a busy moment of the machine falls on all of them.

use std::hint::black_box;
use std::time::Instant;

use crate::growth;
use crate::instructions::{self, graphjson_counted_work};

/// Our time, and that over the peer's.
#[derive(Clone, Copy)]
pub struct Outcome {
    pub seconds: f64,
    pub ratio: f64,
}

pub const NOT_RUN: Outcome = Outcome { seconds: f64::NAN, ratio: f64::NAN };

/// For writing and for reading.
pub type Ratios = [Outcome; 2];

/// Runs once and gives its time in seconds.
pub type Runner<'a> = Box<dyn FnMut() -> f64 + 'a>;

/// Times `work`. What it makes goes to `finish`, which checks and frees it outside the time.
pub fn timed<'a, T>(mut work: impl FnMut() -> T + 'a, mut finish: impl FnMut(T) + 'a) -> Runner<'a> {
    Box::new(move || {
        let mut result = None;
        let start = Instant::now();
        graphjson_counted_work(&mut || result = Some(black_box(work())));
        let seconds = start.elapsed().as_secs_f64();
        finish(result.expect("the work has run"));
        seconds
    })
}

/// Times `work`, which has to give `expected`.
pub fn giving<'a, T: PartialEq<E>, E: ?Sized>(expected: &'a E, work: impl FnMut() -> T + 'a) -> Runner<'a> {
    timed(work, move |result| assert!(result == *expected, "a result differs"))
}

pub fn rounds(count: usize) -> usize {
    if count > 100_000 || growth::order().is_some() { 5 } else { 15 }
}

/// Each round's times.
fn times<const N: usize>(count: usize, mut runners: [Runner<'_>; N]) -> Vec<[f64; N]> {
    if instructions::row_to_count().is_some() {
        // Only our side is counted, and the times are not looked at.
        return vec![[runners[0](); N]];
    }
    (0..rounds(count)).inspect(|_| growth::wait_for_turn()).map(|_| runners.each_mut().map(|runner| runner())).collect()
}

/// Each runner's best time.
pub fn best<const N: usize>(count: usize, runners: [Runner<'_>; N]) -> [f64; N] {
    times(count, runners)
        .into_iter()
        .fold([f64::INFINITY; N], |best, round| std::array::from_fn(|n| best[n].min(round[n])))
}

/// The medians over the rounds of the first runner's time, and of that over a rival's, for the hardest rival.
pub fn ratio<const N: usize>(count: usize, runners: [Runner<'_>; N]) -> Outcome {
    let times = times(count, runners);
    let median = |figure: &dyn Fn(&[f64; N]) -> f64| {
        let mut figures: Vec<_> = times.iter().map(figure).collect();
        figures.sort_by(f64::total_cmp);
        figures[figures.len() / 2]
    };
    let ratio = (1..N).map(|rival| median(&|round| round[0] / round[rival])).fold(0.0, f64::max);
    Outcome { seconds: median(&|round| round[0]), ratio }
}
