/// The adapter that uses a type's own impls. In `#[graphjson(as = "…")]` it is spelled `_`.
///
/// ```
/// use graphjson::adapt::{MarshalAs, Own, Text};
/// use graphjson::{Result, Writer};
///
/// fn write_pair(pair: &(u8, u8), writer: &mut Writer<'_>) -> Result<()> {
///     <(Own, Text)>::marshal(pair, writer)
/// }
/// ```
pub enum Own {}
