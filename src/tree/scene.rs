//! The geometry of a picture, for SVG and TikZ to draw: places, the connectors between them, and the
//! backdrops of scopes.
//!
//! No node or label lies in the strip below a row, or in a lane to the left of the rows that a connector
//! passes. So a connector that keeps to those crosses only other connectors.

use petgraph::graph::{EdgeReference, NodeIndex};
use petgraph::visit::EdgeRef;

use super::graph::{Edge, EdgeKind, Tree};
use super::layout::{EDGE_TEXT, FAN, Placement, lay_out};
use super::node::{Node, NodeKind};

pub type Point = [f64; 2];

/// Half the side of a cross.
pub const CROSS: f64 = 4.5;
/// The distance between lanes, which has room for a word on its side.
const LANE: f64 = 18.0;
/// Connectors share lanes beyond this many.
const LANES: usize = 12;
/// How far a scope's backdrop reaches beyond its nodes, for each of the two shades.
const PADS: [f64; 2] = [10.0, 5.0];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stroke {
    /// Control went this way.
    Taken(EdgeKind),
    /// It only shows where a node belongs.
    NotTaken,
    /// It joins a handler that runs in place to its construct.
    HandlerLink,
}

pub struct Connector {
    pub ends: [NodeIndex; 2],
    pub stroke: Stroke,
    /// Each turn is a right angle.
    pub points: Vec<Point>,
    pub lines: Vec<String>,
    /// The start of the first line's baseline, or if the text goes up along a lane, its middle.
    pub text_at: Point,
    pub is_upright: bool,
}

/// The backdrop behind a node that a handler guards.
pub struct Backdrop {
    pub node: NodeIndex,
    /// Two shades tell a scope from the one around it.
    pub shade: usize,
    pub corners: [Point; 2],
    /// The way to it from a node of the same scope, and how wide the backdrop is along that.
    pub approach: Option<(Vec<Point>, f64)>,
}

pub struct Scene {
    pub places: Vec<Placement>,
    pub connectors: Vec<Connector>,
    pub backdrops: Vec<Backdrop>,
    /// The centre of each cross on a connector, with the node that the connector leads to.
    pub crosses: Vec<(NodeIndex, Point)>,
    /// The least and the greatest `x`. The top is at 0.
    pub span: [f64; 2],
    pub height: f64,
    /// A sample of each kind of node that there is, and without a kind that of a scope. They start at 0.
    pub legend: Vec<(Option<NodeKind>, Placement)>,
}

impl Scene {
    pub fn new(tree: &Tree) -> Scene {
        let places = lay_out(tree);
        let mut router = Router::new(&places);
        let mut connectors = Vec::new();
        for edge in tree.graph.edge_references() {
            let target = &tree.graph[edge.target()];
            connectors.push(router.connector(edge, target.kind));
            let frame = target.frame.filter(|_| edge.weight().kind == EdgeKind::Resume);
            connectors.extend(
                frame.map(|frame| router.around([frame, edge.target()], Stroke::HandlerLink, Vec::new())),
            );
        }
        let left = connectors
            .iter()
            .flat_map(|connector| &connector.points)
            .map(|[x, _]| x - LANE)
            .fold(-PADS[0], f64::min);
        let right = places.iter().map(|place| place.x + place.reach + PADS[0]).fold(0.0, f64::max);
        let height = places.iter().map(|place| place.row[1] + FAN).fold(0.0, f64::max);
        let crossed = tree
            .graph
            .node_indices()
            .zip(&places)
            .filter(|(id, _)| tree.is_crossed_out(tree.graph[*id].kind));
        Scene {
            crosses: crossed
                .map(|(id, place)| (id, [place.x, place.y - place.height / 2.0 - CROSS - 2.0]))
                .collect(),
            backdrops: backdrops(tree, &places),
            connectors,
            span: [left, right],
            height,
            legend: legend(tree),
            places,
        }
    }
}

fn legend(tree: &Tree) -> Vec<(Option<NodeKind>, Placement)> {
    let ((kinds, has_scope), mut x) = (tree.legend(), 0.0);
    let entry = |kind: Option<NodeKind>| {
        let node = kind
            .map_or(Node::new(NodeKind::Goal, "a handler's scope"), |kind| Node::new(kind, kind.look().name));
        let place = Placement::of(&node);
        x += place.width + 12.0;
        (kind, Placement { x: x - 12.0 - place.width / 2.0, ..place })
    };
    kinds.into_iter().map(Some).chain(has_scope.then_some(None)).map(entry).collect()
}

/// The way from a node's parent down to it.
fn descent(parent: &Placement, child: &Placement) -> Vec<Point> {
    let (start, end) = ([parent.x, parent.bottom()], [child.x, child.y - child.height / 2.0]);
    let middle = parent.row[1] + 0.7 * FAN;
    if (parent.x - child.x).abs() < 0.5 {
        vec![start, end]
    } else {
        vec![start, [parent.x, middle], [child.x, middle], end]
    }
}

fn backdrops(tree: &Tree, places: &[Placement]) -> Vec<Backdrop> {
    let (graph, depths, mut backdrops) = (&tree.graph, tree.scope_depths(), Vec::new());
    for (shade, pad) in PADS.into_iter().enumerate() {
        let is_shaded = |depth: usize| depth > 0 && (shade == 0 || depth.is_multiple_of(2));
        for (node, place) in
            graph.node_indices().zip(places).filter(|(node, _)| is_shaded(depths[node.index()]))
        {
            let joined = place.parent.filter(|&parent| {
                graph[parent].scope == graph[node].scope || (shade == 0 && depths[parent.index()] > 0)
            });
            let top =
                if joined.is_some() { place.row[0] - FAN / 2.0 } else { place.y - place.height / 2.0 - pad };
            backdrops.push(Backdrop {
                node,
                shade,
                corners: [[place.left() - pad, top], [place.x + place.reach + pad, place.row[1] + pad + 2.0]],
                approach: joined.map(|parent| (descent(&places[parent.index()], place), 2.0 * pad)),
            });
        }
    }
    backdrops
}

struct Router<'a> {
    places: &'a [Placement],
    /// The places in each row.
    rows: Vec<Vec<&'a Placement>>,
    /// For each row, the least `x` that its nodes have, and then the lanes that pass it.
    taken: Vec<(f64, usize)>,
}

impl<'a> Router<'a> {
    fn new(places: &'a [Placement]) -> Router<'a> {
        let mut rows = vec![Vec::new(); places.iter().map(|place| place.depth + 1).max().unwrap_or(0)];
        places.iter().for_each(|place| rows[place.depth].push(place));
        rows.iter_mut().for_each(|row| row.sort_by(|left, right| left.x.total_cmp(&right.x)));
        let taken = rows.iter().map(|row| (row[0].left() - PADS[0], 0)).collect();
        Router { places, rows, taken }
    }

    fn connector(&mut self, edge: EdgeReference<Edge>, target: NodeKind) -> Connector {
        let (ends, weight) = ([edge.source(), edge.target()], edge.weight());
        let [from, to] = ends.map(|node| &self.places[node.index()]);
        let stroke = if weight.is_untrodden(target) { Stroke::NotTaken } else { Stroke::Taken(weight.kind) };
        let lines = weight.lines(target);
        let (points, text_at) = match weight.kind {
            EdgeKind::Step | EdgeKind::Resume => {
                let above = to.y - to.height / 2.0 - 8.0 - (lines.len() as f64 - 1.0) * EDGE_TEXT[1];
                (descent(from, to), [to.x + 7.0, above])
            }
            EdgeKind::Unwind if to.channel < 0.0 && from.x < to.x + to.channel && from.depth >= to.depth => {
                let lane = to.x + to.channel;
                let mut points = self.exit(from, lane);
                let low = points[points.len() - 1][1];
                points.extend([[lane, to.y], [to.left(), to.y]]);
                (points, [lane + 6.0, low.max(to.bottom() + 12.0)])
            }
            _ => return self.around(ends, stroke, lines),
        };
        Connector { ends, stroke, points, lines, text_at, is_upright: false }
    }

    /// The way from a node to a lane: straight out of its side, or if something is in the way, below its row.
    fn exit(&self, place: &Placement, lane: f64) -> Vec<Point> {
        let (row, side) = (&self.rows[place.depth], (lane - place.x).signum());
        let position = |x: f64| row.partition_point(|other| other.x < x);
        if position(lane).abs_diff(position(place.x + side)) == 0 {
            return vec![[place.x + side * place.width / 2.0, place.y], [lane, place.y]];
        }
        let (x, strip) = (place.x + side * (place.width / 2.0 - 16.0).max(8.0), place.row[1] + 0.35 * FAN);
        vec![[x, place.bottom()], [x, strip], [lane, strip]]
    }

    /// A connector that goes round by the left of all the rows between its ends.
    fn around(&mut self, ends: [NodeIndex; 2], stroke: Stroke, lines: Vec<String>) -> Connector {
        let [from, to] = ends.map(|node| &self.places[node.index()]);
        let passed = &mut self.taken[from.depth.min(to.depth)..=from.depth.max(to.depth)];
        let (edge, lanes) = passed
            .iter()
            .fold((f64::INFINITY, 0), |(edge, most), &(x, lanes)| (edge.min(x), lanes.max(most)));
        let lane = edge - LANE * (lanes % LANES + 1) as f64;
        passed.fill((edge, lanes + 1));
        let (mut points, entry) = (self.exit(from, lane), self.exit(to, lane));
        let middle = (points[points.len() - 1][1] + entry[entry.len() - 1][1]) / 2.0;
        points.extend(entry.into_iter().rev());
        let lines = Vec::from_iter((!lines.is_empty()).then(|| lines.join(", ")));
        Connector { ends, stroke, points, lines, text_at: [lane - 4.0, middle], is_upright: true }
    }
}
