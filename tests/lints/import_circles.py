"""Fails if sibling modules of a Rust crate import each other in a circle.

A module stands for all that is below it. An item counts where it is defined, even if it is reached
through a re-export. A parent and its child may use each other, and test code may use anything.
Only paths are seen, so a method that another module adds to a type makes no import.
"""

import argparse
import re
import sys
from collections import defaultdict, deque
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path

RustPath = tuple[str, ...]
# For each module, this has the siblings that it uses, each with the imports behind that.
Graph = dict[RustPath, dict[RustPath, set[str]]]

TOKEN = re.compile(
    r"""
      //[^\n]* | /\*.*?\*/
    | [bc]?r(?P<hashes>\#*)".*?"(?P=hashes) | "(?:\\.|[^"\\])*" | '(?:\\.[^']*|[^'\\])'
    | (?P<code> \w+ | :: | \S )
    """,
    re.VERBOSE | re.DOTALL,
)
TEST_ONLY = ["#", "[", "cfg", "(", "test", ")", "]"]


@dataclass
class Module:
    # These are the names that `use` brings in.
    bindings: dict[str, RustPath] = field(default_factory=dict)
    paths: set[RustPath] = field(default_factory=set)


class Crate:
    def __init__(self, files: Mapping[str, str]) -> None:
        """`files` has the text of each file, by its path below `src`."""
        self.files = files
        self.modules: dict[RustPath, Module] = {}
        self.read_module((), tokenize(files["lib.rs"]))

    def read_module(self, name: RustPath, tokens: deque[str]) -> None:
        module = self.modules[name] = Module()
        while tokens:
            if tokens[0] == "#" and starts_with(tokens, TEST_ONLY):
                take_item(tokens)
            elif starts_with(tokens, ["pub", "("]):
                while tokens.popleft() != ")":
                    pass
            elif tokens[0] == "mod":
                self.read_child(name, take_item(tokens))
            elif tokens[0] == "use" and tokens[1] != "<":
                tokens.popleft()
                for alias, path in take_use_tree(tokens, ()):
                    module.bindings[alias] = path
                    module.paths.add(path)
            elif len(path := take_path(tokens)) > 1:
                module.paths.add(path)

    def read_child(self, parent: RustPath, item: list[str]) -> None:
        name = (*parent, item[1])
        if item[2] == "{":
            self.read_module(name, deque(item[3:-1]))
        else:
            stem = "/".join(name)
            file = f"{stem}.rs" if f"{stem}.rs" in self.files else f"{stem}/mod.rs"
            self.read_module(name, tokenize(self.files[file]))

    def resolve(self, module: RustPath, path: RustPath) -> RustPath:
        """Returns the full path of the item's definition. A foreign item seems to be `module`'s."""
        for index, segment in enumerate(path):
            binding = self.modules[module].bindings.get(segment)
            if segment == "crate":
                module = ()
            elif segment == "super":
                module = module[:-1]
            elif (*module, segment) in self.modules:
                module = (*module, segment)
            elif binding and binding[0] != segment:
                return self.resolve(module, binding + path[index + 1 :])
            elif segment != "self":
                return (*module, segment)
        return module

    def graph(self) -> Graph:
        graph: Graph = defaultdict(lambda: defaultdict(set))
        for user, module in self.modules.items():
            for path in module.paths:
                item = self.resolve(user, path)
                home = item if item in self.modules else item[:-1]
                for depth, (one, other) in enumerate(zip(user, home, strict=False), start=1):
                    if one != other:
                        graph[user[:depth]][home[:depth]].add(f"{shown(user)} uses {shown(item)}")
                        break
        return graph


def tokenize(text: str) -> deque[str]:
    """Leaves out comments and literals."""
    return deque(match["code"] for match in TOKEN.finditer(text) if match["code"])


def starts_with(tokens: deque[str], prefix: list[str]) -> bool:
    return len(tokens) >= len(prefix) and all(tokens[at] == it for at, it in enumerate(prefix))


def take_item(tokens: deque[str]) -> list[str]:
    """Takes everything up to a semicolon, or to the end of a block."""
    item: list[str] = []
    depth = 0
    while tokens:
        item.append(tokens.popleft())
        depth += (item[-1] in "([{") - (item[-1] in ")]}")
        if depth <= 0 and item[-1] in ";}":
            break
    return item


def take_path(tokens: deque[str]) -> RustPath:
    """Takes at least one token, and stops before the braces of a `use`."""
    path = [tokens.popleft()]
    while len(tokens) > 1 and tokens[0] == "::" and tokens[1] != "{":
        tokens.popleft()
        path.append(tokens.popleft())
    return tuple(path)


def take_use_tree(tokens: deque[str], prefix: RustPath) -> Iterator[tuple[str, RustPath]]:
    """Yields each name that the tree brings in, with its path."""
    path = prefix + take_path(tokens)
    if tokens[0] == "::":
        tokens.popleft()
        while tokens.popleft() != "}":
            if tokens[0] != "}":
                yield from take_use_tree(tokens, path)
        return
    if path[-1] == "self":
        path = path[:-1]
    if tokens[0] == "as":
        tokens.popleft()
        yield tokens.popleft(), path
    else:
        yield path[-1], path


def circles(graph: Graph) -> list[list[RustPath]]:
    """Returns a shortest circle through each edge that lies on one, from its least module."""
    found: set[tuple[RustPath, ...]] = set()
    for start in graph:
        routes: dict[RustPath, tuple[RustPath, ...]] = {start: (start,)}
        queue = deque([start])
        while queue:
            module = queue.popleft()
            for used in sorted(graph.get(module, {})):
                route = routes[module]
                if used == start:
                    least = route.index(min(route))
                    found.add(route[least:] + route[:least])
                elif used not in routes:
                    routes[used] = (*route, used)
                    queue.append(used)
    return [list(it) for it in sorted(found, key=lambda it: (len(it), it))]


def describe(graph: Graph, circle: list[RustPath]) -> str:
    lines = [" -> ".join(shown(it) for it in [*circle, circle[0]])]
    for user, used in zip(circle, [*circle[1:], circle[0]], strict=True):
        lines += (f"    {it}" for it in sorted(graph[user][used]))
    return "\n".join(lines)


def shown(path: RustPath) -> str:
    return "::".join(path)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("source", type=Path, help="the folder that holds lib.rs")
    source: Path = parser.parse_args().source
    if not (source / "lib.rs").is_file():
        parser.error(f"{source} holds no lib.rs")
    files = {
        it.relative_to(source).as_posix(): it.read_text("utf-8") for it in source.rglob("*.rs")
    }
    graph = Crate(files).graph()
    found = circles(graph)
    for circle in found:
        print(describe(graph, circle), end="\n\n")
    print(f"Import circles in {source}: {len(found)}")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
