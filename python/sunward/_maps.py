"""Maps of the planning grid, as arrays that know where they lie."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from sunward import _engine


class Layer(np.ndarray[Any, np.dtype[np.float32]]):
    """A map as an array, from the top left, with NaN where there is no value.

    A slice or the result of arithmetic is a plain array, and a copy or a view has no attributes:
    the place or the unit might no longer be true of it.

    transform: From column and row to map metres, in the order of rasterio's `Affine`.
    crs: The coordinate system, as WKT.
    unit: Of the values.
    times: For `Mission.light`, when each map begins to hold, in UTC.
    warnings: About the mission and its data.
    """

    transform: tuple[float, float, float, float, float, float]
    crs: str
    unit: str
    times: NDArray[np.datetime64]
    warnings: list[str]

    @property
    def extent(self) -> tuple[float, float, float, float]:
        """Left, right, bottom and top, for Matplotlib's `imshow`."""
        cell_m, _, left, _, _, top = self.transform
        return left, left + cell_m * self.shape[-1], top - cell_m * self.shape[-2], top

    @property
    def profile(self) -> dict[str, Any]:
        """The arguments of `rasterio.open(name, "w", ...)` for a GeoTIFF of this array."""
        return {
            "driver": "GTiff",
            "count": 1 if self.ndim == 2 else len(self),
            "height": self.shape[-2],
            "width": self.shape[-1],
            "dtype": "float32",
            "nodata": np.nan,
            "crs": self.crs,
            "transform": self.transform,
        }

    def __getitem__(self, index: Any) -> Any:
        return np.asarray(self)[index]

    def __array_wrap__(self, array: Any, context: Any = None, return_scalar: bool = False) -> Any:
        return np.asarray(array)[()]

    def __repr__(self) -> str:
        return repr(np.asarray(self))

    def __reduce__(self) -> tuple[Any, ...]:
        return np.ndarray.view, (np.asarray(self), Layer), vars(self)

    def __setstate__(self, state: Any) -> None:
        vars(self).update(state)


def layer_of(maps: _engine.Maps, warnings: list[str]) -> Layer:
    rows, columns, left, top, cell_m = maps.grid()
    shape = (len(maps.times), rows, columns) if maps.times else (rows, columns)
    layer = np.asarray(maps).reshape(shape).view(Layer)
    layer.transform = (cell_m, 0.0, left, 0.0, -cell_m, top)
    layer.crs = maps.crs
    layer.unit = maps.unit
    layer.warnings = warnings
    layer.times = np.round(np.multiply(maps.times, 1000)).astype("int64").astype("datetime64[ms]")
    return layer
