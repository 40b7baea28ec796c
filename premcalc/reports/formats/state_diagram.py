"""Draws a model as SVG: its states round an ellipse, so that no arrow crosses a box, and an arrow for each move.

A point is a complex number, with the imaginary part running down the page.
"""

import cmath
import math
from html import escape

from premcalc.contract.named_states import NamedStates

_LETTER, _PADDING, _BOX_HEIGHT = 8.4, 14, 34
_LONGEST_NAME = 24
_LEAST_RADIUS, _FLATNESS = 170, 0.62
_BEND, _CLEARANCE, _HEAD = 0.16, 5, 10
_IN_FORCE, _ENDED, _INK = "#dcedf7", "#eceff2", "#1c2530"


def diagram(states: NamedStates) -> str:
    """The state at issue is at the top left, with a heavy edge. Those that end the policy are grey."""
    names = [name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…" for name in states.names]
    half = complex(max(map(len, names)) * _LETTER / 2 + _PADDING, _BOX_HEIGHT / 2)
    radius, turn = max(_LEAST_RADIUS, len(names) * half.real * 0.55), 2 * math.pi / len(names)
    on_circle = (cmath.rect(radius, turn * (at - 0.5) - math.pi / 2) for at in range(len(names)))
    centres = [complex(point.real, point.imag * _FLATNESS) for point in on_circle]
    parts = [
        _arrow(centres[before - 1], centres[after - 1], half, bent=(after, before) in states.moves)
        for before, after in sorted(states.moves)
    ]
    for state, (name, centre) in enumerate(zip(names, centres, strict=True), 1):
        corner, fill = centre - half, _ENDED if state in states.ended else _IN_FORCE
        parts.append(
            f'<rect x="{corner.real:.1f}" y="{corner.imag:.1f}" width="{2 * half.real:.1f}" height="{_BOX_HEIGHT}" '
            f'rx="8" fill="{fill}" stroke="{_INK}" stroke-width="{2.5 if state == 1 else 1}"/>'
            f'<text x="{centre.real:.1f}" y="{centre.imag + 5:.1f}" text-anchor="middle">{escape(name)}</text>'
        )
    width = 2 * (radius + half.real + _CLEARANCE)
    top, bottom = (edge(centre.imag for centre in centres) for edge in (min, max))
    box = f"{-width / 2:.0f} {top - _BOX_HEIGHT:.0f} {width:.0f} {bottom - top + 2 * _BOX_HEIGHT:.0f}"
    return f'<svg viewBox="{box}" font-size="15" fill="{_INK}">{"".join(parts)}</svg>'


def _arrow(start: complex, end: complex, half: complex, bent: bool) -> str:
    """Two moves between the same states bend to opposite sides."""
    control = (start + end) / 2 - (_BEND * 1j * (end - start) if bent else 0)
    start, end = _edge(start, control, half), _edge(end, control, half)
    back = (control - end) / abs(control - end) * _HEAD
    head = " ".join(_point(corner) for corner in (end, end + back * (1 + 0.45j), end + back * (1 - 0.45j)))
    line = f"M{_point(start)} Q{_point(control)} {_point(end + back / 2)}"
    return f'<path d="{line}" fill="none" stroke="{_INK}" stroke-width="1.4"/><polygon points="{head}"/>'


def _edge(centre: complex, toward: complex, half: complex) -> complex:
    """Where a line from a box's centre has cleared the box."""
    way = toward - centre
    return centre + way / max(abs(way.real) / (half.real + _CLEARANCE), abs(way.imag) / (half.imag + _CLEARANCE))


def _point(point: complex) -> str:
    return f"{point.real:.1f},{point.imag:.1f}"
