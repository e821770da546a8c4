"""The commands' JSON, with its names as attributes."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

from sunward._picture import route_picture

if TYPE_CHECKING:
    import pandas

    from sunward._mission import Mission


class Record(dict[str, Any]):
    """A JSON object: `record.risk` is `record["risk"]`."""

    def __getattribute__(self, name: str) -> Any:
        # A key comes before a method: a sweep's points have "values".
        return self[name] if name in self else super().__getattribute__(name)

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(f"this result has no {name!r}. It has {', '.join(self)}.")

    def __dir__(self) -> Iterable[str]:
        return [*super().__dir__(), *self]


def _columns(record: Record, prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key in record:
        value = record[key]
        if isinstance(value, Record):
            yield from _columns(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


class Table(list[Any]):
    """A JSON list. If it holds records, `pandas.DataFrame(table)` takes it as it is."""

    def to_pandas(self) -> pandas.DataFrame:
        """A DataFrame with real times, `at` as `x_m` and `y_m`, and columns like `trials.risk`."""
        import pandas

        rows = [dict(_columns(record)) for record in self]
        for row in rows:
            if row.get("at"):
                row["x_m"], row["y_m"] = row.pop("at")
            if "time" in row:
                row["time"] = pandas.Timestamp(row["time"])
        return pandas.DataFrame(rows)


def with_attributes(value: Any) -> Any:
    if isinstance(value, dict):
        return Record({key: with_attributes(value[key]) for key in value})
    return Table(map(with_attributes, value)) if isinstance(value, list) else value


class Answer(Record):
    """What a question found: the keys of the command's JSON. `print` gives it in words.

    exit_status: The command's: 0; 1 if nothing is feasible; 3 if a part gave up at a limit.
    warnings: What the command would print on standard error.
    mission: The mission as it was when asked.
    suggested: The mission with the findings of `order`, `havens` or `starts` applied, or None.
    """

    exit_status: int
    warnings: list[str]
    mission: Mission
    suggested: Mission | None
    _text: str

    def __repr__(self) -> str:
        return self._text

    def _repr_svg_(self) -> str | None:
        """A notebook shows an answer that has a route as a map."""
        if not self.get("steps"):
            return None
        return route_picture(self.steps, self.mission, self._text.partition("\n\n")[0])
