//! `parent` fields, where objects move or other pointers come between.

use std::cell::RefCell;
use std::rc::{Rc, Weak};

use graphjson::{Dialect, Document, GraphJson, Options};

use super::{Dir, dirs, plain, trip};

#[test]
fn parent_survives_the_removal_of_a_field() {
    #[derive(GraphJson)]
    struct Old {
        #[graphjson(parent)]
        up: Weak<Old>,
        n: u8,
        archive: Vec<Rc<Old>>,
        kids: Vec<Rc<Old>>,
    }
    #[derive(GraphJson)]
    struct New {
        #[graphjson(parent)]
        up: Weak<New>,
        n: u8,
        kids: Vec<Rc<New>>,
    }
    let old = Rc::new_cyclic(|up: &Weak<Old>| {
        let kid = Rc::new(Old { up: up.clone(), n: 2, archive: vec![], kids: vec![] });
        Old { up: Weak::new(), n: 1, archive: vec![kid.clone()], kids: vec![kid] }
    });
    let new: Rc<New> = plain().from_str(&plain().to_string(&old).unwrap()).unwrap();
    assert!(Rc::ptr_eq(&new.kids[0].up.upgrade().unwrap(), &new));
}

#[test]
fn parent_survives_a_document_made_canonical() {
    #[derive(GraphJson)]
    struct Pair {
        z: Rc<Dir>,
        a: Rc<Dir>,
    }
    let z = dirs();
    let a = Rc::new(Dir { name: "other".into(), up: Weak::new(), kids: z.kids.clone() });
    let document: Document = plain().from_str(&plain().to_string(&Pair { z, a }).unwrap()).unwrap();
    let text = plain().canonical(true).to_string(&document).unwrap();
    let copy: Pair = plain().from_str(&text).unwrap();
    assert!(Rc::ptr_eq(&copy.z.kids[0].up.upgrade().unwrap(), &copy.z), "{text}");
}

#[test]
fn parent_anywhere_and_a_pointer_to_a_transparent_pointer() {
    #[derive(GraphJson)]
    enum Entry {
        #[graphjson(transparent)]
        Dir(Rc<Dir>),
        Missing,
    }
    let copy = trip(&Options::new(), &Rc::new(Entry::Dir(dirs())));
    assert!(matches!(*copy, Entry::Dir(_)));
}

#[test]
fn parent_anywhere_and_a_pointer_to_a_newtype_of_a_pointer() {
    #[derive(GraphJson)]
    struct Handle(Rc<Dir>);
    let owns_its_kid = |dir: &Rc<Dir>| Rc::ptr_eq(&dir.kids[0].up.upgrade().unwrap(), dir);
    let nested = trip(&plain(), &Rc::new(Rc::new(dirs())));
    assert!(owns_its_kid(&nested));
    assert!(owns_its_kid(&trip(&plain(), &Rc::new(Handle(dirs()))).0));
}

#[test]
fn parent_and_an_untagged_pointer_to_an_ancestor() {
    #[derive(GraphJson)]
    struct Team {
        members: Vec<Rc<Member>>,
    }
    #[derive(GraphJson)]
    struct Member {
        note: Rc<RefCell<Note>>,
        #[graphjson(parent)]
        team: Weak<Team>,
    }
    #[derive(GraphJson)]
    struct Note {
        about: Link,
    }
    #[derive(GraphJson)]
    #[graphjson(untagged)]
    enum Link {
        Name(String),
        Team(Rc<Team>),
    }
    for times in [1, 2] {
        let note = Rc::new(RefCell::new(Note { about: Link::Name("".into()) }));
        let team = Rc::new_cyclic(|team| {
            let member = Rc::new(Member { note: note.clone(), team: team.clone() });
            Team { members: vec![member; times] }
        });
        note.borrow_mut().about = Link::Team(team.clone());
        let copy = trip(&plain(), &team);
        assert!(copy.members[0].team.upgrade().is_some_and(|team| Rc::ptr_eq(&team, &copy)));
    }
}

#[test]
fn an_inline_copy_does_not_become_the_parent_of_a_shared_child() {
    #[derive(GraphJson)]
    struct Both {
        #[graphjson(inline)]
        copy: Rc<Dir>,
        real: Rc<Dir>,
    }
    let dir = dirs();
    for dialect in [Dialect::Native, Dialect::Jackson, Dialect::JsonIo] {
        let both = trip(&plain().dialect(dialect), &Both { copy: dir.clone(), real: dir.clone() });
        assert!(Rc::ptr_eq(&both.real.kids[0].up.upgrade().unwrap(), &both.real));
    }
}
