//! Numbers, dates, bytes and constants, as each dialect spells them.

use super::Export;
use crate::document::{Node, Number, Value};
use crate::error::{Result, shortened};
use crate::json::number::Decimal;
use crate::marshal::Writer;
use crate::wire::Hints;
use crate::wire::calendar::{self, instant_text};
use crate::wire::dialect::{Bytes, Enums, Instants, NonFinite, Numbers, ReferenceStyle, json_io};

const ROUNDING: &str = "accept the loss with Options::allow_rounding";
const LARGEST_SAFE_INTEGER: u128 = (1 << f64::MANTISSA_DIGITS) - 1;
/// A JavaScript date lies within this many nanoseconds of 1970.
const JAVASCRIPT_DATE_RANGE: u128 = 8_640_000_000_000_000 * 1_000_000;
/// Any decimal of more digits was not written from an `f64`.
const DOUBLE_DIGITS: usize = 17;

impl Export {
    pub(super) fn scalar(&self, node: &Node, writer: &mut Writer<'_>) -> Result<()> {
        match &node.value {
            Value::Boolean(value) => writer.literal(if *value { "true" } else { "false" }),
            Value::Number(number) => self.number(number, writer),
            Value::String(text) => self.text(text, node, writer),
            Value::Date(nanoseconds) => self.atom(writer, |writer| self.instant(*nanoseconds, writer)),
            Value::Bytes(bytes) => self.atom(writer, |writer| self.bytes(bytes, writer)),
            _ => writer.null(),
        }
    }

    fn atom(&self, writer: &mut Writer<'_>, write: impl Fn(&mut Writer<'_>) -> Result<()>) -> Result<()> {
        if self.rules.references.style == ReferenceStyle::Path {
            super::graph_paths::atom(writer, write)
        } else {
            write(writer)
        }
    }

    pub(super) fn number(&self, number: &Number, writer: &mut Writer<'_>) -> Result<()> {
        let (values, may_round) = (&self.rules.values, writer.settings().peer.allow_rounding);
        let Some(decimal) = number.decimal() else {
            return match values.non_finite {
                NonFinite::Special => writer.float(number.to_f64()),
                NonFinite::Text => writer.text(number.as_str()),
                NonFinite::Unsupported if may_round => writer.null(),
                NonFinite::Unsupported => Err(self.cannot(number, "accept null for it with Options::allow_rounding")),
            };
        };
        match values.numbers {
            Numbers::Doubles if !may_round && !fits(decimal, LARGEST_SAFE_INTEGER) => Err(self.cannot(
                format_args!("{}, which JavaScript would round", shortened(decimal.text)),
                "write it as a string, or accept the loss with Options::allow_rounding",
            )),
            Numbers::QuotedWhenLong if !fits(decimal, i64::MAX as u128 + u128::from(decimal.is_negative())) => {
                writer.text(decimal.text)
            }
            _ => writer.literal(decimal.text),
        }
    }

    fn text(&self, text: &str, node: &Node, writer: &mut Writer<'_>) -> Result<()> {
        let (values, type_name) = (&self.rules.values, node.type_name.as_deref());
        match values.enums {
            _ if self.rules.native && node.hints.has(Hints::CONSTANT | Hints::DURATION | Hints::CLOCK) => {
                writer.hinted_text(text, type_name, node.hints.pack(node.discriminant.into()))
            }
            Enums::Ordinal if node.hints.has(Hints::CONSTANT) => writer.integer(node.discriminant),
            Enums::Object if node.hints.has(Hints::CONSTANT) => {
                let type_name = type_name.map(|name| writer.settings().renames.outgoing(name));
                writer.members(type_name.as_deref(), Hints::NONE, &mut |out| {
                    out.push(json_io::ENUM_NAME, |writer| writer.text(text))
                })
            }
            _ if values.clock_durations && node.hints.has(Hints::DURATION) => {
                let duration: jiff::SignedDuration = calendar::parse(text, "a duration in range")?;
                writer.text(&clock_duration(self.to_precision(duration.as_nanos(), writer)?))
            }
            _ if values.clock_durations && node.hints.has(Hints::CLOCK) => {
                let fraction =
                    text.split_once('.').map_or(0, |(_, rest)| rest.bytes().take_while(u8::is_ascii_digit).count());
                self.to_precision(i128::from(fraction > values.second_digits as usize), writer)?;
                writer.text(text)
            }
            _ => writer.text(text),
        }
    }

    /// Rounds a time down to what the peer keeps, if that loses nothing or the user agreed.
    fn to_precision(&self, nanoseconds: i128, writer: &Writer<'_>) -> Result<i128> {
        let digits = self.rules.values.second_digits;
        match nanoseconds.rem_euclid(10i128.pow(9 - digits)) {
            0 => Ok(nanoseconds),
            excess if writer.settings().peer.allow_rounding => Ok(nanoseconds.saturating_sub(excess)),
            _ => Err(self.cannot(format_args!("more than {digits} digits of a second"), ROUNDING)),
        }
    }

    fn instant(&self, nanoseconds: i128, writer: &mut Writer<'_>) -> Result<()> {
        let (values, nanoseconds) = (&self.rules.values, self.to_precision(nanoseconds, writer)?);
        match values.instants {
            _ if values.numbers == Numbers::Doubles && nanoseconds.unsigned_abs() > JAVASCRIPT_DATE_RANGE => {
                Err(self.cannot("a date this far from 1970", "store it as a string"))
            }
            Instants::Special => writer.instant(nanoseconds),
            Instants::Milliseconds => writer.sink().milliseconds_or_text(nanoseconds),
            Instants::Text => writer.text(&instant_text(nanoseconds)?),
        }
    }

    fn bytes(&self, bytes: &[u8], writer: &mut Writer<'_>) -> Result<()> {
        match self.rules.values.bytes {
            Bytes::Special => writer.binary(bytes),
            Bytes::Base64 => {
                writer.sink().base64(bytes);
                Ok(())
            }
            Bytes::Unsigned => writer.sequence(bytes),
            Bytes::Signed => writer.sequence(&bytes.iter().map(|byte| byte.cast_signed()).collect::<Vec<_>>()),
        }
    }
}

/// Whether a reader that has integers up to `largest`, and otherwise doubles, keeps `number`.
fn fits(number: Decimal<'_>, largest: u128) -> bool {
    if number.is_written_whole() {
        return number.magnitude(0).is_ok_and(|magnitude| magnitude <= largest);
    }
    let mantissa = number.text.split(['e', 'E']).next().unwrap_or_default();
    let digits = mantissa.trim_matches(['-', '0', '.']).bytes().filter(u8::is_ascii_digit).count();
    digits <= DOUBLE_DIGITS && number.to_f64().is_finite()
}

/// .NET's `1.02:03:04.5000000`.
fn clock_duration(nanoseconds: i128) -> String {
    let (sign, ticks) = (if nanoseconds < 0 { "-" } else { "" }, nanoseconds.unsigned_abs() / 100);
    let (seconds, fraction) = (ticks / 10_000_000, ticks % 10_000_000);
    let days = if seconds >= 86_400 { format!("{}.", seconds / 86_400) } else { String::new() };
    let fraction = if fraction > 0 { format!(".{fraction:07}") } else { String::new() };
    format!("{sign}{days}{:02}:{:02}:{:02}{fraction}", seconds / 3600 % 24, seconds / 60 % 60, seconds % 60)
}
