//! State diagrams. The library places them; the shapes are ours, so that the page can colour them.

use askama::Template;
use layout::core::base::Orientation;
use layout::core::format::{ClipHandle, RenderBackend};
use layout::core::geometry::Point;
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;

use super::{WIDEST_SCALED, label, width_of};

const STATE_SIZE: f64 = 42.0;
const RING_GAP: f64 = 4.0;
const INITIAL_ARROW_LENGTH: f64 = 28.0;
const MARGIN: f64 = 8.0;
const LINE_HEIGHT: f64 = 15.0;
/// The library takes a character to be as wide as the font is high.
const FONT_SIZE: usize = 10;

#[derive(Debug)]
pub(crate) struct Graph {
    pub(crate) vertices: Vec<Vertex>,
    /// An index into `vertices`, as are the ends of the edges.
    pub(crate) initial: usize,
    pub(crate) edges: Vec<Edge>,
}

#[derive(Debug)]
pub(crate) struct Vertex {
    pub(crate) label: String,
    pub(crate) is_accepting: bool,
}

#[derive(Debug)]
pub(crate) struct Edge {
    pub(crate) from: usize,
    pub(crate) to: usize,
    /// It may have several lines.
    pub(crate) label: String,
}

#[derive(Default, Template)]
#[template(path = "graph.html", whitespace = "suppress")]
struct Canvas {
    /// The centre and the radii of each.
    ellipses: Vec<(Point, Point)>,
    labels: Vec<(Point, String)>,
    curves: Vec<Curve>,
    /// Corners of everything drawn.
    extremes: Vec<Point>,
}

struct Curve {
    path: String,
    points_back: bool,
}

impl Graph {
    pub(super) fn svg(&self) -> askama::Result<String> {
        let direction = Orientation::LeftToRight;
        let look = StyleAttr { font_size: FONT_SIZE, ..StyleAttr::simple() };
        let mut graph = VisualGraph::new(direction);
        let states = self.vertices.iter().map(|vertex| {
            let name = label(&vertex.label);
            let size = Point::new(STATE_SIZE.max(width_of(&name) + 28.0), STATE_SIZE);
            let shape = ShapeKind::Circle(name);
            graph.add_node(Element::create(shape, look.clone(), direction.flip(), size))
        });
        let states: Vec<_> = states.collect();
        for edge in self.edges_from_the_start() {
            let properties = (edge.from == edge.to).then(|| "loop".to_owned());
            let arrow = Arrow {
                text: edge.label.lines().map(label).collect::<Vec<_>>().join("\n"),
                look: look.clone(),
                properties,
                ..Arrow::default()
            };
            graph.add_edge(arrow, states[edge.from], states[edge.to]);
        }
        let mut canvas = Canvas::default();
        graph.do_it(false, false, false, &mut canvas);

        for (index, (vertex, &state)) in self.vertices.iter().zip(&states).enumerate() {
            let (centre, radii) =
                (graph.pos(state).center(), graph.pos(state).size(false).scale(0.5));
            if vertex.is_accepting {
                canvas.ellipses.push((centre, radii.sub(Point::splat(RING_GAP))));
            }
            if index == self.initial {
                let tip = centre.sub(Point::new(radii.x, 0.0));
                let tail = tip.sub(Point::new(INITIAL_ARROW_LENGTH, 0.0));
                canvas.curve(&[(tail, tail), (tail, tip)], false);
            }
        }
        canvas.render()
    }

    /// The library turns round the later edges of a cycle, so this order makes the picture read
    /// from left to right.
    fn edges_from_the_start(&self) -> Vec<&Edge> {
        let mut reached = indexmap::IndexSet::from([self.initial]);
        let mut next = 0;
        while let Some(&state) = reached.get_index(next) {
            reached.extend(self.edges.iter().filter(|it| it.from == state).map(|it| it.to));
            next += 1;
        }
        let mut edges: Vec<_> = self.edges.iter().collect();
        edges.sort_by_key(|edge| reached.get_index_of(&edge.from).unwrap_or(usize::MAX));
        edges
    }
}

impl Canvas {
    /// The top left corner, and the size.
    fn frame(&self) -> (Point, Point) {
        let bound = |pick: fn(f64, f64) -> f64| {
            let both =
                |one: Point, other: Point| Point::new(pick(one.x, other.x), pick(one.y, other.y));
            self.extremes.iter().copied().reduce(both).unwrap_or_else(Point::zero)
        };
        let corner = bound(f64::min).sub(Point::splat(MARGIN));
        (corner, bound(f64::max).add(Point::splat(MARGIN)).sub(corner))
    }

    /// The first pair is a point and its handle; each later one a handle and its point.
    fn curve(&mut self, pairs: &[(Point, Point)], points_back: bool) {
        let mut path = String::new();
        for (index, &(one, other)) in pairs.iter().enumerate() {
            let (before, between) = [("M", "C"), (" ", " ")].get(index).unwrap_or(&("S", " "));
            path +=
                &format!("{before}{:.0},{:.0}{between}{:.0},{:.0}", one.x, one.y, other.x, other.y);
            self.extremes.extend([one, other]);
        }
        self.curves.push(Curve { path, points_back });
    }

    fn cover(&mut self, centre: Point, radii: Point) {
        self.extremes.extend([centre.sub(radii), centre.add(radii)]);
    }
}

impl RenderBackend for Canvas {
    fn draw_circle(&mut self, centre: Point, size: Point, _: &StyleAttr, _: Option<String>) {
        self.cover(centre, size.scale(0.5));
        self.ellipses.push((centre, size.scale(0.5)));
    }

    fn draw_text(&mut self, centre: Point, text: &str, _: &StyleAttr) {
        let middle = (text.lines().count() as f64 - 1.0) / 2.0;
        for (index, line) in text.lines().enumerate() {
            let centre = centre.add(Point::new(0.0, (index as f64 - middle) * LINE_HEIGHT));
            self.cover(centre, Point::new(width_of(line) / 2.0, FONT_SIZE as f64));
            self.labels.push((centre, line.to_owned()));
        }
    }

    fn draw_arrow(
        &mut self,
        path: &[(Point, Point)],
        _: bool,
        (points_back, _): (bool, bool),
        _: &StyleAttr,
        loop_mark: Option<String>,
        _: &str,
    ) {
        let (&[(base, _), (_, apex), _], Some(_)) = (path, loop_mark) else {
            return self.curve(path, points_back);
        };
        // The library's own loops are flat, and leave where they arrive.
        let height = apex.y - base.y;
        let foot = |side: f64| base.add(Point::new(side * 9.0, -2.0 * height.signum()));
        let handle = |side: f64| base.add(Point::new(side * 26.0, 1.3 * height));
        self.curve(&[(foot(-1.0), handle(-1.0)), (handle(1.0), foot(1.0))], false);
    }

    // A state diagram has none of these.
    fn draw_rect(
        &mut self,
        _: Point,
        _: Point,
        _: &StyleAttr,
        _: Option<String>,
        _: Option<ClipHandle>,
    ) {
    }

    fn draw_line(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn create_clip(&mut self, _: Point, _: Point, _: usize) -> ClipHandle {
        0
    }
}
