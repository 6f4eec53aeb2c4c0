//! Time and memory at two sizes, for each shape and layout. Each is measured in a process of its
//! own, so that the peak resident size is its alone. That figure needs Linux.

use std::process::Command;
use std::time::Instant;

use fixtures::large;
use graphjson::{Layout, Marshal, Options, TypeNames, Unmarshal};
use peak_alloc::PeakAlloc;

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

const SHAPES: [&str; 5] = ["chain", "ring", "random graph", "immutable tree", "immutable tree, leaf first"];

/// The result of `work`, its milliseconds, and the most heap it used beyond what it kept.
fn measured<T>(work: impl FnOnce() -> T) -> (T, f64, usize) {
    HEAP.reset_peak_usage();
    let start = Instant::now();
    let result = work();
    (result, start.elapsed().as_secs_f64() * 1e3, HEAP.peak_usage() - HEAP.current_usage())
}

fn peak_resident_megabytes() -> Option<usize> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    Some(
        status
            .lines()
            .find_map(|line| line.strip_prefix("VmHWM:"))?
            .split_whitespace()
            .next()?
            .parse::<usize>()
            .ok()?
            >> 10,
    )
}

fn measure<T: Marshal + Unmarshal>(value: T, count: usize, layout: Layout) {
    let options = Options::new().layout(layout).type_names(TypeNames::WhenNeeded);
    let (_, _, write_bytes) = measured(|| options.to_writer(std::io::sink(), &value).unwrap());
    let (text, write_time, _) = measured(|| options.to_string(&value).unwrap());
    let (copy, read_time, read_bytes) = measured(|| graphjson::from_str::<T>(&text).unwrap());
    let resident = peak_resident_megabytes().map(|megabytes| megabytes.to_string()).unwrap_or_default();
    assert!(options.to_string(&copy).unwrap() == text);
    let ((), release_time, _) = measured(|| graphjson::release(copy));
    graphjson::release(value);
    println!(
        "{write_time:.0} | {read_time:.0} | {release_time:.0} | {} | {} | {resident} |",
        write_bytes / count,
        read_bytes / count
    );
}

fn measure_one(shape: &str, count: usize, layout: Layout) {
    match shape {
        "chain" => measure(large::chain(count), count, layout),
        "ring" => measure(large::ring(count), count, layout),
        "random graph" => measure(large::random_graph(count), count, layout),
        "immutable tree" => measure(large::tree(count), count, layout),
        _ => {
            let root = large::tree(count);
            let leaf = std::iter::successors(Some(&root), |node| node.children.first()).last().cloned();
            measure((leaf, root), count, layout);
        }
    }
}

fn main() {
    if let [_, shape, count, layout] = &std::env::args().collect::<Vec<_>>()[..] {
        return measure_one(
            shape,
            count.parse().unwrap(),
            if layout == "depth-first" { Layout::DepthFirst } else { Layout::BreadthFirst },
        );
    }
    println!(
        "| Shape | Layout | Nodes | Write, ms | Read, ms | Release, ms | Write, B/node | Read, B/node | Process, MiB |"
    );
    println!("| --- | --- | --- | --- | --- | --- | --- | --- | --- |");
    for (shape, layout) in
        SHAPES.iter().flat_map(|shape| ["depth-first", "breadth-first"].map(|layout| (shape, layout)))
    {
        for count in ["100000", "1000000"] {
            let output = Command::new(std::env::current_exe().unwrap()).args([shape, count, layout]).output().unwrap();
            assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
            print!("| {shape} | {layout} | {count} | {}", String::from_utf8_lossy(&output.stdout));
        }
    }
}
