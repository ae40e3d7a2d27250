//! The points, areas and curves of a state diagram, in pixels.

use std::fmt;
use std::ops::{Add, Mul, Sub};

/// A curve is followed in steps of about this length.
const STEP: f64 = 3.0;

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Point {
    pub(super) x: f64,
    pub(super) y: f64,
}

/// The ellipse of a state, or the box of a label.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Area {
    pub(super) centre: Point,
    pub(super) radii: Point,
}

/// A cubic Bézier curve: its start, two handles, and its end.
#[derive(Clone, Copy)]
pub(super) struct Curve(pub(super) [Point; 4]);

impl Point {
    pub(super) const fn new(x: f64, y: f64) -> Self {
        Self { x, y }
    }

    pub(super) fn length(self) -> f64 {
        self.x.hypot(self.y)
    }
}

impl Area {
    pub(super) fn corners(self) -> [Point; 2] {
        [self.centre - self.radii, self.centre + self.radii]
    }

    pub(super) fn grown(self, margin: f64) -> Self {
        Self { radii: self.radii + Point::new(margin, margin), ..self }
    }

    /// Returns where the ellipse is crossed on the way from its centre to `goal`.
    pub(super) fn rim_towards(self, goal: Point) -> Point {
        let way = goal - self.centre;
        self.centre + way * (1.0 / (way.x / self.radii.x).hypot(way.y / self.radii.y))
    }
}

impl Curve {
    /// Joins two ellipses. Its middle lies about `bend` to the left of the straight way.
    pub(super) fn between(from: Area, to: Area, bend: f64) -> Self {
        let way = to.centre - from.centre;
        let aside = Point::new(way.y, -way.x) * (bend * 4.0 / 3.0 / way.length());
        let start = from.rim_towards(from.centre + way * 0.3 + aside);
        let end = to.rim_towards(to.centre - way * 0.3 + aside);
        let [first, second] = [0.3, 0.7].map(|share| start + (end - start) * share + aside);
        Self([start, first, second, end])
    }

    /// `share` goes from 0 at the start to 1 at the end.
    pub(super) fn at(self, share: f64) -> Point {
        let (Self([start, first, second, end]), rest) = (self, 1.0 - share);
        let handles = (first * rest + second * share) * (3.0 * share * rest);
        start * rest.powi(3) + handles + end * share.powi(3)
    }

    pub(super) fn points(self) -> impl Iterator<Item = Point> {
        let length: f64 = self.0.windows(2).map(|it| (it[1] - it[0]).length()).sum();
        let steps = (length / STEP) as usize + 1;
        (0..=steps).map(move |step| self.at(step as f64 / steps as f64))
    }
}

impl fmt::Display for Curve {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [start, first, second, end] = self.0.map(|it| format!("{:.0},{:.0}", it.x, it.y));
        write!(f, "M{start}C{first} {second} {end}")
    }
}

impl Add for Point {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self::new(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Point {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self::new(self.x - other.x, self.y - other.y)
    }
}

impl Mul<f64> for Point {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self::new(self.x * factor, self.y * factor)
    }
}
