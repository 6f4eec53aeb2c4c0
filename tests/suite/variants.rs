//! Which variant a value is read as, where no name says so.

use graphjson::GraphJson;

use crate::support::written_as;

#[derive(Debug, PartialEq, GraphJson)]
enum Size {
    Auto,
    #[graphjson(transparent)]
    Pixels(u32),
}

#[derive(Debug, PartialEq, GraphJson)]
enum Style {
    #[graphjson(transparent)]
    Size(Size),
    #[graphjson(transparent)]
    Font(Option<String>),
}

#[test]
fn a_transparent_variant_takes_all_that_its_content_does() {
    written_as(Style::Size(Size::Pixels(3)), "3");
    written_as(Style::Font(None), "null");
    written_as([Some(Style::Font(None)), None], r#"[{"@value":null},null]"#);
    written_as(Style::Font(Some("Auto".into())), r#""Auto""#);
    written_as(Style::Size(Size::Auto), r#"{"@type":"suite.variants.Size.Auto"}"#);
}
