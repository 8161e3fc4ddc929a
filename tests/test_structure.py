"""No files import each other in a circle, not even late or for types alone."""

import ast
from pathlib import Path

import networkx as nx

import birdtracks

ROOT = Path(birdtracks.__file__).parent.parent


def imported_by(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.level:
            base = path.parents[node.level - 1].joinpath(*(node.module or "").split("."))
            for name in node.names:
                options = (base / f"{name.name}.py", base.with_suffix(".py"), base / "__init__.py")
                yield next(option for option in options if option.exists())


def test_no_circle_of_imports():
    files = sorted((ROOT / "birdtracks").rglob("*.py"))
    graph = nx.DiGraph((path, other) for path in files for other in imported_by(path))
    assert len(graph) > 100
    assert [part for part in nx.strongly_connected_components(graph) if len(part) > 1] == []
