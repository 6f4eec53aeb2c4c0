//! Work that once grew faster than its input. These count bytes, since time is for the benchmarks.

use std::cell::RefCell;
use std::rc::Rc;

use graphjson::GraphJson;

macro_rules! syntax_tree {
    ($($type:ident: $($child:ident)*;)*) => {$(
        #[derive(GraphJson)]
        enum $type {
            Node($(Box<$child>),*),
            Leaf(u32),
        }
    )*};
}

syntax_tree! {
    A: B C; B: C D; C: D E; D: E F; E: F G; F: G H; G: H I; H: I J; I: J K; J: K L;
    K: L M; L: M N; M: N O; N: O P; O: P Q; P: Q R; Q: R S; R: S T; S: T A; T: A B;
}

#[test]
fn placeholders_stay_small_among_many_recursive_types() {
    let leaf = Rc::new(RefCell::new(A::Leaf(1)));
    let text = graphjson::to_string(&[&leaf, &leaf]).unwrap();
    let used = allocation_counter::measure(|| {
        let [first, second]: [Rc<RefCell<A>>; 2] = graphjson::from_str(&text).unwrap();
        assert!(Rc::ptr_eq(&first, &second) && matches!(*first.borrow(), A::Leaf(1)));
    });
    assert!(used.count_total < 500, "{} allocations", used.count_total);
}

#[test]
fn a_look_at_a_shared_value_is_not_charged_as_a_copy() {
    #[derive(GraphJson)]
    enum Argument {
        None,
        #[graphjson(transparent)]
        List(Rc<Vec<u32>>),
    }
    let list = Rc::new(vec![1; 10_000]);
    let arguments: Vec<_> = (0..1000).map(|_| Argument::List(list.clone())).collect();
    let copy = graphjson::deep_clone(&arguments).unwrap();
    assert!(matches!((&copy[0], &copy[999]), (Argument::List(first), Argument::List(last)) if Rc::ptr_eq(first, last)));
}
