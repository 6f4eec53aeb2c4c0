//! The adapter for pointers to things that are not data.

use std::any::TypeId;
use std::fmt;
use std::marker::PhantomData;
use std::{rc, sync};

use crate::describe::{Description, Form, Structure};
use crate::error::Result;
use crate::marshal::MarshalAs;
use crate::unmarshal::UnmarshalAs;
use crate::{Placeholders, Reader, Writer};

/// Adapts an `Rc`, `Arc`, `Weak` or function pointer that is always one of the [`Externals`](crate::Externals),
/// so that its target needs no traits.
///
/// ```
/// use graphjson::adapt::External;
/// use graphjson::{Externals, GraphJson, Options};
///
/// type Rounding = fn(f64) -> f64;
///
/// #[derive(GraphJson)]
/// #[graphjson(transparent)]
/// struct Steps(#[graphjson(as = "Vec<External>")] Vec<Rounding>);
///
/// let mut externals = Externals::new();
/// externals.insert("floor", f64::floor as Rounding);
/// let steps: Steps = Options::new().with_externals(&externals).from_str(r#"[{"@ref":"floor"}]"#)?;
/// assert_eq!(steps.0[0](2.5), 2.0);
/// # Ok::<(), graphjson::Error>(())
/// ```
pub enum External {}

/// The address in `pointer`, parsed from its `{:p}` output. `fmt::Pointer` is the only trait that gives an address and
/// that function pointers of every signature implement.
pub(crate) fn address_of(pointer: &impl fmt::Pointer) -> usize {
    let text = format!("{:p}", *pointer);
    let digits = text.split_once("0x").and_then(|(_, rest)| rest.split(|c: char| !c.is_ascii_hexdigit()).next());
    digits.and_then(|digits| usize::from_str_radix(digits, 16).ok()).unwrap_or_default()
}

impl<P: fmt::Pointer + 'static> MarshalAs<P> for External {
    const WRITTEN_AS: &'static Description = &Description::new(Form::Unknown, Structure::External(TypeId::of::<P>));

    fn marshal(pointer: &P, writer: &mut Writer<'_>) -> Result<()> {
        writer.only_external::<P>(address_of(pointer))
    }
}

impl<P: fmt::Pointer + Clone + 'static> UnmarshalAs<P> for External {
    const READ_AS: &'static Description = <Self as MarshalAs<P>>::WRITTEN_AS;

    fn unmarshal(reader: &mut Reader<'_>) -> Result<P> {
        reader.only_external()
    }

    fn placeholder(placeholders: &mut Placeholders<'_>) -> Option<P> {
        placeholders.externals().iter().find_map(|external| external.downcast_ref().cloned())
    }
}

/// [`External`] for a `Weak`. The derive uses it when a field's type has a `Weak` where the attribute says `External`.
pub struct Downgraded<A>(PhantomData<A>);

macro_rules! downgraded {
    ($($module:ident::$strong:ident),*) => {$(
        impl<T: ?Sized + 'static> MarshalAs<$module::Weak<T>> for Downgraded<External> {
            const WRITTEN_AS: &'static Description =
                <Option<External> as MarshalAs<Option<$module::$strong<T>>>>::WRITTEN_AS;

            fn marshal(weak: &$module::Weak<T>, writer: &mut Writer<'_>) -> Result<()> {
                writer.optional(weak.upgrade().as_ref(), External::marshal)
            }
        }

        impl<T: 'static> UnmarshalAs<$module::Weak<T>> for Downgraded<External> {
            const READ_AS: &'static Description = <Self as MarshalAs<$module::Weak<T>>>::WRITTEN_AS;

            fn unmarshal(reader: &mut Reader<'_>) -> Result<$module::Weak<T>> {
                let strong = reader.optional(External::unmarshal)?;
                Ok(strong.as_ref().map($module::$strong::downgrade).unwrap_or_default())
            }

            fn placeholder(_: &mut Placeholders<'_>) -> Option<$module::Weak<T>> {
                Some($module::Weak::new())
            }

            fn absent(_: &mut Placeholders<'_>) -> Option<$module::Weak<T>> {
                Some($module::Weak::new())
            }
        }
    )*};
}

downgraded!(rc::Rc, sync::Arc);
