//! The context alone, driven over graphs that are lists of edges.

use super::*;

/// What each object's counts suggest, and the objects that it points to. The first is the root.
type Graph<'g> = &'g [(Sharing, &'g [usize])];

/// Writes `1:0(…)` for the object 0 with the id 1, and `@1` for a reference to it.
struct Driver<'g> {
    graph: Graph<'g>,
    context: Context,
    by_number: Vec<usize>,
    text: String,
}

impl Driver<'_> {
    fn pointer(&mut self, target: usize, at: PointerContext) {
        let identity = Identity::Address(Address::of(target..target + 1));
        let sharing = self.graph[target].0;
        let object = match self.context.find(identity) {
            Some(object) => {
                self.context.meet_again(object, at, false);
                object
            }
            None if sharing == Sharing::Unique && self.context.may_skip_tracking(at, IdNeed::WhenNeeded) => {
                return self.define(target, 0);
            }
            None => {
                let object = self.context.add(identity, sharing, at, IdNeed::WhenNeeded, false);
                self.by_number.insert(object as usize, target);
                object
            }
        };
        match self.context.decide(object, at) {
            Decision::Refer(id) => self.text += &format!("@{id}"),
            Decision::Define(id) => self.define(target, id),
            Decision::Defer | Decision::Copy => unreachable!("nothing is in the way, and every object can have an id"),
        }
    }

    fn define(&mut self, object: usize, id: u32) {
        self.text += &if id == 0 { format!("{object}(") } else { format!("{id}:{object}(") };
        for &target in self.graph[object].1 {
            self.pointer(target, PointerContext::default());
        }
        self.text.push(')');
    }

    fn pass(&mut self) -> PassResult {
        self.text.clear();
        self.context.begin_root();
        self.pointer(0, PointerContext { is_root: true, ..PointerContext::default() });
        while let Some((object, id)) = self.context.next_entry() {
            self.text.push(' ');
            self.define(self.by_number[object as usize], id);
        }
        self.context.result()
    }

    fn new(graph: Graph<'_>, root_shape: RootShape) -> Driver<'_> {
        Driver { graph, context: Context::new(root_shape, false), by_number: Vec::new(), text: String::new() }
    }
}

const RING: Graph<'_> = &[(Sharing::LikelyShared, &[1]), (Sharing::Unique, &[0])];
const HELD_OUTSIDE: Graph<'_> = &[(Sharing::Unique, &[1, 2]), (Sharing::LikelyShared, &[]), (Sharing::Unique, &[])];

#[test]
fn counts_that_the_graph_explains_take_one_pass() {
    let mut driver = Driver::new(RING, RootShape::DepthFirst);
    assert_eq!((driver.pass(), driver.text.as_str()), (PassResult::Right, "1:0(1(@1))"));
}

#[test]
fn an_owner_outside_takes_a_final_pass() {
    let mut driver = Driver::new(HELD_OUTSIDE, RootShape::DepthFirst);
    assert_eq!(driver.pass(), PassResult::Wrong);
    driver.context.make_final();
    assert_eq!((driver.pass(), driver.text.as_str()), (PassResult::Right, "0(1()2())"));
}

#[test]
fn sharing_that_the_first_pass_did_not_see_is_a_change() {
    let mut driver = Driver::new(HELD_OUTSIDE, RootShape::DepthFirst);
    driver.pass();
    driver.context.make_final();
    driver.graph = &[(Sharing::Unique, &[1, 1]), (Sharing::LikelyShared, &[])];
    assert_eq!(driver.pass(), PassResult::Changed);
}

#[test]
fn a_table_that_was_not_expected_takes_a_final_pass() {
    let mut driver = Driver::new(RING, RootShape::RootAlone);
    assert_eq!(driver.pass(), PassResult::Wrong);
    driver.context.make_final();
    assert_eq!((driver.pass(), driver.text.as_str()), (PassResult::Right, "1:0(@2) 2:1(@1)"));
}
