"""Letters that TeX's own fonts lack, such as Cyrillic ones, as outlines in a line of text."""

from ..scene import fonts
from .paint import number

_SCALE = 0.85  # our prose font is larger than TeX's
_MOVE, _LINE, _QUADRATIC, _CUBIC = 1, 2, 3, 4


def _point(z: complex) -> str:
    return f"({number(z.real * _SCALE, 3)},{number(z.imag * _SCALE, 3)})"


def outlined(letter: str) -> str | None:
    if fonts.lacking(letter, False) or not letter.isprintable():
        return None
    (points, codes), steps, n = fonts.outline(letter, False), list[str](), 0
    while n < len(codes):
        count = {_QUADRATIC: 2, _CUBIC: 3}.get(codes[n], 1)
        *controls, end = points[n : n + count]
        if codes[n] == _QUADRATIC:
            controls = [(tip + 2 * controls[0]) / 3 for tip in (points[n - 1], end)]
        if controls:
            steps.append(f".. controls {' and '.join(map(_point, controls))} .. {_point(end)}")
        else:
            steps.append({_MOVE: _point(end), _LINE: f"-- {_point(end)}"}.get(codes[n], "-- cycle"))
        n += count
    box = _point(complex(fonts.extent(letter, False).right + 0.04, 0.7))
    return (
        rf"\tikz[baseline=0pt, x=1em, y=1em]{{\useasboundingbox (0,0) rectangle {box}; "
        rf"\fill {' '.join(steps)};}}"
    )
