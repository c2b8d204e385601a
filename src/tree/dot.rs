//! A tree in Graphviz's language.

use std::fmt::{self, Display, Formatter, Write};

use petgraph::graph::NodeIndex;
use petgraph::visit::EdgeRef;
use rustc_hash::FxHashMap;

use super::style::{FAINT, INK, Look, SCOPES, printable, wrap};
use super::{EdgeKind, Node, NodeKind, Tree};

/// Graphviz recurses on clusters, so deeper scopes are drawn as part of the one around them.
const MAX_NESTING: usize = 8;

pub struct Dot<'a>(pub &'a Tree);

/// The nodes of each scope, by the goal that opens it.
type Clusters = FxHashMap<Option<NodeIndex>, Vec<NodeIndex>>;

impl Display for Dot<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Tree { graph, title, .. } = self.0;
        writeln!(f, "digraph tree {{")?;
        let title = Label(&[title.chars().map(printable).collect()]);
        writeln!(
            f,
            r#"  graph [label={title}, labelloc=t, fontname="Helvetica", ordering=out, ranksep=0.3, newrank=true];"#
        )?;
        writeln!(f, r#"  node [fontname="Courier", fontsize=11, height=0.3];"#)?;
        writeln!(f, r#"  edge [fontname="Helvetica", fontsize=9, arrowsize=0.6, color="{INK}"];"#)?;
        self.cluster(f, &self.clusters(), None, 0)?;
        for edge in graph.edge_references() {
            let (from, to, weight) = (edge.source().index(), edge.target().index(), edge.weight());
            let (target, colour) = (&graph[edge.target()], weight.kind.colour());
            let lines: Vec<String> =
                weight.lines(target.kind).iter().map(|line| format!(" {line} ")).collect();
            write!(f, "  n{from} -> n{to} [label={}", Label(&lines))?;
            if weight.kind != EdgeKind::Step {
                write!(
                    f,
                    r#", penwidth=2, color="{colour}", fontcolor="{colour}", constraint={}"#,
                    !weight.kind.crosses()
                )?;
            }
            writeln!(
                f,
                "{}];",
                match weight.is_untrodden(target.kind) {
                    _ if self.0.is_crossed_out(target.kind) =>
                        r#", style=dashed, arrowhead=none, headlabel="×", labelangle=0, labeldistance=0.8, labelfontsize=24"#,
                    true => ", style=dashed, arrowhead=none",
                    false => "",
                }
            )?;
            // A handler that runs in place is far from its construct, so a thread joins the two.
            if let (EdgeKind::Resume, Some(frame)) = (weight.kind, target.frame) {
                writeln!(
                    f,
                    r#"  n{} -> n{to} [style=dotted, arrowhead=none, constraint=false, color="{colour}"];"#,
                    frame.index()
                )?;
            }
        }
        self.legend(f)?;
        writeln!(f, "}}")
    }
}

impl Dot<'_> {
    fn clusters(&self) -> Clusters {
        let graph = &self.0.graph;
        let (mut clusters, mut homes) = (Clusters::default(), Vec::<(Option<NodeIndex>, usize)>::new());
        for id in graph.node_indices() {
            let home = match graph[id].scope.map(|opener| homes[opener.index()]) {
                None => (None, 0),
                Some(outer @ (_, MAX_NESTING)) => outer,
                Some((_, depth)) => (graph[id].scope, depth + 1),
            };
            clusters.entry(home.0).or_default().push(id);
            homes.push(home);
        }
        clusters
    }

    fn cluster(
        &self,
        f: &mut Formatter<'_>,
        clusters: &Clusters,
        opener: Option<NodeIndex>,
        depth: usize,
    ) -> fmt::Result {
        for &id in &clusters[&opener] {
            writeln!(f, "  n{} [{}];", id.index(), Attributes(&self.0.graph[id]))?;
            if clusters.contains_key(&Some(id)) {
                writeln!(f, "  subgraph cluster_{} {{ {}", id.index(), ground(depth))?;
                self.cluster(f, clusters, Some(id), depth + 1)?;
                writeln!(f, "  }}")?;
            }
        }
        Ok(())
    }

    fn legend(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (kinds, has_scope) = self.0.legend();
        if kinds.is_empty() {
            return Ok(());
        }
        writeln!(
            f,
            r##"  subgraph cluster_legend {{ label="legend"; fontsize=10; color="#cccccc"; edge [style=invis];"##
        )?;
        let mut names = Vec::new();
        for kind in kinds {
            names.push(format!("legend_{}", names.len()));
            writeln!(
                f,
                "    {} [{}];",
                names[names.len() - 1],
                Attributes(&Node::new(kind, kind.look().name))
            )?;
        }
        if has_scope {
            names.push("legend_scope".to_owned());
            writeln!(
                f,
                r#"    legend_scope [label="a handler's\nscope", shape=box, style="filled,rounded", color="{0}", fillcolor="{0}"];"#,
                SCOPES[0]
            )?;
        }
        writeln!(f, "    {};\n  }}", names.join(" -> "))
    }
}

fn ground(depth: usize) -> String {
    format!(r#"label=""; style="filled,rounded"; color="{}";"#, SCOPES[depth % 2])
}

struct Attributes<'a>(&'a Node);

impl Display for Attributes<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Node { kind, label, abandoned, .. } = self.0;
        let (shape, style) = match kind {
            NodeKind::Goal if *abandoned => ("box", "filled,rounded,dashed"),
            NodeKind::Goal => ("box", "filled,rounded"),
            NodeKind::Success => ("box, peripheries=2", "filled"),
            NodeKind::Failure => ("ellipse", "filled"),
            NodeKind::Raise => ("octagon", "filled"),
            NodeKind::Handler => ("hexagon", "filled"),
            NodeKind::Pruned => ("box", "filled,dashed"),
            NodeKind::Truncated => ("note", "filled"),
        };
        let Look { fill, stroke, .. } = kind.look();
        write!(
            f,
            r#"label={}, shape={shape}, style="{style}", fillcolor="{fill}", color="{stroke}""#,
            Label(&wrap(label))
        )?;
        if *abandoned || *kind == NodeKind::Pruned { write!(f, r#", fontcolor="{FAINT}""#) } else { Ok(()) }
    }
}

/// Any lines, as a quoted string that Graphviz shows as it is.
struct Label<'a>(&'a [String]);

impl Display for Label<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_char('"')?;
        for c in self.0.join("\n").chars() {
            match c {
                '"' | '\\' => write!(f, "\\{c}")?,
                '\n' => f.write_str("\\n")?,
                // Graphviz reads HTML's entities in any label.
                '&' => f.write_str("&amp;")?,
                _ => f.write_char(c)?,
            }
        }
        f.write_char('"')
    }
}
