//! A tree in Graphviz's language.

use std::fmt::{self, Display, Formatter, Write};

use petgraph::visit::EdgeRef;

use super::{EdgeKind, NodeKind, Tree};

/// Labels wrap at about this many columns.
const WIDTH: usize = 36;

pub struct Dot<'a> {
    pub tree: &'a Tree,
    pub title: &'a str,
}

impl Display for Dot<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let graph = &self.tree.graph;
        writeln!(f, "digraph search {{")?;
        writeln!(
            f,
            r#"  graph [label={}, labelloc=t, fontname="Helvetica", ordering=out, ranksep=0.3];"#,
            Label(self.title)
        )?;
        writeln!(
            f,
            r##"  node [fontname="Courier", fontsize=11, height=0.3, style=filled, color="#555555"];"##
        )?;
        writeln!(f, r##"  edge [fontname="Helvetica", fontsize=9, arrowsize=0.6, color="#555555"];"##)?;
        for (id, node) in graph.node_weights().enumerate() {
            writeln!(f, "  n{id} [label={}, {}];", Label(&node.label), node_style(node.kind))?;
        }
        for edge in graph.edge_references() {
            let (from, to) = (edge.source(), edge.target());
            let (word, style) = edge_style(edge.weight().kind, graph[to].kind);
            let lines: Vec<&str> = word.into_iter().chain(edge.weight().label.lines()).collect();
            let label: Vec<String> = lines.iter().map(|line| format!(" {line} ")).collect();
            writeln!(
                f,
                "  n{} -> n{} [label={}{style}];",
                from.index(),
                to.index(),
                Label(&label.join("\n"))
            )?;
            // A handler that runs in place is far from its construct, so a thread joins the two.
            if let (EdgeKind::Resume, Some(frame)) = (edge.weight().kind, graph[to].frame) {
                let style = r##"style=dotted, arrowhead=none, constraint=false, color="#1f6fb2""##;
                writeln!(f, "  n{} -> n{} [{style}];", frame.index(), to.index())?;
            }
        }
        writeln!(f, "}}")
    }
}

fn node_style(kind: NodeKind) -> &'static str {
    match kind {
        NodeKind::Goal => r#"shape=box, style="filled,rounded", fillcolor=white"#,
        NodeKind::Success => r##"shape=box, peripheries=2, fillcolor="#cdeccd""##,
        NodeKind::Failure => r##"shape=ellipse, fillcolor="#eeeeee""##,
        NodeKind::Raise => r##"shape=octagon, fillcolor="#f9d0cc", color="#c0392b""##,
        NodeKind::Handler => r##"shape=hexagon, fillcolor="#d3e6f7", color="#1f6fb2""##,
        NodeKind::Pruned => r##"shape=box, style=dashed, fontcolor="#777777""##,
        NodeKind::Truncated => r##"shape=note, fillcolor="#fdf3c8""##,
    }
}

/// The word on an edge, and its attributes.
fn edge_style(kind: EdgeKind, target: NodeKind) -> (Option<&'static str>, &'static str) {
    match (kind, target) {
        (EdgeKind::Step, NodeKind::Pruned | NodeKind::Handler) => (None, ", style=dashed, arrowhead=none"),
        (EdgeKind::Step, _) => (None, ""),
        (EdgeKind::Unwind, _) => {
            (Some("unwind"), r##", constraint=false, penwidth=2, color="#c0392b", fontcolor="#c0392b""##)
        }
        (EdgeKind::Jump, _) => {
            (Some("jump"), r##", constraint=false, penwidth=2, color="#7d3c98", fontcolor="#7d3c98""##)
        }
        (EdgeKind::Resume, target) => (
            Some(if target == NodeKind::Handler { "handle in place" } else { "resume" }),
            r##", penwidth=2, color="#1f6fb2", fontcolor="#1f6fb2""##,
        ),
    }
}

/// Any text, as a quoted string that Graphviz shows as it is.
struct Label<'a>(&'a str);

impl Display for Label<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_char('"')?;
        let mut column = 0;
        for c in self.0.chars() {
            // A long line ends at the next comma or space, or wherever it must.
            let breaks = column > WIDTH + WIDTH / 2 || (column > WIDTH && matches!(c, ',' | ' '));
            column = if breaks || c == '\n' { 0 } else { column + 1 };
            match c {
                '"' | '\\' => write!(f, "\\{c}")?,
                '\n' => f.write_str("\\n")?,
                // Graphviz reads HTML's entities in any label.
                '&' => f.write_str("&amp;")?,
                // XML has no way to write these, so they would spoil an SVG.
                '\u{fffe}' | '\u{ffff}' => f.write_char(char::REPLACEMENT_CHARACTER)?,
                _ if c.is_control() => f.write_char(char::REPLACEMENT_CHARACTER)?,
                _ => f.write_char(c)?,
            }
            if breaks && c != '\n' {
                f.write_str("\\n")?;
            }
        }
        f.write_char('"')
    }
}
