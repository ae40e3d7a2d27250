import unittest

from import_circles import Crate, circles, describe

ROOT = "mod a; mod b; mod c; pub(crate) use self::b::{Other, Thing as Renamed};"


def found(a: str, b: str = "use crate::a::Item;", c: str = "") -> list[str]:
    graph = Crate({"lib.rs": ROOT, "a.rs": a, "b.rs": b, "c/mod.rs": c}).graph()
    return [describe(graph, it) for it in circles(graph)]


class ImportCircles(unittest.TestCase):
    def test_every_spelling_of_an_import_closes_a_circle(self) -> None:
        for a in [
            "use super::b::Thing;",
            "use crate::{c::{self, Else,}, b::{Thing as _},};",
            "use super::Renamed;",
            "fn f<'a>(x: &'a str) -> impl Sized + use<> { ('\"', crate::b::Thing::new(x)) }",
            "#[cfg(test)] mod tests; fn f() { super::Renamed::new() }",
        ]:
            with self.subTest(a):
                self.assertEqual(found(a), ["a -> b -> a\n    a uses b::Thing\n    b uses a::Item"])

    def test_a_module_stands_for_its_children(self) -> None:
        [circle] = found("mod inner { use super::super::b as other; fn f() { other::g() } }")
        self.assertIn("a::inner uses b::g", circle)

    def test_a_longer_circle_is_named_once(self) -> None:
        [circle] = found("use crate::c::*;", c="use crate::Other;")
        self.assertEqual(circle.splitlines()[0], "a -> c -> b -> a")

    def test_what_is_no_import_of_a_sibling(self) -> None:
        for a in [
            "use super::DefinedInTheParent;",
            "use foreign::b::Thing; use text::text;",
            "/// See [`crate::b::Thing`].\n/* use crate::b; */",
            'const A: [&str; 2] = ["\\" crate::b::Thing", r#"" crate::b::Thing"#];',
            "#[cfg(test)] mod tests { fn f() {} use crate::b::Thing; }",
            "#[cfg(test)] use crate::b::Thing;",
            "pub(in crate::b) struct Item;",
        ]:
            with self.subTest(a):
                self.assertEqual(found(a), [])
