//! `Decimal`, as a JSON number with all its digits.

use rust_decimal::Decimal;

use crate::adapt::{MarshalAs, OrSerde, UnmarshalAs};
use crate::{
    __delegate, Description, Error, Marshal, Number, Placeholders, Plain, Reader, Result, Token, Unmarshal, Writer,
};

/// The adapter that keeps every digit, and refuses a number that a `Decimal` would round.
pub enum Exact {}

impl MarshalAs<Decimal> for Exact {
    const WRITTEN_AS: &'static Description = Description::plain::<Number>();

    fn marshal(decimal: &Decimal, writer: &mut Writer<'_>) -> Result<()> {
        decimal.to_string().parse::<Number>()?.marshal(writer)
    }
}

impl UnmarshalAs<Decimal> for Exact {
    const READ_AS: &'static Description = Description::plain::<Number>();

    fn unmarshal(reader: &mut Reader<'_>) -> Result<Decimal> {
        // serde writes it as a string.
        let number = if reader.peek()? == Token::String {
            String::unmarshal(reader)?.parse()?
        } else {
            Number::unmarshal(reader)?
        };
        parse_exactly(number.as_str()).ok_or_else(|| {
            Error::custom("a Decimal cannot hold this number exactly; round it, or read it as a graphjson::Number")
        })
    }

    fn placeholder(_: &mut Placeholders<'_>) -> Option<Decimal> {
        Some(Decimal::ZERO)
    }
}

/// Parses a JSON number, or returns `None` if a `Decimal` cannot hold its exact value.
fn parse_exactly(text: &str) -> Option<Decimal> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let scale = i64::try_from(fraction.len()).ok()?.checked_sub(exponent.parse().ok()?)?;
    let digits = format!("{whole}{fraction}");
    let zeros = (digits.len() - digits.trim_end_matches('0').len()).min(digits.trim_start_matches('-').len() - 1);
    // Keep as many trailing zeros as fit, so that `1.50` stays `1.50`. More than 64 never fit.
    (zeros.saturating_sub(64)..=zeros).find_map(|dropped| {
        let units = digits[..digits.len() - dropped].parse::<i128>().ok()?;
        let scale = scale.checked_sub(dropped as i64)?;
        // A `Decimal` has no negative scale, so such a scale is multiplied into the units.
        let factor = 10i128.checked_pow(scale.min(0).unsigned_abs().try_into().ok()?)?;
        Decimal::try_from_i128_with_scale(units.checked_mul(factor)?, scale.max(0).try_into().ok()?).ok()
    })
}

__delegate!(impl[] Marshal for Decimal => OrSerde<Exact>);
__delegate!(impl[] Unmarshal for Decimal => OrSerde<Exact>);
impl Plain for Decimal {}
