//! A ring of water tanks, stepped by threads, saved to a file and resumed from it.
//!
//! Give it a file name to carry on from the last run: `cargo run --example simulation -- tanks.json`.

use std::fs::{self, File};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::SystemTime;

use graphjson::{GraphJson, Layout, Options};

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

#[derive(GraphJson)]
#[graphjson(package = "waterworks")]
struct Tank {
    litres: u64,
    drains_to: Option<Arc<Mutex<Tank>>>,
}

#[derive(GraphJson)]
#[graphjson(package = "waterworks")]
struct Simulation {
    started: SystemTime,
    steps: u32,
    tanks: Vec<Arc<Mutex<Tank>>>,
}

impl Simulation {
    fn new() -> Self {
        let tanks = [1000, 0, 0, 0].map(|litres| Arc::new(Mutex::new(Tank { litres, drains_to: None })));
        for (tank, next) in tanks.iter().zip(tanks.iter().cycle().skip(1)) {
            tank.lock().unwrap().drains_to = Some(next.clone());
        }
        Self { started: SystemTime::now(), steps: 0, tanks: tanks.into() }
    }

    /// Each tank passes a quarter of its water to the next.
    fn step(&mut self) {
        let flows: Vec<_> = self.tanks.iter().map(|tank| tank.lock().unwrap().litres / 4).collect();
        std::thread::scope(|scope| {
            for (tank, flow) in self.tanks.iter().zip(flows) {
                scope.spawn(move || {
                    tank.lock().unwrap().litres -= flow;
                    let next = tank.lock().unwrap().drains_to.clone();
                    next.inspect(|next| next.lock().unwrap().litres += flow);
                });
            }
        });
        self.steps += 1;
        println!(
            "step {}: {:?}",
            self.steps,
            self.tanks.iter().map(|tank| tank.lock().unwrap().litres).collect::<Vec<_>>()
        );
    }
}

fn resume_and_save(path: &Path) -> Outcome {
    let mut simulation = match File::open(path) {
        Ok(file) => graphjson::from_reader(file)?,
        Err(error) if error.kind() == ErrorKind::NotFound => Simulation::new(),
        Err(error) => return Err(error.into()),
    };
    (0..3).for_each(|_| simulation.step());

    // Writing beside the file and renaming keeps the old save if this one fails.
    let unfinished = path.with_added_extension("new");
    Options::new().layout(Layout::BreadthFirst).pretty(true).to_writer(File::create(&unfinished)?, &simulation)?;
    fs::rename(unfinished, path)?;
    println!("saved to {}", path.display());

    // The tanks own one another in a ring, so dropping alone would leak them.
    graphjson::release(simulation);
    Ok(())
}

fn main() -> Outcome {
    if let Some(path) = std::env::args_os().nth(1) {
        return resume_and_save(&PathBuf::from(path));
    }
    let path = std::env::temp_dir().join(format!("tanks-{}.json", std::process::id()));
    resume_and_save(&path)?;
    resume_and_save(&path)?;
    Ok(fs::remove_file(path)?)
}
