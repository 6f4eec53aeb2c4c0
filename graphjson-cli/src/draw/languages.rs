//! Writes a diagram, escaping the document's text so that it stays text.

use std::io::{self, Write};

use super::diagram::{Arrow, Diagram};

const PLAIN: &str = "#f4f6f8";
const SHARED: &str = "#ffe9a8";

pub fn dot(diagram: &Diagram, out: &mut dyn Write) -> io::Result<()> {
    // Graphviz expands backslashes and HTML entities even inside quotes.
    let escaped = |text: &str| text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
    writeln!(out, "digraph {{\n  rankdir=LR")?;
    writeln!(
        out,
        "  node [shape=box, style=\"rounded,filled\", fillcolor=\"{PLAIN}\", fontname=Helvetica, fontsize=11, margin=\"0.2,0.1\"]"
    )?;
    writeln!(out, "  edge [fontname=Helvetica, fontsize=10]")?;
    for (number, frame) in diagram.boxes.iter().enumerate() {
        let lines: String = frame.lines.iter().map(|line| escaped(line) + "\\l").collect();
        let fill = if frame.is_shared { format!(", fillcolor=\"{SHARED}\"") } else { String::new() };
        writeln!(out, "  n{number} [label=\"{}\\n{lines}\"{fill}]", escaped(&frame.title))?;
    }
    for Arrow { from, to, label } in &diagram.arrows {
        writeln!(out, "  n{from} -> n{to} [label=\"{}\"]", escaped(label))?;
    }
    writeln!(out, "}}")
}

pub fn mermaid(diagram: &Diagram, out: &mut dyn Write) -> io::Result<()> {
    // Mermaid reads HTML, Markdown and directives in labels, so most punctuation becomes an entity.
    let spell = |c: char| {
        if c.is_ascii_punctuation() && !".,".contains(c) { format!("#{};", u32::from(c)) } else { c.to_string() }
    };
    let escaped = |text: &str| if text.is_empty() { " ".to_owned() } else { text.chars().map(spell).collect() };
    writeln!(out, "flowchart LR\n  classDef shared fill:{SHARED}")?;
    for (number, frame) in diagram.boxes.iter().enumerate() {
        let lines: String = frame.lines.iter().map(|line| format!("<br>{}", escaped(line))).collect();
        writeln!(
            out,
            "  n{number}[\"<b>{}</b>{lines}\"]{}",
            escaped(&frame.title),
            if frame.is_shared { ":::shared" } else { "" }
        )?;
    }
    for Arrow { from, to, label } in &diagram.arrows {
        writeln!(out, "  n{from} -->|\"{}\"| n{to}", escaped(label))?;
    }
    Ok(())
}
