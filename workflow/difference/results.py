"""Which series of iamc.csv moved between two runs."""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from .finished import FinishedRun, Group, Series

_HEADLINE = (
    "GDP|Relative Change",
    "Price|Carbon",
    "Emissions|CO2",
    "Health|Avoided Deaths",
    "Health|Benefit",
    "Health|Net Benefit",
)
_LINKED = "ddplink linked"
_LEAST_SHARE = 1e-6
"""Of a series' largest figure. A smaller move is the solvers' rounding."""
_LEAST_SIZE = 1e-9


class _Move(NamedTuple):
    share: float
    line: str


def result_groups(a: FinishedRun, b: FinishedRun) -> Iterator[Group]:
    shared = [series for series in a.series if series in b.series]
    moves = {s: move for s in shared if (move := _largest_move(s, a.series[s], b.series[s]))}
    headline = [s for s in moves if s.model == _LINKED and s.variable in _HEADLINE]
    headline.sort(key=lambda series: (series.scenario == "REF", _HEADLINE.index(series.variable)))
    yield "Headline, each in the year of its largest move", [moves[s].line for s in headline]

    moved, counts = (Counter(s.model for s in chosen) for chosen in (moves, shared))
    lines = [f"{model}: {count:,} of {counts[model]:,}" for model, count in moved.items()]
    yield "Series that moved", lines
    others = sorted((m for s, m in moves.items() if s not in headline), key=lambda m: -m.share)
    yield "Other moves, the largest beside its series first", [move.line for move in others]
    for name, own, other in (("A", a, b), ("B", b, a)):
        yield f"Only in {name}", _only(own, other, shared)


def _largest_move(series: Series, a: Mapping[int, float], b: Mapping[int, float]) -> _Move | None:
    years = [year for year in a if year in b]
    if not years:
        return None
    year = max(reversed(years), key=lambda year: abs(b[year] - a[year]))
    size, move = max(abs(run[y]) for run in (a, b) for y in years), abs(b[year] - a[year])
    if move <= max(_LEAST_SHARE * size, _LEAST_SIZE):
        return None
    digits = next(n for n in range(4, 18) if f"{a[year]:.{n}g}" != f"{b[year]:.{n}g}")
    before, after = (f"{float(f'{run[year]:.{digits}g}'):,.15g}" for run in (a, b))
    return _Move(move / size, f"{_name(series)}, {year}: {before} -> {after} {series.unit}")


def _only(own: FinishedRun, other: FinishedRun, shared: list[Series]) -> list[str]:
    """Whole runs of a model, then years, then single series."""
    runs = {series[:2] for series in other.series}
    absent = Counter(series[:2] for series in own.series if series[:2] not in runs)
    years = Counter(y for s in shared for y in own.series[s] if y not in other.series[s])
    return [
        *(f"{model}, {scenario}: {count:,} series" for (model, scenario), count in absent.items()),
        *(f"{year} in {count:,} series" for year, count in sorted(years.items())),
        *(f"{_name(s)} ({s.unit})" for s in own.series if s not in other.series and s[:2] in runs),
    ]


def _name(series: Series) -> str:
    model = "" if series.model == _LINKED else f"{series.model.removeprefix('ddplink ')}, "
    return f"{model}{series.scenario}, {series.variable}"
