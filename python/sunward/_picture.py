"""A route on its terrain, as SVG. It plans nothing again, as `sunward figure` would."""

from __future__ import annotations

import base64
import html
import math
import struct
import textwrap
import warnings
import zlib
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from sunward._errors import MissionWarning

if TYPE_CHECKING:
    from sunward._mission import Mission

_WIDTH, _MOST_HEIGHT, _LINE = 640, 480, 18
_ROUTE = "#ffb000"


def _grey_png(shades: NDArray[Any]) -> str:
    def chunk(name: bytes, data: bytes) -> bytes:
        return struct.pack(">I", len(data)) + name + data + struct.pack(">I", zlib.crc32(name + data))

    rows = np.pad((255 * shades).astype(np.uint8), ((0, 0), (1, 0)))
    header = struct.pack(">IIBBBBB", shades.shape[1], shades.shape[0], 8, 0, 0, 0, 0)
    chunks = chunk(b"IHDR", header) + chunk(b"IDAT", zlib.compress(rows.tobytes()))
    return base64.b64encode(b"\x89PNG\r\n\x1a\n" + chunks + chunk(b"IEND", b"")).decode()


def _ground(heights_m: NDArray[Any], light: NDArray[Any], cell_m: float) -> NDArray[Any]:
    """Relief as lit from the top left, darker where the Sun shines less."""
    down, across = np.gradient(np.pad(heights_m, 1, mode="edge"), cell_m)
    relief = np.clip(0.8 + 0.6 * (down + across)[1:-1, 1:-1], 0.4, 1)
    light = np.nan_to_num(light)
    shades: NDArray[Any] = np.nan_to_num(relief * (0.3 + 0.7 * light / max(light.max(), 1)))
    return shades


def _text(x: float, y: float, words: object, anchor: str = "start") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}">{html.escape(str(words))}</text>'


def _marker(x: float, y: float, label: object, colour: str) -> str:
    disk = f'<circle cx="{x:.1f}" cy="{y:.1f}" r="9" fill="{colour}" stroke="black"/>'
    return disk + _text(x, y + 4.5, label, "middle")


def _scale_bar(width_m: float, scale: float, y: float) -> str:
    decade = 10 ** math.floor(math.log10(width_m / 4))
    length_m = max(step * decade for step in (1, 2, 5) if step * decade <= width_m / 4)
    words = f"{length_m / 1000:g} km" if length_m >= 1000 else f"{length_m:g} m"
    bar = f'<rect x="4" y="{y - 6}" width="{length_m * scale:.1f}" height="4"/>'
    return bar + _text(length_m * scale + 10, y, words)


def route_picture(steps: Sequence[Any], mission: Mission, caption: str) -> str:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", MissionWarning)  # The plan has given them.
        heights, light = mission.layer("elevation"), mission.layer("mean-irradiance")
    left, right, bottom, top = heights.extent
    scale = min(_WIDTH / (right - left), _MOST_HEIGHT / (top - bottom))
    width, height = round(scale * (right - left)), round(scale * (top - bottom))
    points = [(scale * (step.at[0] - left), scale * (top - step.at[1])) for step in steps]
    route = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
    ground = _grey_png(_ground(np.asarray(heights), np.asarray(light), heights.transform[0]))
    lines = textwrap.wrap(caption, 90)
    lines.append("S: start. Numbers: waypoints. Ring: end. Darker ground gets less sunlight.")
    whole_height = height + _LINE * (len(lines) + 1) + 8
    parts = [
        f'<rect width="{_WIDTH}" height="{whole_height}" fill="white"/>',
        f'<image width="{width}" height="{height}" preserveAspectRatio="none" '
        f'xlink:href="data:image/png;base64,{ground}"/>',
        f'<g fill="none" stroke-linejoin="round"><polyline points="{route}" stroke="black" '
        f'stroke-width="5"/><polyline points="{route}" stroke="{_ROUTE}" stroke-width="3"/></g>',
        f'<circle cx="{points[-1][0]:.1f}" cy="{points[-1][1]:.1f}" r="13" fill="none" '
        'stroke="#00a0e0" stroke-width="4"/>',
        _marker(*points[0], "S", "white"),
        *(
            _marker(*point, step.waypoint_number, _ROUTE)
            for step, point in zip(steps, points)
            if step.action == "science" and step.waypoint_number
        ),
        _scale_bar(right - left, scale, height + _LINE),
        *(_text(4, height + _LINE * (i + 2), line) for i, line in enumerate(lines)),
    ]
    return (
        '<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" '
        f'width="{_WIDTH}" height="{whole_height}" font-family="sans-serif" font-size="13">'
        f'{"".join(parts)}</svg>'
    )
