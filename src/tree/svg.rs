//! A tree as a picture. Its `data-` attributes are for the page in `html.rs`.

use std::fmt::{self, Display, Formatter};

use petgraph::graph::{EdgeReference, NodeIndex};
use petgraph::visit::EdgeRef;

use super::html::escape;
use super::layout::{EDGE_TEXT, FAN, NODE_TEXT, Place, lay_out};
use super::style::{FAINT, INK, Look, MARK, SCOPES};
use super::{Edge, EdgeKind, Node, NodeKind, Tree};

const MARGIN: f64 = 20.0;
/// How far an edge that goes back up the tree swings out to the left.
const SWING: f64 = 44.0;
const HEADING: f64 = 28.0;
const LEGEND: f64 = 44.0;

pub struct Svg<'a> {
    tree: &'a Tree,
    places: Vec<Place>,
    legend: Vec<(Option<NodeKind>, Place)>,
}

impl<'a> Svg<'a> {
    pub fn new(tree: &'a Tree) -> Svg<'a> {
        let (kinds, has_scope) = tree.legend();
        let mut x = MARGIN;
        let entry = |kind: Option<NodeKind>| {
            let node = kind.map_or(Node::new(NodeKind::Goal, "a handler's scope"), |kind| {
                Node::new(kind, kind.look().name)
            });
            let place = Place::of(&node);
            x += place.width + 12.0;
            (kind, Place { x: x - 12.0 - place.width / 2.0, y: HEADING + LEGEND / 2.0 + 4.0, ..place })
        };
        let legend = kinds.into_iter().map(Some).chain(has_scope.then_some(None)).map(entry).collect();
        Svg { tree, places: lay_out(tree), legend }
    }

    fn place(&self, node: NodeIndex) -> &Place {
        &self.places[node.index()]
    }

    /// The way from a node's parent down to it.
    fn descent(&self, child: &Place) -> Option<String> {
        let parent = self.place(child.parent?);
        let (x, bottom, top, end) = (parent.x, parent.row[1], child.row[0], child.y - child.height / 2.0);
        let (start, middle, to) = (parent.y + parent.height / 2.0, bottom + FAN / 2.0, child.x);
        Some(format!(
            "M{x:.1} {start:.1}V{bottom:.1}C{x:.1} {middle:.1} {to:.1} {middle:.1} {to:.1} {top:.1}V{end:.1}"
        ))
    }

    /// The ground behind the nodes that a handler guards. Two shades tell a scope from the one around it.
    fn scopes(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let graph = &self.tree.graph;
        let mut depths: Vec<usize> = Vec::new();
        graph
            .node_weights()
            .for_each(|node| depths.push(node.scope.map_or(0, |opener| depths[opener.index()] + 1)));
        for (shade, pad) in [(0, 10.0), (1, 5.0)] {
            let is_shaded = |depth: usize| depth > 0 && (shade == 0 || depth.is_multiple_of(2));
            for (id, place) in self.places.iter().enumerate().filter(|&(id, _)| is_shaded(depths[id])) {
                let (node, colour) = (&graph[NodeIndex::new(id)], SCOPES[shade]);
                let (x, width) =
                    (place.x - place.width / 2.0 - pad, place.width / 2.0 + place.reach + 2.0 * pad);
                let joined = place.parent.filter(|&parent| {
                    graph[parent].scope == node.scope || (shade == 0 && depths[parent.index()] > 0)
                });
                let top = if joined.is_some() {
                    place.row[0] - FAN / 2.0
                } else {
                    place.y - place.height / 2.0 - pad
                };
                let height = place.row[1] + pad + 2.0 - top;
                write!(
                    f,
                    r#"<g data-with="{id}"><rect x="{x:.1}" y="{top:.1}" width="{width:.1}" height="{height:.1}" rx="8" fill="{colour}"/>"#
                )?;
                if let Some(path) = joined.and_then(|_| self.descent(place)) {
                    write!(
                        f,
                        r#"<path d="{path}" fill="none" stroke="{colour}" stroke-width="{}"/>"#,
                        2.0 * pad
                    )?;
                }
                writeln!(f, "</g>")?;
            }
        }
        Ok(())
    }

    /// A curve that leaves one node by its left side, and comes to another by the same.
    fn swing(&self, from: NodeIndex, to: NodeIndex) -> (String, [f64; 2]) {
        let (from, to) = (self.place(from), self.place(to));
        let [start, end] = [from, to].map(|place| place.x - place.width / 2.0);
        let out = start.min(end) - SWING;
        let path =
            format!("M{start:.1} {0:.1}C{out:.1} {0:.1} {out:.1} {1:.1} {end:.1} {1:.1}", from.y, to.y);
        (path, [out - 8.0, (from.y + to.y) / 2.0])
    }

    fn edge(&self, f: &mut Formatter<'_>, edge: EdgeReference<Edge>) -> fmt::Result {
        let (source, target, weight) = (edge.source(), edge.target(), edge.weight());
        let (from, to, node) = (self.place(source), self.place(target), &self.tree.graph[target]);
        let (path, [x, y]) = match weight.kind {
            EdgeKind::Jump | EdgeKind::Shift | EdgeKind::Continue => self.swing(source, target),
            EdgeKind::Unwind => {
                let (start, end) = (from.x + from.width / 2.0, to.x - to.width / 2.0);
                let x = to.x + to.channel;
                let (near, far, low, high) = (x - 12.0, x + 12.0, from.y - 12.0, to.y + 12.0);
                let (bottom, top) = (from.y, to.y);
                let up = format!(
                    "H{near:.1}Q{x:.1} {bottom:.1} {x:.1} {low:.1}V{high:.1}Q{x:.1} {top:.1} {far:.1} {top:.1}"
                );
                (
                    format!("M{start:.1} {bottom:.1}{up}H{end:.1}"),
                    [(x - 40.0).max(start + 4.0), bottom + 13.0],
                )
            }
            _ => {
                let above = to.y - to.height / 2.0 - 8.0 - (to.edge_lines.len() as f64 - 1.0) * EDGE_TEXT[1];
                (self.descent(to).unwrap_or_default(), [to.x + 7.0, above])
            }
        };
        let (kind, colour) = (weight.kind, weight.kind.colour());
        let style = match kind {
            _ if weight.is_untrodden(node.kind) => r#"stroke-dasharray="4 3""#.to_owned(),
            EdgeKind::Step => r#"marker-end="url(#Step)""#.to_owned(),
            _ => format!(r#"stroke-width="2" marker-end="url(#{kind:?})""#),
        };
        write!(f, r#"<g data-with="{} {}" fill="{colour}">"#, source.index(), target.index())?;
        write!(f, r#"<path d="{path}" fill="none" stroke="{colour}" {style}/>"#)?;
        // A handler that runs in place is far from its construct, so a thread joins the two.
        if let (EdgeKind::Resume, Some(frame)) = (kind, node.frame) {
            let (thread, _) = self.swing(frame, target);
            write!(f, r#"<path d="{thread}" fill="none" stroke="{colour}" stroke-dasharray="1 3"/>"#)?;
        }
        for (index, line) in weight.lines(node.kind).iter().enumerate() {
            let y = y + index as f64 * EDGE_TEXT[1];
            write!(f, r#"<text x="{x:.1}" y="{y:.1}" font-size="10">{}</text>"#, escape(line))?;
        }
        writeln!(f, "</g>")
    }

    fn node(&self, f: &mut Formatter<'_>, id: NodeIndex) -> fmt::Result {
        let (node, place) = (&self.tree.graph[id], self.place(id));
        write!(f, r#"<g class="node" data-id="{}""#, id.index())?;
        place.parent.map_or(Ok(()), |parent| write!(f, r#" data-parent="{}""#, parent.index()))?;
        if let Some(at) = &node.at {
            write!(f, r#" data-at="{}" data-line="{}""#, escape(&at.to_string()), escape(at.excerpt().0))?;
        }
        if !node.output.is_empty() {
            write!(f, r#" data-output="{}""#, escape(&node.output))?;
        }
        write!(f, ">")?;
        if self.tree.marked.contains(&id) {
            let ring = Place { width: place.width + 14.0, height: place.height + 14.0, ..place.clone() };
            write!(
                f,
                r#"<g class="marked" fill="none" stroke="{MARK}" stroke-width="4">{}</g>"#,
                rectangle(&ring, 0.0, 12.0)
            )?;
        }
        figure(f, Some(node.kind), node.abandoned, place)?;
        writeln!(f, "</g>")
    }
}

fn rectangle(place: &Place, inset: f64, radius: f64) -> String {
    let (width, height) = (place.width - 2.0 * inset, place.height - 2.0 * inset);
    let (x, y) = (place.x - width / 2.0, place.y - height / 2.0);
    format!(r#"<rect x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height:.1}" rx="{radius}"/>"#)
}

/// A box with its corners cut off, by so much across and so much down.
fn bevelled(place: &Place, across: f64, down: f64) -> String {
    let (left, top) = (place.x - place.width / 2.0, place.y - place.height / 2.0);
    let (wide, high) = (place.width - 2.0 * across, place.height - 2.0 * down);
    let start = left + across;
    format!(
        r#"<path d="M{start:.1} {top:.1}h{wide:.1}l{across} {down}v{high:.1}l-{across} {down}h-{wide:.1}l-{across} -{down}v-{high:.1}z"/>"#
    )
}

/// A node's shape and text. Without a kind, it is the legend's sample of a scope.
fn figure(f: &mut Formatter<'_>, kind: Option<NodeKind>, is_abandoned: bool, place: &Place) -> fmt::Result {
    let &Place { x, y, width, height, .. } = place;
    let shape = match kind {
        None | Some(NodeKind::Goal) => rectangle(place, 0.0, 8.0),
        Some(NodeKind::Success) => rectangle(place, 0.0, 0.0) + &rectangle(place, 3.0, 0.0),
        Some(NodeKind::Failure) => {
            format!(r#"<ellipse cx="{x:.1}" cy="{y:.1}" rx="{:.1}" ry="{:.1}"/>"#, width / 2.0, height / 2.0)
        }
        Some(NodeKind::Raise) => bevelled(place, 8.0, 8.0),
        Some(NodeKind::Handler) => bevelled(place, 14.0, height / 2.0),
        Some(NodeKind::Pruned) => rectangle(place, 0.0, 0.0),
        Some(NodeKind::Truncated) => {
            let (left, top) = (x - width / 2.0, y - height / 2.0);
            format!(
                r#"<path d="M{left:.1} {top:.1}h{:.1}l8 8h-8v-8l8 8v{:.1}h-{width:.1}z"/>"#,
                width - 8.0,
                height - 8.0
            )
        }
    };
    let Look { fill, stroke, .. } =
        kind.map_or(Look { name: "", fill: SCOPES[0], stroke: SCOPES[0] }, NodeKind::look);
    let (dashes, ink) =
        if is_abandoned || kind == Some(NodeKind::Pruned) { ("4 3", FAINT) } else { ("none", "#000000") };
    write!(f, r#"<g class="shape" fill="{fill}" stroke="{stroke}" stroke-dasharray="{dashes}">{shape}</g>"#)?;
    for (index, line) in place.lines.iter().enumerate() {
        let y = y - height / 2.0 + 17.5 + index as f64 * NODE_TEXT[1];
        write!(
            f,
            r#"<text x="{x:.1}" y="{y:.1}" text-anchor="middle" fill="{ink}">{}</text>"#,
            escape(line)
        )?;
    }
    Ok(())
}

impl Display for Svg<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (graph, title) = (&self.tree.graph, &self.tree.title);
        let (left, top) =
            (MARGIN + SWING, HEADING + if self.legend.is_empty() { 8.0 } else { LEGEND + 12.0 });
        let rights = self.places.iter().map(|place| left + place.x + place.reach);
        let rights = rights.chain(self.legend.iter().map(|(_, place)| place.x + place.reach));
        let width = (rights.fold(MARGIN + title.chars().count() as f64 * 8.5, f64::max) + MARGIN).ceil();
        let height = (top + self.places.iter().map(|place| place.row[1]).fold(0.0, f64::max) + MARGIN).ceil();
        write!(
            f,
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" "#
        )?;
        writeln!(
            f,
            r#"font-family="'DejaVu Sans Mono', Menlo, Consolas, monospace" font-size="12" xml:space="preserve">"#
        )?;
        for kind in EdgeKind::ALL {
            write!(
                f,
                r#"<marker id="{kind:?}" markerUnits="userSpaceOnUse" markerWidth="8" markerHeight="8" refX="8" refY="4" orient="auto">"#
            )?;
            writeln!(f, r#"<path d="M0 0L8 4L0 8z" fill="{}"/></marker>"#, kind.colour())?;
        }
        writeln!(f, r##"<rect width="{width}" height="{height}" fill="#ffffff"/>"##)?;
        writeln!(
            f,
            r#"<text x="{MARGIN}" y="22" font-size="14" font-weight="bold" fill="{INK}">{}</text>"#,
            escape(title)
        )?;
        write!(f, r#"<g class="legend">"#)?;
        self.legend.iter().try_for_each(|(kind, place)| figure(f, *kind, false, place))?;
        writeln!(f, r#"</g><g transform="translate({left} {top})">"#)?;
        self.scopes(f)?;
        graph.edge_references().try_for_each(|edge| self.edge(f, edge))?;
        graph.node_indices().try_for_each(|id| self.node(f, id))?;
        writeln!(f, "</g></svg>")
    }
}
