//! Stands for a crate that knows nothing of ours. No type here has `Default`.

use std::cell::RefCell;
use std::collections::HashMap;
use std::fmt;
use std::hash::Hash;
use std::num::NonZero;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Name(pub String);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Style {
    Nested(Box<Style>),
    Font { size: NonZero<u8>, family: Name },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Grade(pub u8);

impl fmt::Display for Grade {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl FromStr for Grade {
    type Err = std::num::ParseIntError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        text.parse().map(Self)
    }
}

macro_rules! collection {
    ($name:ident<$($parameter:ident),+>($inner:ty) of $item:ty $(, where $key:ident)?) => {
        pub struct $name<$($parameter),+>(pub $inner);

        impl<$($parameter),+> FromIterator<$item> for $name<$($parameter),+> $(where $key: Eq + Hash)? {
            fn from_iter<I: IntoIterator<Item = $item>>(items: I) -> Self {
                Self(items.into_iter().collect())
            }
        }

        impl<$($parameter),+> IntoIterator for $name<$($parameter),+> {
            type Item = $item;
            type IntoIter = <$inner as IntoIterator>::IntoIter;

            fn into_iter(self) -> Self::IntoIter {
                self.0.into_iter()
            }
        }

        impl<'a, $($parameter),+> IntoIterator for &'a $name<$($parameter),+> {
            type Item = <&'a $inner as IntoIterator>::Item;
            type IntoIter = <&'a $inner as IntoIterator>::IntoIter;

            fn into_iter(self) -> Self::IntoIter {
                self.0.iter()
            }
        }
    };
}

collection!(Bag<T>(Vec<T>) of T);
collection!(Table<K, V>(HashMap<K, V>) of (K, V), where K);

pub struct Span<T> {
    pub from: u8,
    pub owner: std::rc::Weak<T>,
}

#[derive(Debug, PartialEq)]
pub enum Mark<T> {
    None,
    At(u8, T),
    Between { from: u8, to: u8 },
}

pub struct Sealed<T> {
    label: String,
    link: RefCell<Option<T>>,
}

impl<T> Sealed<T> {
    pub fn new(label: String, link: RefCell<Option<T>>) -> Self {
        Self { label, link }
    }

    pub fn label(&self) -> String {
        self.label.clone()
    }

    pub fn link(&self) -> &RefCell<Option<T>> {
        &self.link
    }
}
