//! Types that are written by way of another type, an adapter, or the user's own code.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet, LinkedList};
use std::ops::Deref;
use std::rc::{Rc, Weak};
use std::sync::Mutex;

use graphjson::GraphJson;
use graphjson::adapt::{CellAccess, InCell, Map, Seq, Serde, Text};

use super::macros::{model_enum, model_struct};
use super::nodes::{Mutable, Ranked};
use super::{Bag, Shared, WeakShared};
use crate::generator::{Generate, Generator};
use crate::oracle::{Describe, Description};

/// Stands for a struct of another crate.
pub struct Foreign {
    foreign_number: u32,
    bag: Box<Bag>,
    weak: WeakShared<Foreign>,
}
model_struct!(Foreign { foreign_number, bag, weak });

#[derive(GraphJson)]
#[graphjson(package = "", remote = "Foreign")]
pub struct ForeignForm {
    foreign_number: u32,
    bag: Box<Bag>,
    #[graphjson(as = "Weak<RefCell<ForeignForm>>")]
    weak: Weak<RefCell<Foreign>>,
}

/// Stands for a struct of another crate that shows its fields only through methods.
pub struct Private {
    private_number: u32,
    cell: RefCell<Box<Bag>>,
}
model_struct!(Private { private_number, cell });

impl Private {
    fn number(&self) -> u32 {
        self.private_number
    }

    fn cell(&self) -> &RefCell<Box<Bag>> {
        &self.cell
    }
}

#[derive(GraphJson)]
#[graphjson(package = "", remote = "Private")]
pub struct PrivateForm {
    #[graphjson(getter = "Private::number")]
    private_number: u32,
    #[graphjson(getter = "Private::cell")]
    cell: RefCell<Box<Bag>>,
}

impl From<PrivateForm> for Private {
    fn from(form: PrivateForm) -> Self {
        Self { private_number: form.private_number, cell: form.cell }
    }
}

/// Stands for an enum of another crate.
pub enum ForeignEnum {
    Fields { bag: Box<Bag> },
    Target(Shared<Mutable>),
    Late(RefCell<Box<Bag>>),
    Empty,
}
model_enum!(ForeignEnum { Fields { bag }, Target(node), Late(cell), Empty });

#[derive(GraphJson)]
#[graphjson(package = "", remote = "ForeignEnum", tag = "tag", content = "content")]
pub enum ForeignEnumForm {
    Fields { bag: Box<Bag> },
    Target(Shared<Mutable>),
    Late(RefCell<Box<Bag>>),
    Empty,
}

/// A cell type that the library does not know.
#[derive(GraphJson)]
#[graphjson(as = "InCell<Self, _>")]
pub struct Shield<T>(Mutex<T>);

impl<T> CellAccess for Shield<T> {
    type Content = T;

    fn wrap(content: T) -> Self {
        Self(Mutex::new(content))
    }

    fn try_read(cell: &Self) -> Option<impl Deref<Target = T>> {
        cell.0.try_lock().ok()
    }

    fn try_change(cell: &Self, change: impl FnOnce(&mut T)) -> bool {
        let Ok(mut content) = cell.0.try_lock() else { return false };
        change(&mut content);
        true
    }
}

impl<T: Generate> Generate for Shield<T> {
    fn generate(generator: &mut Generator) -> Self {
        Self(Mutex::new(T::generate(generator)))
    }

    fn mutate(&self, generator: &mut Generator) {
        let content = T::generate(generator);
        *self.0.lock().unwrap() = content;
    }
}

impl<T: Describe> Describe for Shield<T> {
    fn describe(&self, description: &mut Description<'_>) {
        // An unfolded description can follow a cycle back to a lock that it holds.
        if let Ok(content) = self.0.try_lock() {
            content.describe(description);
        }
    }
}

#[derive(GraphJson)]
#[graphjson(package = "")]
pub struct Adapted {
    #[graphjson(as = "Seq<_>")]
    list: LinkedList<RefCell<Option<Rc<Adapted>>>>,
    #[graphjson(as = "Map<Text, _>")]
    map: BTreeMap<u32, RefCell<Box<Bag>>>,
    #[graphjson(as = "RefCell<BTreeMap<Serde, _>>")]
    links: RefCell<BTreeMap<(u32, u32), Rc<Adapted>>>,
    #[graphjson(as = "Seq<_>")]
    set: BTreeSet<Ranked>,
    shield: Shield<Vec<Weak<Adapted>>>,
}
model_struct!(Adapted { list, map, links, set, shield });

/// Its cycles pass through a cell that its written form does not have.
#[derive(Clone, GraphJson)]
#[graphjson(from = "ConvertedForm", into = "ConvertedForm")]
pub struct Converted {
    converted_number: u32,
    peers: RefCell<Vec<Rc<Converted>>>,
    targets: Vec<Shared<Mutable>>,
    weak: Weak<Converted>,
}
model_struct!(Converted { converted_number, peers, targets, weak });

#[derive(GraphJson)]
#[graphjson(package = "")]
pub struct ConvertedForm {
    converted_number: u32,
    peers: Vec<Rc<Converted>>,
    targets: Vec<Shared<Mutable>>,
    weak: Weak<Converted>,
}

impl From<ConvertedForm> for Converted {
    fn from(form: ConvertedForm) -> Self {
        let ConvertedForm { converted_number, peers, targets, weak } = form;
        Self { converted_number, peers: RefCell::new(peers), targets, weak }
    }
}

impl From<Converted> for ConvertedForm {
    fn from(value: Converted) -> Self {
        let Converted { converted_number, peers, targets, weak } = value;
        Self { converted_number, peers: peers.into_inner(), targets, weak }
    }
}

#[derive(GraphJson)]
#[graphjson(package = "")]
pub struct WithModule {
    with_number: u32,
    #[graphjson(with = "pass_through")]
    bag: RefCell<Box<Bag>>,
}
model_struct!(WithModule { with_number, bag });

/// Changes nothing, but makes the library go through user code to reach a cell.
mod pass_through {
    use std::cell::RefCell;

    use graphjson::{Marshal, Reader, Result, Unmarshal, Writer};

    use crate::model::Bag;

    pub fn marshal(cell: &RefCell<Box<Bag>>, writer: &mut Writer<'_>) -> Result<()> {
        cell.marshal(writer)
    }

    pub fn unmarshal(reader: &mut Reader<'_>) -> Result<RefCell<Box<Bag>>> {
        RefCell::unmarshal(reader)
    }
}

#[derive(GraphJson)]
#[graphjson(package = "", ejson = "Custom")]
pub struct EjsonCustom {
    custom_number: u32,
    bag: Box<Bag>,
}
model_struct!(EjsonCustom { custom_number, bag });
