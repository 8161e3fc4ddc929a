"""The gallery as a static site that needs no network."""

from collections.abc import Sequence
from dataclasses import replace
from html import escape
from importlib.resources import files as package_files

from ..draw.style import Style
from ..draw.typeset.page import Equation
from .pages import Chapter, Figure, by_folder, spans

_PHONE_WIDTH = 255  # points


def _prose(text: str) -> str:
    return "".join(
        f"<code>{escape(piece)}</code>" if code else escape(piece) for code, piece in spans(text)
    )


def _page(title: str, root: str, body: Sequence[str]) -> str:
    head = [
        '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<title>{escape(title)}</title>\n<link rel="icon" href="data:,">',
        f'<link rel="stylesheet" href="{root}site.css">\n<script defer src="{root}site.js"></script>',
    ]
    return "\n".join([*head, "<main>", f"<h1>{_prose(title)}</h1>", *body, "</main>", "</html>\n"])


class _Site:
    def __init__(self, style: Style) -> None:
        self.style = style
        self.files = {
            name: (package_files(__package__) / name).read_text()
            for name in ("site.css", "site.js")
        }

    def image(
        self, chapter: Chapter, figure: Figure, name: str, equation: Equation, attributes: str
    ) -> str:
        """A phone gets its own line breaks, not a smaller copy."""
        wide = figure.picture("svg", self.style, equation)
        narrow = figure.picture(
            "svg", replace(self.style, width=min(self.style.width, _PHONE_WIDTH)), equation
        )
        self.files[f"{chapter.folder}{name}.svg"] = wide
        source = ""
        if narrow != wide:
            self.files[f"{chapter.folder}{name}-narrow.svg"] = narrow
            source = f'<source media="(max-width: 640px)" srcset="{name}-narrow.svg">'
        image = f'<img src="{name}.svg" alt="{escape(figure.outcome.task.text)}">'
        return f"<picture {attributes}>{source}{image}</picture>"

    def figure(self, chapter: Chapter, figure: Figure, shown: str) -> str:
        equation, task = figure.equation, figure.outcome.task
        parts = [f"<figcaption>{_prose(figure.caption)}</figcaption>"] * bool(figure.caption)
        parts.append(self.image(chapter, figure, figure.name, equation, 'class="frame"'))
        steps = equation.steps if len(equation.steps) > 1 else ()
        for n, step in enumerate(steps):
            attributes = f'class="frame" hidden data-rule="{escape(step.rule.replace("_", " "))}"'
            parts.append(
                self.image(
                    chapter,
                    figure,
                    f"{figure.name}-step{n + 1}",
                    replace(equation, only=n),
                    attributes,
                )
            )
        stepper = (
            '<button data-move="-1" disabled>Back</button><button data-move="1">Step</button>'
            '<span class="where" aria-live="polite">All steps</span>'
        )
        copies = {
            "source": "\n".join([*task.scope.declarations, task.text]),
            "TikZ": figure.picture("tikz", self.style),
        }
        buttons = "".join(f'<button data-copy="{name}">Copy {name}</button>' for name in copies)
        parts += [
            f'<div class="controls">{stepper * bool(steps)}{buttons}</div>',
            f"<pre>{escape(shown)}</pre>",
        ]
        parts += [
            f'<textarea hidden readonly name="{name}">{escape(text)}</textarea>'
            for name, text in copies.items()
        ]
        html = "\n".join(["<figure>", *parts, "</figure>"])
        if figure.exercise:
            return (
                "<p><b>Exercise.</b> "
                f"{_prose(figure.exercise)}</p>\n<details><summary>Answer</summary>\n{html}\n</details>"
            )
        return html

    def card(self, chapter: Chapter) -> str:
        image = ""
        if cover := chapter.cover(self.style):
            self.files[chapter.cover_name] = cover
            image = f'<img src="{chapter.cover_name}" alt="">'
        return f'<li><a href="{chapter.name}.html">{image}<span>{_prose(chapter.title)}</span></a></li>'

    def chapter(self, chapter: Chapter, following: Chapter | None) -> None:
        body = []
        for item, text in chapter.items():
            tag = "h2" if item == "title" else "p"
            body.append(
                self.figure(chapter, item, text)
                if isinstance(item, Figure)
                else f"<{tag}>{_prose(text)}</{tag}>"
            )
        links = [f'<a href="{chapter.root}index.html">Contents</a>']
        if following:
            links.append(
                f'<a href="{chapter.root}{following.name}.html">Next: {_prose(following.title)}</a>'
            )
        self.files[f"{chapter.name}.html"] = _page(
            chapter.title, chapter.root, [*body, f"<nav>{''.join(links)}</nav>"]
        )


def files(chapters: Sequence[Chapter], style: Style) -> dict[str, str]:
    site = _Site(style)
    index = ["<p>Every equation on these pages was decided exactly when they were built.</p>"]
    for heading, in_folder in by_folder(chapters).items():
        links = map(site.card, in_folder)
        index += [f"<h2>{escape(heading)}</h2>"] * bool(heading) + [
            '<ul class="cards">',
            *links,
            "</ul>",
        ]
    for chapter, following in zip(chapters, [*chapters[1:], None]):
        site.chapter(chapter, following)
    return site.files | {"index.html": _page("Gallery", "", index)}
