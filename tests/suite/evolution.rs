//! A model can change and still open its old files.

use std::rc::Rc;

use graphjson::GraphJson;

use crate::support::{layouts, read};

/// Calls `check` on a file of the first version of the model, in each layout.
fn with_old_file<T: graphjson::Unmarshal>(check: impl Fn(T)) {
    #[derive(GraphJson)]
    #[graphjson(package = "old")]
    struct Order {
        draft: Rc<Status>,
        status: Rc<Status>,
        count: u8,
    }
    #[derive(GraphJson)]
    #[graphjson(package = "old")]
    enum Status {
        Sent { day: u8 },
    }
    let status = Rc::new(Status::Sent { day: 3 });
    for options in layouts() {
        check(read(&options.to_string(&Order { draft: status.clone(), status: status.clone(), count: 2 }).unwrap()));
    }
}

#[derive(Debug, PartialEq, GraphJson)]
#[graphjson(package = "new", alias = "old.Status")]
enum Progress {
    Lost,
    #[graphjson(alias = "Sent")]
    Shipped {
        day: u8,
    },
}

#[test]
fn a_renamed_type() {
    #[derive(GraphJson)]
    #[graphjson(package = "old", alias = "Order")]
    struct Purchase {
        count: u8,
    }
    with_old_file(|purchase: Purchase| assert_eq!(purchase.count, 2));
}

#[test]
fn a_moved_type_with_a_renamed_and_a_new_variant() {
    #[derive(GraphJson)]
    #[graphjson(package = "new", alias = "old.Order")]
    struct Order {
        draft: Rc<Progress>,
        status: Rc<Progress>,
    }
    with_old_file(|order: Order| {
        assert!(Rc::ptr_eq(&order.draft, &order.status) && *order.status == Progress::Shipped { day: 3 })
    });
}

#[test]
fn a_renamed_field() {
    #[derive(GraphJson)]
    #[graphjson(package = "old")]
    struct Order {
        #[graphjson(alias = "count")]
        quantity: u64,
    }
    with_old_file(|order: Order| assert_eq!(order.quantity, 2));
}

#[test]
fn added_fields() {
    #[derive(GraphJson)]
    #[graphjson(package = "old")]
    struct Order {
        note: Option<String>,
        #[graphjson(default)]
        tags: Vec<String>,
    }
    with_old_file(|order: Order| assert!(order.note.is_none() && order.tags.is_empty()));
}

#[test]
fn a_removed_field_that_defined_a_shared_object() {
    #[derive(GraphJson)]
    #[graphjson(package = "old")]
    struct Order {
        status: Progress,
    }
    with_old_file(|order: Order| assert_eq!(order.status, Progress::Shipped { day: 3 }));
}

#[test]
fn an_old_model_takes_a_new_variant_as_other() {
    #[derive(Debug, PartialEq, GraphJson)]
    enum Known {
        Kept,
        #[graphjson(other)]
        Unknown,
    }
    let text = graphjson::to_string(&(Progress::Lost, Progress::Shipped { day: 1 }, "Kept")).unwrap();
    assert_eq!(read::<[Known; 3]>(&text), [Known::Unknown, Known::Unknown, Known::Kept]);
}
