//! Shows what the reader would see of a value, where only the value itself can tell.

use super::field::FieldValue;
use crate::describe::{Form, Sight};
use crate::error::Result;
use crate::json::{Cursor, Event, Events};
use crate::marshal::context::Context;
use crate::marshal::position::Position;
use crate::marshal::writer::{Purpose, Writer};
use crate::wire::Settings;
use crate::wire::dialect::Markers;
use crate::wire::source::{Sampling, Source};

/// Hands `judge` the sight of `value`, and its text if it is a string.
pub(super) fn judge_sight(
    settings: &Settings,
    value: &dyn FieldValue,
    judge: impl FnOnce(Sight<'_>, Option<&str>) -> Result<()>,
) -> Result<()> {
    let plain = settings.capture.map(|_| Settings { capture: None, markers: Markers::standard(), ..settings.clone() });
    let settings = plain.as_ref().unwrap_or(settings);
    // If writing fails for another reason, it will fail again.
    let Some(text) = beginning(settings, value) else { return Ok(()) };
    let mut source = Source::new(&text, settings, Form::Unknown);
    let sample = source.sample(Sampling::default())?;
    let (sight, scalar) = (source.sight(&sample)?, source.scalar_text(&sample)?);
    judge(sight, scalar.as_deref().filter(|_| sight == Sight::Text))
}

/// Enough of the text of `value` to tell what it is.
fn beginning(settings: &Settings, value: &dyn FieldValue) -> Option<String> {
    let mut writer = Writer::new(settings, false, None, Context::new(false, false), Purpose::Glimpse);
    writer.sink().glimpse();
    let is_whole = writer.with_flags(Position::TYPED, |writer| value.write(writer)).is_ok();
    let text = writer.sink().take_from(0);
    (!text.is_empty()).then(|| if is_whole { text } else { closed(text) })
}

/// Makes JSON of a text that was cut after a bracket or a whole value, or before one.
fn closed(mut text: String) -> String {
    let (mut events, mut closings) = (Events::new(Cursor::new(&text)), String::new());
    while let Ok(Some(event)) = events.next() {
        match event {
            Event::OpenObject => closings.push('}'),
            Event::OpenArray => closings.push(']'),
            Event::CloseObject | Event::CloseArray => _ = closings.pop(),
            _ => {}
        }
    }
    text += if text.ends_with([':', ',']) { "null" } else { "" };
    text.extend(closings.chars().rev());
    text
}
