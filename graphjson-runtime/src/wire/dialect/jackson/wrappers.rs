//! Jackson's type wrappers, `{"Name":…}` and `["Name",…]`.
//!
//! Both look like ordinary data. This file only recognises the form. The source decides, from the Rust type, whether
//! the name is a type name.

use std::borrow::Cow;

use crate::hash::HashMap;
use crate::json::Cursor;

pub(crate) struct TypeWrapper<'a> {
    pub(crate) name: Cow<'a, str>,
    pub(crate) start: usize,
    pub(crate) content_at: usize,
}

impl<'a> TypeWrapper<'a> {
    /// The value at `cursor`, if it begins like a wrapper.
    pub(crate) fn at(mut cursor: Cursor<'a>) -> Option<Self> {
        let start = cursor.at;
        let separator = match cursor.rest() {
            [b'{', b'"', b'@', ..] => return None,
            [b'{', ..] => b':',
            [b'[', ..] => b',',
            _ => return None,
        };
        cursor.at += 1;
        if cursor.peek() != b'"' {
            return None;
        }
        let name = cursor.string().ok()?;
        cursor.eat(separator).then(|| Self { name, start, content_at: cursor.token_start() })
    }

    /// The wrapper whose content is the value at `content`. It searches backwards, for a value that a reference led to.
    pub(crate) fn around(content: Cursor<'a>) -> Option<Self> {
        let before = content.text[..content.at].trim_end();
        let up_to_name_end = before.strip_suffix([':', ','])?.trim_end().strip_suffix('"')?;
        let (before_name, _) = up_to_name_end.rsplit_once('"')?;
        let start = before_name.trim_end().strip_suffix(['{', '['])?.len();
        Self::at(content.moved_to(start)).filter(|wrapper| wrapper.content_at == content.at)
    }
}

/// The names that wrappers have given to the targets of pointers. Such a target is then read as if it had a `@type`.
#[derive(Default)]
pub(crate) struct WrapperNames<'a>(HashMap<usize, (Cow<'a, str>, usize)>);

impl<'a> WrapperNames<'a> {
    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn insert(&mut self, wrapper: &TypeWrapper<'a>) {
        self.0.insert(wrapper.content_at, (wrapper.name.clone(), wrapper.start));
    }

    /// The name of the object at `start`, and the offset of its wrapper.
    #[inline]
    pub(crate) fn get(&self, start: usize) -> Option<(Cow<'a, str>, usize)> {
        if self.is_empty() { None } else { self.0.get(&start).cloned() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wrapper_is_found_from_its_start_and_from_its_content() {
        for text in [r#"{"Dog": {}}"#, r#"["Dog", {}]"#] {
            let wrapper = TypeWrapper::at(Cursor::new(text)).unwrap();
            assert_eq!((&*wrapper.name, wrapper.content_at), ("Dog", 8));
            assert_eq!(TypeWrapper::around(Cursor::new(text).moved_to(8)).unwrap().start, 0);
        }
        assert!(TypeWrapper::at(Cursor::new(r#"{"@id":1}"#)).is_none());
        assert!(TypeWrapper::around(Cursor::new(r#"{"a":1,"Dog":{}}"#).moved_to(13)).is_none());
    }
}
