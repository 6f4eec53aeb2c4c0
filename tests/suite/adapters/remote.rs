//! Adapters that are derived from a copy of the definition.

use std::cell::RefCell;
use std::rc::{Rc, Weak};

use graphjson::GraphJson;

use super::other::{self, Mark, Sealed};
use crate::support::*;

#[derive(GraphJson)]
#[graphjson(package = "", remote = "other::Span<Page>")]
struct SpanForm {
    from: u8,
    owner: Weak<Page>,
}

#[derive(GraphJson)]
#[graphjson(package = "", rename = "Mark", remote = "Mark")]
enum MarkForm<T> {
    None,
    At(u8, T),
    Between { from: u8, to: u8 },
}

#[derive(GraphJson)]
#[graphjson(remote = "Sealed<Rc<Page>>")]
struct SealedForm {
    #[graphjson(getter = "Sealed::label")]
    label: String,
    #[graphjson(getter = "Sealed::link")]
    link: RefCell<Option<Rc<Page>>>,
}

impl From<SealedForm> for Sealed<Rc<Page>> {
    fn from(form: SealedForm) -> Self {
        Self::new(form.label, form.link)
    }
}

#[derive(GraphJson)]
struct Page {
    #[graphjson(as = "Vec<Rc<SpanForm>>")]
    spans: Vec<Rc<other::Span<Page>>>,
    #[graphjson(as = "SealedForm")]
    sealed: Sealed<Rc<Page>>,
}

#[test]
fn cycles_close_and_are_released_through_remote_types() {
    assert_frees_everything(|| {
        let page = Rc::new_cyclic(|page| Page {
            spans: std::iter::repeat_n(Rc::new(other::Span { from: 3, owner: page.clone() }), 2).collect(),
            sealed: Sealed::new("a".into(), RefCell::default()),
        });
        page.sealed.link().replace(Some(page.clone()));
        each_copy(&page, |copy| {
            assert!(Rc::ptr_eq(&copy.spans[0], &copy.spans[1]));
            assert!(Rc::ptr_eq(&copy.spans[0].owner.upgrade().unwrap(), copy));
            assert!(Rc::ptr_eq(copy.sealed.link().borrow().as_ref().unwrap(), copy));
            assert_eq!((copy.spans[0].from, copy.sealed.label()), (3, "a".into()));
        });
        graphjson::release(page);
    });
}

#[test]
fn a_remote_enum_is_written_like_any_other() {
    #[derive(Debug, PartialEq, GraphJson)]
    #[graphjson(transparent)]
    struct Marks(#[graphjson(as = "Vec<MarkForm<bool>>")] Vec<Mark<bool>>);
    written_as(
        Marks(vec![Mark::None, Mark::At(1, true), Mark::Between { from: 2, to: 3 }]),
        r#"["None",{"@type":"Mark.At","@value":[1,true]},{"@type":"Mark.Between","from":2,"to":3}]"#,
    );
}
