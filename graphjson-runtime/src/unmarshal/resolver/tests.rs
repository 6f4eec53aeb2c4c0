//! The resolver alone, driven over graphs that are lists of edges.

use super::*;
use crate::graph::{Key, Series};

const IMMUTABLE: u16 = 0;
const CELL: u16 = 1;
const WITHOUT_PLACEHOLDER: u16 = 2;

struct ThreePools;

impl Pools for ThreePools {
    fn can(&mut self, pool: u16, ability: Ability) -> bool {
        match ability {
            Ability::Reserve => pool == CELL,
            Ability::Placeholder | Ability::NewCyclic => pool != WITHOUT_PLACEHOLDER,
            Ability::PlainData => false,
        }
    }
}

/// The target, whether the pointer is strong, and what it lies in.
type Edge = (usize, bool, Scope);
/// Each object's pool and edges. The first object is the root.
type Graph<'g> = &'g [(u16, &'g [Edge])];

const fn owns(target: usize) -> Edge {
    (target, true, Scope::empty())
}

const fn weak(target: usize) -> Edge {
    (target, false, Scope::empty())
}

const fn in_cell(target: usize) -> Edge {
    (target, true, Scope::CELL)
}

/// Builds nothing, and logs what it is told to: `+` build, `(` and `)` around `new_cyclic`, `?` an
/// empty cell, `=` filling one, `~` refilling, `!` a placeholder.
struct Driver<'g> {
    graph: Graph<'g>,
    resolver: Resolver<usize>,
    deepest: usize,
    log: Vec<String>,
}

fn key(object: usize) -> Key {
    Key::new(Series::Numbered, object)
}

impl Driver<'_> {
    fn stored(&self, object: usize) -> Stored {
        Stored { index: object as u32, pool: self.graph[object].0 }
    }

    fn resolve(&mut self, object: usize, is_strong: bool, depth: usize) -> Result<(), ResolveError> {
        let pool = self.graph[object].0;
        let too_deep = (depth > self.deepest).then_some(Some(object));
        let request = Request { name: Name::Id(key(object)), pool, is_strong, is_definition: depth == 0, too_deep };
        match self.resolver.resolve(request, &mut ThreePools)? {
            (key, Answer::BuildNow) => self.build(WorkItem::new(key, pool, Some(object)), depth)?,
            (_, Answer::Later) => {
                self.log.push(format!("?{object}"));
                self.resolver.reserve(key(object), self.stored(object));
            }
            (_, Answer::Placeholder { .. } | Answer::ShallowCopy) => self.log.push(format!("!{object}")),
            (_, Answer::Use(found)) => {
                assert!(matches!(found, Found::Built(at) | Found::WeakOnly(at) if at == self.stored(object)))
            }
        }
        self.resolver.note_edge(Some(key(object)), is_strong, || object);
        Ok(())
    }

    fn build(&mut self, work: WorkItem<usize>, depth: usize) -> Result<(), ResolveError> {
        let object = work.key.and_then(|key| key.number_in(Series::Numbered)).unwrap();
        let (frame, method) = self.resolver.begin(work, &mut ThreePools);
        match method {
            Method::Reserve => self.resolver.allocated(self.stored(object)),
            Method::NewCyclic { nests } => {
                self.log.push(format!("({object}"));
                self.resolver.opened(self.stored(object));
                if nests {
                    self.build_pending()?;
                }
            }
            _ => {}
        }
        for &(target, is_strong, scope) in self.graph[object].1 {
            let outer = self.resolver.enter(scope);
            self.resolve(target, is_strong, depth + 1)?;
            self.resolver.leave(outer);
        }
        self.log.push(match method {
            Method::Build | Method::Reserve => format!("+{object}"),
            Method::NewCyclic { .. } => format!("{object})"),
            Method::Fill(_) => format!("={object}"),
            Method::Refill(_) => format!("~{object}"),
        });
        self.resolver.end(frame, self.stored(object))
    }

    fn build_pending(&mut self) -> Result<(), ResolveError> {
        while let Some(work) = self.resolver.next_work_item() {
            self.build(work, 0)?;
        }
        Ok(())
    }

    fn pass(&mut self) -> Result<(), ResolveError> {
        self.log.clear();
        self.build_pending()?;
        self.resolve(0, true, 0)?;
        self.build_pending()
    }
}

/// How many passes it took, and the log of the last.
fn resolve(graph: Graph<'_>, deepest: usize) -> (usize, String) {
    let mut driver = Driver { graph, resolver: Resolver::new(), deepest, log: Vec::new() };
    for passes in 1..=3 {
        match driver.pass() {
            Ok(()) if !driver.resolver.needs_another_pass() => return (passes, driver.log.join(" ")),
            Ok(()) | Err(ResolveError::GivenUp) => {}
            Err(refusal) => return (passes, format!("{refusal:?}")),
        }
        if let Err(objects) = driver.resolver.advance(&mut ThreePools) {
            return (passes, format!("loop {:?}", Vec::from_iter(objects.iter().map(|object| object.1.unwrap()))));
        }
    }
    panic!("the planned pass gave up")
}

#[track_caller]
fn assert_resolved(graph: Graph<'_>, passes: usize, log: &str) {
    assert_eq!(resolve(graph, usize::MAX), (passes, log.to_owned()));
}

#[test]
fn a_tree_with_weak_parents_takes_one_pass() {
    assert_resolved(&[(IMMUTABLE, &[owns(1)]), (IMMUTABLE, &[weak(0)])], 1, "(0 (1 1) 0)");
}

#[test]
fn cells_are_awaited_in_the_order_of_their_mention() {
    assert_resolved(&[(CELL, &[in_cell(1), in_cell(2)]), (CELL, &[in_cell(0)]), (CELL, &[])], 1, "?1 ?2 +0 =1 =2");
}

#[test]
fn a_child_that_comes_first_is_built_inside_its_parent() {
    let graph: Graph<'_> = &[(IMMUTABLE, &[weak(1)]), (IMMUTABLE, &[owns(0), owns(2)]), (IMMUTABLE, &[])];
    assert_resolved(graph, 3, "+2 (1 +0 1)");
}

#[test]
fn openings_nest_no_deeper_than_the_tree() {
    let graph: Graph<'_> = &[
        (IMMUTABLE, &[weak(1)]),
        (IMMUTABLE, &[weak(2), owns(0)]),
        (IMMUTABLE, &[owns(1), owns(3)]),
        (IMMUTABLE, &[weak(2), owns(4)]),
        (IMMUTABLE, &[weak(3)]),
    ];
    assert_resolved(graph, 3, "(2 (3 +4 3) (1 +0 1) 2)");
}

#[test]
fn a_cell_that_closes_a_cycle_is_filled_last() {
    assert_resolved(&[(IMMUTABLE, &[in_cell(1)]), (IMMUTABLE, &[owns(0)])], 3, "!1 +0 +1 ~0");
}

#[test]
fn what_user_code_looks_at_comes_first_even_against_the_text() {
    let looks = (0, false, Scope::INSPECTED);
    assert_resolved(&[(CELL, &[in_cell(1)]), (IMMUTABLE, &[looks])], 3, "!1 +0 +1 ~0");
}

#[test]
fn user_code_in_a_cell_runs_again_once_its_cycle_is_there() {
    let looks = |target| (target, true, Scope::CELL | Scope::INSPECTED);
    assert_resolved(&[(CELL, &[looks(1)]), (CELL, &[looks(0)])], 3, "?1 +0 =1 ~0 ~1");
}

#[test]
fn a_discovery_pass_without_provisional_results_is_the_last() {
    let looks = (1, true, Scope::INSPECTED);
    assert_resolved(&[(IMMUTABLE, &[owns(1), looks]), (CELL, &[])], 2, "(0 +1 0)");
}

#[test]
fn objects_that_own_one_another_are_refused_with_their_loop() {
    let graph: Graph<'_> = &[(IMMUTABLE, &[owns(1)]), (IMMUTABLE, &[owns(2)]), (IMMUTABLE, &[owns(1)])];
    assert_resolved(graph, 2, "loop [2, 1]");
}

#[test]
fn a_cycle_needs_a_placeholder() {
    assert_resolved(&[(WITHOUT_PLACEHOLDER, &[in_cell(0)])], 2, "NoPlaceholder");
}

#[test]
fn beyond_the_stack_budget_a_chain_is_built_from_its_end_if_it_can_be() {
    let edges = [[owns(1)], [owns(2)], [owns(3)]];
    let chain = |pool| [(pool, &edges[0][..]), (pool, &edges[1]), (pool, &edges[2]), (pool, &[])];
    assert_eq!(resolve(&chain(IMMUTABLE), 1), (3, "+3 +2 +1 +0".to_owned()));
    assert_eq!(resolve(&chain(WITHOUT_PLACEHOLDER), 1), (1, "+3 +2 +1 +0".to_owned()));
}
