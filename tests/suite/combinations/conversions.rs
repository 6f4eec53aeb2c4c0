//! Conversions on trees whose children point back to their parents.

use std::cell::RefCell;
use std::rc::{Rc, Weak};

use graphjson::GraphJson;

use super::{flat, plain, trip};

#[test]
fn conversion_with_a_cell_and_a_weak_parent() {
    #[derive(GraphJson, Clone)]
    #[graphjson(from = "Form", into = "Form")]
    struct Node {
        kids: RefCell<Vec<Rc<Node>>>,
        up: Weak<Node>,
    }
    #[derive(GraphJson)]
    struct Form {
        kids: Vec<Rc<Node>>,
        up: Weak<Node>,
    }
    impl From<Form> for Node {
        fn from(form: Form) -> Self {
            Self { kids: form.kids.into(), up: form.up }
        }
    }
    impl From<Node> for Form {
        fn from(node: Node) -> Self {
            Self { kids: node.kids.into_inner(), up: node.up }
        }
    }
    for is_own_parent in [false, true] {
        let root =
            Rc::new_cyclic(|me| Node { kids: vec![].into(), up: if is_own_parent { me.clone() } else { Weak::new() } });
        let kid = Rc::new(Node { kids: vec![].into(), up: Rc::downgrade(&root) });
        root.kids.borrow_mut().push(kid.clone());
        for options in [plain(), flat()] {
            let copy = trip(&options, &root);
            assert!(Rc::ptr_eq(&copy.kids.borrow()[0].up.upgrade().unwrap(), &copy));
            let (kid, copy) = trip(&options, &(kid.clone(), root.clone()));
            assert!(Rc::ptr_eq(&kid.up.upgrade().unwrap(), &copy));
            let (weak, copy) = trip(&options, &(Rc::downgrade(&root), root.clone()));
            assert!(Rc::ptr_eq(&weak.upgrade().unwrap(), &copy));
        }
    }
}

/// The only way back up is a `Weak`, so each child can be converted before its parent.
#[test]
fn conversion_sees_the_finished_children_of_a_tree() {
    type Link = Rc<RefCell<Folder>>;
    #[derive(Clone, GraphJson)]
    #[graphjson(from = "Stored", into = "Stored")]
    struct Folder {
        stored: Stored,
        size: u32,
    }
    #[derive(Clone, GraphJson)]
    struct Stored {
        up: Weak<RefCell<Folder>>,
        kids: Vec<Link>,
    }
    impl From<Stored> for Folder {
        fn from(stored: Stored) -> Self {
            Self { size: 1 + stored.kids.iter().map(|kid| kid.borrow().size).sum::<u32>(), stored }
        }
    }
    impl From<Folder> for Stored {
        fn from(folder: Folder) -> Self {
            folder.stored
        }
    }
    let text = r#"{"@id":1,"up":null,"kids":[{"@id":2,"up":{"@ref":1},"kids":[{"@id":3,"up":{"@ref":2},"kids":[{"up":{"@ref":3},"kids":[]}]}]}]}"#;
    assert_eq!(plain().from_str::<Link>(text).unwrap().borrow().size, 4);
}
