//! Borrowed cells, locks, threads, failing input and output, and panics.

use std::cell::RefCell;
use std::error::Error as _;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use fixtures::mixed::{Link, Sample};
use graphjson::{ErrorKind, GraphJson, Marshal, Options, Plain, Reader, Result, Unmarshal, Writer};

use crate::support::{assert_error, assert_frees_everything, layouts};

/// Panics when it is `true`, on writing and on reading.
#[derive(Default)]
struct Trap(bool);

impl Marshal for Trap {
    fn marshal(&self, writer: &mut Writer<'_>) -> Result<()> {
        self.spring();
        false.marshal(writer)
    }
}

impl Trap {
    fn spring(&self) {
        if self.0 {
            // Unlike `panic!`, this prints nothing, so it allocates nothing that stays.
            std::panic::resume_unwind(Box::new(()));
        }
    }
}

impl Unmarshal for Trap {
    fn unmarshal(reader: &mut Reader<'_>) -> Result<Self> {
        bool::unmarshal(reader).map(Self).inspect(Self::spring)
    }

    fn placeholder(_: &mut graphjson::Placeholders<'_>) -> Option<Self> {
        Some(Self(false))
    }
}

impl Plain for Trap {}

#[derive(Default, GraphJson)]
struct Station {
    to: Vec<Arc<Mutex<Station>>>,
    trap: Trap,
}

fn ring(length: usize) -> Vec<Arc<Mutex<Station>>> {
    let stations: Vec<Arc<Mutex<Station>>> = (0..length).map(|_| Arc::default()).collect();
    for (position, station) in stations.iter().enumerate() {
        station.lock().unwrap().to =
            vec![stations[(position + 1) % length].clone(), stations[(position + length - 1) % length].clone()];
    }
    stations
}

#[test]
fn a_mutably_borrowed_cell_is_an_error_with_its_path() {
    let cell = Rc::new(RefCell::new(1));
    let (value, _borrow) = ((0, Rc::new(vec![cell.clone()])), cell.borrow_mut());
    for options in layouts() {
        assert_error(options.to_string(&value).unwrap_err(), ErrorKind::Borrowed, "[1][0]", "mutably borrowed");
    }
}

#[test]
fn a_lock_that_this_thread_holds_is_an_error_and_no_hang() {
    let stations = ring(3);
    let _guard = stations[1].lock().unwrap();
    let error = Options::new().lock_timeout(Duration::from_millis(5)).to_string(&stations[0]).unwrap_err();
    assert_error(error, ErrorKind::Borrowed, "to[0]", "lock_timeout");
}

#[test]
fn a_panic_leaves_nothing_locked_and_a_poisoned_lock_is_an_error() {
    let stations = ring(4);
    stations[2].lock().unwrap().trap = Trap(true);
    assert!(catch_unwind(|| graphjson::to_string(&stations[0])).is_err());
    let states: Vec<_> = stations
        .iter()
        .map(|station| (station.is_poisoned(), matches!(station.try_lock(), Err(std::sync::TryLockError::WouldBlock))))
        .collect();
    assert_eq!(states, [(false, false), (false, false), (true, false), (false, false)]);
    assert_error(graphjson::to_string(&stations[0]).unwrap_err(), ErrorKind::Poisoned, "to[0].to[0]", "poisoned");
    let watch = Arc::downgrade(&stations[2]);
    graphjson::release(stations);
    assert!(watch.upgrade().is_none());
}

#[test]
fn a_panic_while_reading_frees_the_cycles_made_so_far() {
    let text = r#"{"to":[{"@id":1,"to":[{"@ref":1}],"trap":false}],"trap":true}"#;
    assert_frees_everything(|| {
        assert!(catch_unwind(AssertUnwindSafe(|| graphjson::from_str::<Station>(text))).is_err())
    });
}

#[test]
fn threads_write_one_cycle_from_opposite_ends() {
    let stations = ring(40);
    let expected = graphjson::to_string(&stations[0]).unwrap();
    std::thread::scope(|scope| {
        for start in [0, 10, 20, 30] {
            let (station, expected) = (&stations[start], &expected);
            scope.spawn(move || (0..100).for_each(|_| assert_eq!(&graphjson::to_string(station).unwrap(), expected)));
        }
    });
}

#[test]
fn a_graph_that_changes_meanwhile_still_gives_a_sound_document() {
    let (stations, done) = (ring(30), AtomicBool::new(false));
    let spare: Arc<Mutex<Station>> = Arc::default();
    stations[0].lock().unwrap().to.push(spare.clone());
    std::thread::scope(|scope| {
        scope.spawn(|| {
            while !done.load(Ordering::Relaxed) {
                stations[15].lock().unwrap().to.push(spare.clone());
                std::thread::yield_now();
                stations[15].lock().unwrap().to.pop();
                std::thread::yield_now();
            }
        });
        let attempts = (0..100).flat_map(|_| layouts()).map(|options| options.to_string(&stations[0]));
        let outcomes: Vec<_> =
            attempts.map(|text| graphjson::from_str::<Arc<Mutex<Station>>>(&text?).map(graphjson::release)).collect();
        done.store(true, Ordering::Relaxed);
        outcomes.into_iter().for_each(Result::unwrap);
    });
}

/// Takes or gives this many bytes, and then fails.
struct Failing(usize);

impl Failing {
    fn transfer(&mut self, wanted: usize) -> io::Result<usize> {
        let done = wanted.min(self.0);
        self.0 -= done;
        if done == 0 { Err(io::Error::new(io::ErrorKind::StorageFull, "no room")) } else { Ok(done) }
    }
}

impl io::Write for Failing {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.transfer(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl io::Read for Failing {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.transfer(buffer.len())
    }
}

#[test]
fn failing_input_and_output_keep_their_cause() {
    let errors = [
        graphjson::to_writer(Failing(3), "a small value").unwrap_err(),
        graphjson::to_writer(io::BufWriter::new(Failing(3)), "a buffered value").unwrap_err(),
        graphjson::to_writer(Failing(1 << 20), &vec![1 << 30; 200_000]).unwrap_err(),
        graphjson::from_reader::<_, u8>(Failing(3)).unwrap_err(),
    ];
    for error in errors {
        assert_eq!((error.kind(), error.source().unwrap().to_string().as_str()), (ErrorKind::Io, "no room"));
        assert_eq!(io::Error::from(error).kind(), io::ErrorKind::StorageFull);
    }
}

#[test]
fn streaming_a_large_document_holds_no_copy_of_it() {
    let rows: Vec<_> = (0..2000).map(|row| Arc::new(Mutex::new(vec![row.to_string().repeat(1000)]))).collect();
    for options in layouts() {
        let (expected, mut streamed) = (options.to_vec(&[&rows]).unwrap(), Vec::with_capacity(8 << 20));
        let used = allocation_counter::measure(|| options.to_writer(&mut streamed, &[&rows]).unwrap());
        assert!(streamed == expected && used.bytes_max < expected.len() as u64 / 2);
    }
}

#[test]
#[ignore = "takes long, so .ci/run runs it"]
fn a_read_that_fails_at_any_byte_leaks_nothing() {
    let texts = |seed| layouts().map(|options| options.to_string(&Sample::new(seed).root).unwrap());
    let cyclic = (0..).map(texts).filter(|[text, _]| (1500..3000).contains(&text.len()) && text.contains("Keyed"));
    for text in cyclic.take(2).flatten() {
        // A cut is a syntax error, found early; a changed digit or letter fails in a later pass, or not at all.
        let damaged = |at: usize| {
            [
                text[..at].to_owned(),
                format!("{}{}{}", &text[..at], if at.is_multiple_of(2) { '1' } else { '2' }, &text[at + 1..]),
            ]
        };
        assert_frees_everything(|| {
            for [cut, changed] in (0..text.len()).map(damaged) {
                assert_eq!(
                    graphjson::from_str::<Vec<Link>>(&cut).err().unwrap().kind(),
                    ErrorKind::UnexpectedEnd,
                    "{cut}"
                );
                graphjson::release(graphjson::from_str::<Vec<Link>>(&changed).ok());
            }
        });
    }
}

#[derive(GraphJson)]
struct Hop {
    next: Mutex<Option<Arc<Hop>>>,
    /// A way on that passes no lock.
    shortcut: Option<Arc<Hop>>,
}

#[test]
fn release_never_cuts_a_ring_that_another_thread_walks() {
    for length in [2, 10, 300] {
        let last = Arc::new(Hop { next: Mutex::default(), shortcut: None });
        let link = |next: Arc<Hop>, number| match number % 2 {
            0 => Arc::new(Hop { next: Mutex::new(Some(next)), shortcut: None }),
            _ => Arc::new(Hop { next: Mutex::default(), shortcut: Some(next) }),
        };
        let mut at = (1..length).fold(last.clone(), link);
        *last.next.lock().unwrap() = Some(at.clone());
        let (watch, done) = (Arc::downgrade(&last), AtomicBool::new(false));
        drop(last);
        std::thread::scope(|scope| {
            scope.spawn(|| {
                while !done.load(Ordering::Relaxed) {
                    let next = at.shortcut.clone().or_else(|| at.next.lock().unwrap().clone());
                    at = next.expect("the ring was cut under its owner");
                }
            });
            (0..30_000 / length).for_each(|_| graphjson::release(watch.upgrade()));
            done.store(true, Ordering::Relaxed);
        });
        graphjson::release(at);
        assert!(watch.upgrade().is_none());
    }
}

/// Two values, how often it has been written, and from which time on it is the second.
struct Fickle<T>([T; 2], std::cell::Cell<usize>, usize);

impl<T: Marshal> Marshal for Fickle<T> {
    fn marshal(&self, writer: &mut Writer<'_>) -> Result<()> {
        self.0[usize::from(self.1.replace(self.1.get() + 1) >= self.2)].marshal(writer)
    }
}

#[test]
fn a_root_that_changes_between_passes_is_written_as_one_of_its_states() {
    type Queue = Option<Vec<Rc<Vec<u16>>>>;
    let (item, other) = (Rc::new(vec![1]), Rc::new(vec![2]));
    let states: [Queue; 5] = [
        None,
        Some(vec![]),
        Some(vec![item.clone()]),
        Some(vec![item.clone(), item.clone()]),
        Some(vec![other.clone(), item, other]),
    ];
    for (before, after) in states.iter().flat_map(|before| states.iter().map(move |after| (before, after))) {
        for (options, pass) in layouts().into_iter().flat_map(|options| [1, 2, 3].map(|pass| (options.clone(), pass))) {
            let text = options.to_string(&Fickle([before, after], 0.into(), pass)).unwrap();
            for copy in [graphjson::from_str::<Queue>(&text), options.from_str(&text)].map(Result::unwrap) {
                assert!([before, after].iter().any(|state| graphjson::same_graph(*state, &copy).unwrap()), "{text}");
            }
        }
    }
}

#[test]
fn an_inline_cycle_through_a_cell_is_refused() {
    #[derive(GraphJson)]
    struct Loop {
        #[graphjson(inline)]
        next: std::cell::Cell<Option<Rc<Loop>>>,
    }
    let only = Rc::new(Loop { next: None.into() });
    only.next.set(Some(only.clone()));
    assert_eq!(graphjson::to_string(&only).unwrap_err().kind(), ErrorKind::ImpossibleCycle);
    assert!(only.next.take().is_some());
}

#[test]
fn a_root_that_gains_a_pointer_meanwhile_is_not_written_twice() {
    static ROOT: std::sync::OnceLock<Arc<Hub>> = std::sync::OnceLock::new();
    #[derive(GraphJson)]
    struct Hub {
        #[graphjson(skip_if = "link_root")]
        first: u8,
        links: Mutex<Vec<Arc<Hub>>>,
    }
    fn link_root(_: &u8) -> bool {
        ROOT.get().inspect(|&root| *root.links.lock().unwrap() = vec![root.clone()]);
        false
    }
    let root = ROOT.get_or_init(|| Arc::new(Hub { first: 0, links: Mutex::default() }));
    let copy: Arc<Hub> = graphjson::from_str(&graphjson::to_string(root).unwrap()).unwrap();
    assert!(Arc::ptr_eq(&copy.links.lock().unwrap()[0], &copy));
}
