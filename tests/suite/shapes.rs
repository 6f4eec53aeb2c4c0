//! Each shape keeps its identity, in every spelling, with `Rc` and with `Arc`.

/// The tests, for one family of pointers and cells.
macro_rules! shapes {
    () => {
        use std::collections::{BTreeMap, HashMap, HashSet};
        use std::hash::{Hash, Hasher};

        use graphjson::{ErrorKind, GraphJson};

        use crate::support::{assert_error, each_copy, layouts, read, refusal};

        #[derive(Default, GraphJson)]
        struct Node {
            value: i32,
            next: Option<Strong<Lock<Node>>>,
            previous: Weak<Lock<Node>>,
            others: Vec<Strong<Lock<Node>>>,
        }

        fn node(value: i32) -> Strong<Lock<Node>> {
            Strong::new(Lock::new(Node { value, ..Node::default() }))
        }

        fn next(node: &Strong<Lock<Node>>) -> Strong<Lock<Node>> {
            open(node).next.clone().unwrap()
        }

        #[test]
        fn self_loop() {
            let only = node(1);
            open(&only).next = Some(only.clone());
            each_copy(&only, |copy| assert!(Strong::ptr_eq(&next(copy), copy)));
        }

        #[test]
        fn two_cycle() {
            let (first, second) = (node(1), node(2));
            (open(&first).next, open(&second).next) = (Some(second.clone()), Some(first.clone()));
            each_copy(&first, |copy| {
                assert_eq!(open(&next(copy)).value, 2);
                open(&next(&next(copy))).value = 9;
                assert_eq!(open(copy).value, 9);
            });
        }

        #[test]
        fn doubly_linked_list_from_either_end() {
            let nodes = [1, 2, 3].map(node);
            for pair in nodes.windows(2) {
                (open(&pair[0]).next, open(&pair[1]).previous) = (Some(pair[1].clone()), Strong::downgrade(&pair[0]));
            }
            each_copy(&(nodes[2].clone(), nodes[0].clone()), |(tail, head)| {
                let middle = next(head);
                assert!(Strong::ptr_eq(&next(&middle), tail));
                assert!(Strong::ptr_eq(&open(tail).previous.upgrade().unwrap(), &middle));
                assert!(Strong::ptr_eq(&open(&middle).previous.upgrade().unwrap(), head));
                assert!(open(head).previous.upgrade().is_none());
                assert_eq!((Strong::strong_count(head), Strong::weak_count(head)), (1, 1));
            });
        }

        #[test]
        fn diamond() {
            let [top, left, right, bottom] = [1, 2, 3, 4].map(node);
            (open(&left).next, open(&right).next) = (Some(bottom.clone()), Some(bottom));
            open(&top).others = vec![left, right];
            each_copy(&top, |copy| {
                let sides = open(copy).others.clone();
                open(&next(&sides[0])).value = 40;
                assert_eq!(open(&next(&sides[1])).value, 40);
                assert!(!Strong::ptr_eq(&sides[0], &sides[1]));
            });
        }

        #[test]
        fn shared_vec_and_map() {
            let (list, map) = (Strong::new(Lock::new(vec![1])), Strong::new(Lock::new(BTreeMap::from([(1, 2)]))));
            each_copy(&(list.clone(), list, map.clone(), map), |(front, back, one, other)| {
                open(front).push(2);
                open(one).clear();
                assert_eq!((open(back).len(), open(other).len()), (2, 0));
            });
        }

        #[derive(GraphJson)]
        #[graphjson(transparent)]
        struct Nest(Lock<Vec<Strong<Nest>>>);

        #[test]
        fn a_root_list_that_holds_itself() {
            let [outer, inner] = [(); 2].map(|()| Strong::new(Nest(Lock::default())));
            open(&inner.0).push(outer.clone());
            open(&outer.0).extend([inner, outer.clone()]);
            each_copy(&outer, |copy| {
                let items = open(&copy.0).clone();
                assert!(Strong::ptr_eq(&items[1], copy) && Strong::ptr_eq(&open(&items[0].0)[0], copy));
            });
        }

        #[derive(GraphJson)]
        struct Tree {
            name: String,
            parent: Weak<Tree>,
            children: Vec<Strong<Tree>>,
        }

        fn tree(name: &str, parent: &Weak<Tree>, depth: usize) -> Strong<Tree> {
            Strong::new_cyclic(|me| Tree {
                name: name.into(),
                parent: parent.clone(),
                children: ["a", "b"]
                    .iter()
                    .take(2 * depth)
                    .map(|child| tree(&format!("{name}{child}"), me, depth - 1))
                    .collect(),
            })
        }

        fn assert_parents(node: &Strong<Tree>) {
            for child in &node.children {
                assert!(Strong::ptr_eq(&child.parent.upgrade().unwrap(), node));
                assert_parents(child);
            }
        }

        #[test]
        fn immutable_tree_with_weak_parents() {
            each_copy(&tree("", &Weak::new(), 3), |copy| {
                assert_eq!(copy.children[1].children[0].name, "ba");
                assert_parents(copy);
            });
        }

        #[test]
        fn a_descendant_before_its_owner() {
            let root = tree("", &Weak::new(), 3);
            let leaf = root.children[1].children[0].children[1].clone();
            each_copy(&(leaf, root), |(selected, root)| {
                assert!(Strong::ptr_eq(selected, &root.children[1].children[0].children[1]));
                assert_parents(root);
            });
        }

        #[test]
        fn load_keeps_what_only_weak_pointers_reach() {
            let root = tree("root", &Weak::new(), 2);
            for options in layouts() {
                let text = options.to_string(&root.children[0]).unwrap();
                assert!(read::<Strong<Tree>>(&text).parent.upgrade().is_none());
                let loaded = graphjson::load::<Strong<Tree>>(&text).unwrap();
                let parent = loaded.parent.upgrade().unwrap();
                assert!(parent.name == "root" && Strong::ptr_eq(&parent.children[0], &loaded));
                let watch = Strong::downgrade(&parent);
                drop((parent, loaded));
                assert!(watch.upgrade().is_none());
            }
        }

        #[test]
        fn a_weak_before_its_owner_and_a_dead_one() {
            let owner = node(5);
            each_copy(
                &(Strong::downgrade(&owner), Some(Weak::<i32>::new()), None::<Weak<i32>>, owner),
                |(weak, dead, none, owner)| {
                    assert!(Strong::ptr_eq(&weak.upgrade().unwrap(), owner));
                    assert!(dead.as_ref().unwrap().upgrade().is_none() && none.is_none());
                    assert_eq!(Strong::strong_count(owner), 1);
                },
            );
        }

        #[derive(GraphJson)]
        struct Cells {
            once: Once<Strong<Cells>>,
            by_name: HashMap<String, Inner>,
            mutable: Strong<Lock<Vec<Strong<Cells>>>>,
        }

        #[derive(GraphJson)]
        enum Inner {
            Boxed(Box<(u8, [Lock<Option<Strong<Cells>>>; 1])>),
        }

        #[test]
        fn cells_anywhere_in_an_immutable_node() {
            let slot = |name: u8| (name.to_string(), Inner::Boxed(Box::new((name, Default::default()))));
            let pair = [(); 2].map(|()| {
                Strong::new(Cells {
                    once: Once::new(),
                    by_name: (0..6).map(slot).collect(),
                    mutable: Strong::default(),
                })
            });
            for (own, other) in [(0, 1), (1, 0)] {
                assert!(pair[own].once.set(pair[other].clone()).is_ok());
                open(&pair[own].mutable).push(pair[own].clone());
                for Inner::Boxed(slot) in pair[own].by_name.values() {
                    *open(&slot.1[0]) = Some(pair[usize::from(slot.0 % 2)].clone());
                }
            }
            each_copy(&pair[0], |first| {
                let copies = [first, first.once.get().unwrap()];
                assert!(!Strong::ptr_eq(copies[0], copies[1]) && Strong::ptr_eq(copies[1].once.get().unwrap(), first));
                for copy in copies {
                    assert!(Strong::ptr_eq(&open(&copy.mutable)[0], copy));
                    for Inner::Boxed(slot) in copy.by_name.values() {
                        assert!(Strong::ptr_eq(open(&slot.1[0]).as_ref().unwrap(), copies[usize::from(slot.0 % 2)]));
                    }
                }
            });
        }

        #[test]
        fn unsized_nested_and_empty_targets() {
            let (text, slice, unit): (Strong<str>, Strong<[i32]>, _) = ("a".into(), [1].into(), Strong::new(()));
            let (outer, other) = (Strong::new(unit.clone()), Strong::new(unit.clone()));
            let value = (
                [text.clone(), text, "a".into()],
                [slice.clone(), slice],
                [outer.clone(), outer, other],
                [unit, Strong::new(())],
            );
            each_copy(&value, |(texts, slices, nested, units)| {
                assert!(Strong::ptr_eq(&texts[0], &texts[1]) && !Strong::ptr_eq(&texts[0], &texts[2]));
                assert!(Strong::ptr_eq(&slices[0], &slices[1]));
                assert!(Strong::ptr_eq(&nested[0], &nested[1]) && !Strong::ptr_eq(&nested[0], &nested[2]));
                assert!(Strong::ptr_eq(&*nested[2], &units[0]) && !Strong::ptr_eq(&units[0], &units[1]));
            });
            each_copy(&(Strong::<str>::default(), Strong::<[u32]>::default()), |(text, slice)| {
                assert!(text.is_empty() && slice.is_empty())
            });
        }

        #[derive(GraphJson)]
        struct Person {
            friends: Lock<HashSet<ByName>>,
            ranks: Lock<HashMap<ByName, u8>>,
            name: Lock<String>,
        }

        #[derive(Clone, GraphJson)]
        #[graphjson(transparent)]
        struct ByName(Strong<Person>);

        impl Hash for ByName {
            fn hash<H: Hasher>(&self, hasher: &mut H) {
                open(&self.0.name).hash(hasher);
            }
        }

        impl PartialEq for ByName {
            fn eq(&self, other: &Self) -> bool {
                let name = open(&self.0.name).clone();
                name == *open(&other.0.name)
            }
        }

        impl Eq for ByName {}

        #[test]
        fn keys_that_hash_through_a_cycle_are_all_found() {
            let person = |name: &str| {
                ByName(Strong::new(Person {
                    friends: Lock::default(),
                    ranks: Lock::default(),
                    name: Lock::new(name.into()),
                }))
            };
            let people = ["Ann", "Bob", "Cy"].map(person);
            for each in &people {
                open(&each.0.friends).extend(people.clone());
                open(&each.0.ranks).extend(people.iter().cloned().zip(0..));
            }
            each_copy(&people, |copies| {
                for each in copies {
                    for (other, rank) in copies.iter().zip(0..) {
                        assert!(Strong::ptr_eq(&open(&each.0.friends).get(other).unwrap().0, &other.0));
                        assert_eq!(open(&each.0.ranks)[other], rank);
                    }
                }
            });
            let twins =
                r#"{"@id":1,"name":"Ann","ranks":{},"friends":[{"@ref":1},{"name":"Ann","ranks":{},"friends":[]}]}"#;
            assert_error(refusal::<Strong<Person>>(twins), ErrorKind::DuplicateKey, "friends[1]", "already");
        }

        #[test]
        fn output_ignores_clones_held_outside_the_graph() {
            let build = || (Strong::<str>::from("a"), vec![node(1)]);
            for options in layouts() {
                let value = build();
                let _outside = (value.clone(), Strong::downgrade(&value.1[0]));
                assert_eq!(options.to_string(&value).unwrap(), options.to_string(&build()).unwrap());
            }
        }

        #[test]
        fn one_pointer_seen_through_two_references_stays_one() {
            let only = node(1);
            let [first, second]: [Strong<Lock<Node>>; 2] = read(&graphjson::to_string(&[&only, &only]).unwrap());
            assert!(Strong::ptr_eq(&first, &second));
        }
    };
}

mod with_rc {
    use std::cell::{OnceCell as Once, RefCell as Lock, RefMut};
    use std::rc::{Rc as Strong, Weak};

    fn open<T>(cell: &Lock<T>) -> RefMut<'_, T> {
        cell.borrow_mut()
    }

    shapes!();
}

mod with_arc {
    use std::sync::{Arc as Strong, Mutex as Lock, MutexGuard, OnceLock as Once, Weak};

    fn open<T>(lock: &Lock<T>) -> MutexGuard<'_, T> {
        lock.try_lock().unwrap()
    }

    shapes!();
}

mod with_arc_and_rw_lock {
    use std::sync::{Arc as Strong, OnceLock as Once, RwLock as Lock, RwLockWriteGuard, Weak};

    fn open<T>(lock: &Lock<T>) -> RwLockWriteGuard<'_, T> {
        lock.try_write().unwrap()
    }

    shapes!();
}

mod with_parking_lot {
    use std::sync::{Arc as Strong, OnceLock as Once, Weak};

    use parking_lot::{Mutex as Lock, MutexGuard};

    fn open<T>(lock: &Lock<T>) -> MutexGuard<'_, T> {
        lock.try_lock().unwrap()
    }

    shapes!();
}
