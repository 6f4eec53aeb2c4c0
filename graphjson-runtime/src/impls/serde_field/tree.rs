//! A parsed JSON value that, unlike `serde_json::Value`, keeps every digit of its numbers and the order of its keys.

use std::borrow::Cow;

use crate::describe::Own;
use crate::error::{Error, ErrorKind, Result};
use crate::json::number::Decimal;
use crate::json::{Cursor, Event, Events};
use crate::{Marshal, Writer};

/// The deepest nesting that serde_json reads.
pub(super) const SERDE_DEPTH: usize = 127;

pub(crate) enum Tree<'a> {
    Null,
    Boolean(bool),
    Number(Decimal<'a>),
    String(Cow<'a, str>),
    Array(Vec<Tree<'a>>),
    Object(Vec<(Cow<'a, str>, Tree<'a>)>),
}

impl<'a> Tree<'a> {
    pub(crate) fn parse(text: &'a str, max_depth: usize) -> Result<Self> {
        let mut events = Events::new(Cursor::new(text));
        Self::from_event(events.value()?, &mut events, max_depth)
    }

    fn from_event(first: Event<'a>, events: &mut Events<'a>, max_depth: usize) -> Result<Self> {
        if events.depth() > max_depth {
            let message =
                format_args!("serde_json could not read back a value that nests more than {max_depth} levels deep");
            return Err(Error::new(ErrorKind::Limit, message));
        }
        Ok(match first {
            Event::Boolean(value) => Self::Boolean(value),
            Event::Number(number) => Self::Number(number),
            Event::String(text) => Self::String(text),
            Event::OpenArray => {
                let mut items = Vec::new();
                while let Some(event) = events.next()?.filter(|event| !matches!(event, Event::CloseArray)) {
                    items.push(Self::from_event(event, events, max_depth)?);
                }
                Self::Array(items)
            }
            Event::OpenObject => {
                let mut members = Vec::new();
                while let Some(Event::Key(key)) = events.next()? {
                    members.push((key, Self::from_event(events.value()?, events, max_depth)?));
                }
                Self::Object(members)
            }
            Event::Null | Event::Key(_) | Event::CloseArray | Event::CloseObject => Self::Null,
        })
    }
}

impl Marshal for Tree<'_> {
    fn marshal(&self, writer: &mut Writer<'_>) -> Result<()> {
        match self {
            Self::Null => writer.null(),
            Self::Boolean(value) => value.marshal(writer),
            Self::Number(number) => writer.sink().number(number.text),
            Self::String(text) => writer.text(text),
            Self::Array(items) => writer.sequence(items),
            Self::Object(members) => writer.hinted_map::<Own, Own, _, _>(
                crate::wire::Hints::UNORDERED,
                members.iter().map(|(key, value)| (key.as_ref(), value)),
            ),
        }
    }
}
