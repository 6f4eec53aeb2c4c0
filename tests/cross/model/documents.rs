//! Untyped `Document`s inside a typed graph.

use graphjson::{Document, GraphJson, NodeId, Value};

use super::Bag;
use super::macros::model_enum;
use super::secret::SECRET_MARK;
use crate::generator::{Generate, Generator};
use crate::oracle::{Describe, Description, UNFOLD_DEPTH};

/// The description of every generated `Document` begins with this.
pub const DOCUMENT_MARK: &str = "New(";

/// Keeps a variant that it does not know.
#[derive(GraphJson)]
#[graphjson(package = "")]
pub enum Extensible {
    Known {
        bag: Box<Bag>,
    },
    #[graphjson(other)]
    Other(Document),
}
model_enum!(Extensible { Other(document), Known { bag } });

impl Generate for Document {
    fn generate(generator: &mut Generator) -> Self {
        let number = format!(r#""number":{}"#, u32::generate(generator));
        let secret = format!(r#""secret":"{SECRET_MARK}{}""#, u32::generate(generator));
        // A plain object, a cycle, and a shared object. Their id is one that the outer document uses too.
        let text = match generator.alternative(3) {
            0 => format!(r#"{{"@type":"New",{number},{secret}}}"#),
            1 => format!(r#"{{"@type":"New","@id":1,{number},"myself":{{"@ref":1}}}}"#),
            _ => format!(r#"{{"@type":"New","alone":{{"@id":1,{number},{secret}}},"bag":[{{"@ref":1}}]}}"#),
        };
        graphjson::from_str(&text).unwrap()
    }
}

impl Describe for Document {
    fn describe(&self, description: &mut Description<'_>) {
        describe_node(self, self.root(), 0, &mut Vec::new(), description);
    }
}

/// `seen` lists the arrays and objects met so far. A node's position in it is the node's number.
fn describe_node(
    document: &Document,
    node: NodeId,
    depth: u32,
    seen: &mut Vec<NodeId>,
    description: &mut Description<'_>,
) {
    let value = document.value(node);
    if !value.is_scalar() {
        if description.unfold_depth.is_some() {
            if depth > UNFOLD_DEPTH {
                return;
            }
        } else if let Some(number) = seen.iter().position(|&earlier| earlier == node) {
            description.word(format_args!("doc@{number}"));
            return;
        }
        seen.push(node);
    }

    description.word(format_args!("{}(", document.type_name(node).unwrap_or_default()));
    match value {
        Value::Object(members) => {
            // The order of the keys is not part of the graph.
            let mut members = members.clone();
            members.sort();
            for (key, member) in members {
                if description.hide_secrets && &*key == "secret" {
                    continue;
                }
                description.prefix(format_args!("{key}:"));
                describe_node(document, member, depth + 1, seen, description);
            }
        }
        // These two are spelled out so that the stored descriptions do not depend on how `Value` prints.
        Value::String(text) => description.word(format_args!("{:?}", &**text)),
        Value::Number(number) => description.word(number),
        scalar if scalar.is_scalar() => description.word(format_args!("{scalar:?}")),
        container => {
            for child in container.children() {
                describe_node(document, child, depth + 1, seen, description);
            }
        }
    }
    description.word(")");
}
