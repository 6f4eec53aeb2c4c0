//! Describes a graph as text, so that two graphs are the same exactly when their descriptions are equal.
//!
//! Objects are numbered in the order in which their addresses are first met. `#0` starts object 0, `@0` is another
//! pointer to it, and `~` marks a weak pointer. So a node that holds a weak pointer to itself is described as
//! `#0 Mutable{ 1 "SECRET2" weak_mutable:[ ~@0 ] } `.
//!
//! The stored documents hold hashes of these descriptions. The description of an existing value must never change.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, LinkedList};
use std::fmt::{Display, Write};
use std::rc::{Rc, Weak};

use serde::{Deserialize, Serialize};

/// How many pointers deep an unfolded description goes. Without a limit, a cycle would unfold for ever.
pub const UNFOLD_DEPTH: u32 = 3;

/// The name of each external object, by its address.
pub type ExternalNames = HashMap<usize, String>;

/// What a description leaves out, because the options told the writer to lose it.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct How {
    /// Describe a weak pointer as dead if the root does not own its target.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub owned_only: bool,
    /// Ignore sharing, and describe the target at each pointer to it.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub unfold: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub hide_secrets: bool,
}

pub trait Describe {
    fn describe(&self, description: &mut Description<'_>);
}

pub fn describe(root: &dyn Describe, externals: &ExternalNames, how: How) -> String {
    let mut description = Description::new(externals);
    if how.owned_only {
        description.live_targets = Some(owned_objects(root, externals));
    }
    if how.unfold {
        description.unfold_depth = Some(UNFOLD_DEPTH);
    }
    description.hide_secrets = how.hide_secrets;
    root.describe(&mut description);
    description.text
}

/// The addresses that `root` reaches by strong pointers alone.
fn owned_objects(root: &dyn Describe, externals: &ExternalNames) -> HashSet<usize> {
    let mut description = Description::new(externals);
    description.live_targets = Some(HashSet::new());
    root.describe(&mut description);
    description.numbers.into_keys().collect()
}

pub fn address<T: ?Sized>(pointer: &Rc<T>) -> usize {
    Rc::as_ptr(pointer).cast::<()>().addr()
}

/// A description in progress.
pub struct Description<'a> {
    text: String,
    /// The number of each object met so far, by its address.
    numbers: HashMap<usize, usize>,
    externals: &'a ExternalNames,
    /// If set, weak pointers to all other objects, except externals, count as dead.
    live_targets: Option<HashSet<usize>>,
    /// If set, sharing is ignored, and this many more pointers are followed.
    pub unfold_depth: Option<u32>,
    pub hide_secrets: bool,
}

impl<'a> Description<'a> {
    fn new(externals: &'a ExternalNames) -> Self {
        Self {
            text: String::new(),
            numbers: HashMap::new(),
            externals,
            live_targets: None,
            unfold_depth: None,
            hide_secrets: false,
        }
    }

    /// Adds the start of a word.
    pub fn prefix(&mut self, prefix: impl Display) {
        write!(self.text, "{prefix}").unwrap();
    }

    /// Adds a word and a space. The report names a fault by the first word that differs.
    pub fn word(&mut self, word: impl Display) {
        write!(self.text, "{word} ").unwrap();
    }

    fn counts_as_live(&self, address: usize) -> bool {
        self.externals.contains_key(&address) || self.live_targets.as_ref().is_none_or(|live| live.contains(&address))
    }
}

impl<T: Describe + ?Sized> Describe for Rc<T> {
    fn describe(&self, description: &mut Description<'_>) {
        let address = address(self);
        if let Some(name) = description.externals.get(&address) {
            description.word(format_args!("ext:{name}"));
        } else if let Some(depth) = description.unfold_depth {
            if depth > 0 {
                description.unfold_depth = Some(depth - 1);
                T::describe(self, description);
                description.unfold_depth = Some(depth);
            }
        } else if let Some(&number) = description.numbers.get(&address) {
            description.word(format_args!("@{number}"));
        } else {
            let number = description.numbers.len();
            description.numbers.insert(address, number);
            description.word(format_args!("#{number}"));
            T::describe(self, description);
        }
    }
}

impl<T: Describe + ?Sized> Describe for Weak<T> {
    fn describe(&self, description: &mut Description<'_>) {
        match self.upgrade() {
            Some(target) if description.counts_as_live(address(&target)) => {
                description.prefix("~");
                target.describe(description);
            }
            _ => description.word("dead"),
        }
    }
}

impl<T: Describe + ?Sized> Describe for RefCell<T> {
    fn describe(&self, description: &mut Description<'_>) {
        self.borrow().describe(description);
    }
}

impl<T: Describe + ?Sized> Describe for Box<T> {
    fn describe(&self, description: &mut Description<'_>) {
        T::describe(self, description);
    }
}

impl<T: Describe> Describe for Option<T> {
    fn describe(&self, description: &mut Description<'_>) {
        match self {
            Some(value) => {
                description.word("Some");
                value.describe(description);
            }
            None => description.word("None"),
        }
    }
}

macro_rules! describe_sequence {
    ($collection:ident) => {
        impl<T: Describe> Describe for $collection<T> {
            fn describe(&self, description: &mut Description<'_>) {
                description.word("[");
                for item in self {
                    item.describe(description);
                }
                description.word("]");
            }
        }
    };
}

describe_sequence!(Vec);
describe_sequence!(LinkedList);
describe_sequence!(BTreeSet);

impl<K: Describe, V: Describe> Describe for BTreeMap<K, V> {
    fn describe(&self, description: &mut Description<'_>) {
        description.word("map{");
        for (key, value) in self {
            key.describe(description);
            value.describe(description);
        }
        description.word("}");
    }
}

impl<A: Describe, B: Describe> Describe for (A, B) {
    fn describe(&self, description: &mut Description<'_>) {
        self.0.describe(description);
        self.1.describe(description);
    }
}

impl Describe for u32 {
    fn describe(&self, description: &mut Description<'_>) {
        description.word(self);
    }
}

impl Describe for String {
    fn describe(&self, description: &mut Description<'_>) {
        description.word(format_args!("{self:?}"));
    }
}
