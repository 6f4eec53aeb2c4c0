//! Times rivals in turn, so that a busy moment of the machine falls on all of them.

use std::hint::black_box;
use std::time::Instant;

/// For writing and for reading.
pub type Ratios = [f64; 2];

/// Runs once and gives its time in seconds.
pub type Runner<'a> = Box<dyn FnMut() -> f64 + 'a>;

/// Times `work`. What it makes goes to `finish`, which checks and frees it outside the time.
pub fn timed<'a, T>(mut work: impl FnMut() -> T + 'a, mut finish: impl FnMut(T) + 'a) -> Runner<'a> {
    Box::new(move || {
        let start = Instant::now();
        let result = black_box(work());
        let seconds = start.elapsed().as_secs_f64();
        finish(result);
        seconds
    })
}

/// Times `work`, which has to give `expected`.
pub fn giving<'a, T: PartialEq<E>, E: ?Sized>(expected: &'a E, work: impl FnMut() -> T + 'a) -> Runner<'a> {
    timed(work, move |result| assert!(result == *expected, "a result differs"))
}

pub fn rounds(count: usize) -> usize {
    if count > 100_000 { 7 } else { 31 }
}

/// Each runner's best time.
pub fn best<const N: usize>(count: usize, mut runners: [Runner<'_>; N]) -> [f64; N] {
    let mut best = [f64::INFINITY; N];
    for _ in 0..rounds(count) {
        for (runner, best) in runners.iter_mut().zip(&mut best) {
            *best = best.min(runner());
        }
    }
    if std::env::args().any(|word| word == "--times") {
        eprintln!("{:.2?} ms", best.map(|seconds| seconds * 1e3));
    }
    best
}

/// The first runner's best time over that of the fastest other.
pub fn ratio<const N: usize>(count: usize, runners: [Runner<'_>; N]) -> f64 {
    let best = best(count, runners);
    best[0] / best[1..].iter().copied().fold(f64::INFINITY, f64::min)
}
