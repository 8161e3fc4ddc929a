"""The gallery as Markdown and SVG, for a Git host."""

import re
from collections.abc import Sequence

from ..draw.style import Style
from .pages import Chapter, Figure, by_folder, spans


def _escaped(text: str) -> str:
    text = re.sub(r"([\\`*_\[\]$#|~])", r"\\\1", text)
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def _inline(text: str) -> str:
    return "".join(f"`{piece}`" if code else _escaped(piece) for code, piece in spans(text))


def _prose(text: str) -> str:
    """A paragraph, which must not start like a list."""
    return re.sub(r"^([-+=]|\d+[.)])", lambda mark: f"{mark[0][:-1]}\\{mark[0][-1]}", _inline(text))


def _figure(figure: Figure, source: str) -> list[str]:
    fence = "`" * max(3, 1 + max(map(len, re.findall("`+", source)), default=0))
    blocks = [
        _prose(figure.caption),
        f"![diagram]({figure.name}.svg)",
        f"{fence}text\n{source}\n{fence}",
    ]
    if figure.exercise:
        return [
            f"**Exercise.** {_prose(figure.exercise)}",
            "<details><summary>Answer</summary>",
            *blocks,
            "</details>",
        ]
    return blocks


def files(chapters: Sequence[Chapter], style: Style) -> dict[str, str]:
    index = ["# Gallery", "Every equation on these pages was decided exactly when they were built."]
    covers = {c.cover_name: cover for c in chapters if (cover := c.cover(style))}
    for heading, in_folder in by_folder(chapters).items():
        index += [f"## {_escaped(heading)}"] * bool(heading)
        cells = [
            f"[![diagram]({c.cover_name})]({c.name}.md)<br>" * (c.cover_name in covers)
            + f"[{_inline(c.title)}]({c.name}.md)"
            for c in in_folder
        ]
        rows = (f"| {' | '.join(cells[n : n + 2])} |" for n in range(0, len(cells), 2))
        index.append("\n".join(["| | |", "| :-: | :-: |", *rows]))
    found = {"README.md": "\n\n".join(index) + "\n", **covers}
    for chapter in chapters:
        blocks = [f"# {_inline(chapter.title)}"]
        for item, text in chapter.items():
            if isinstance(item, Figure):
                found[f"{chapter.folder}{item.name}.svg"] = item.picture("svg", style)
                blocks += _figure(item, text)
            else:
                blocks.append("## " * (item == "title") + _prose(text))
        blocks.append(f"[Contents]({chapter.root}README.md)")
        found[f"{chapter.name}.md"] = "\n\n".join(filter(None, blocks)) + "\n"
    return found
