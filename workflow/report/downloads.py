"""A chart's figures as a CSV file that a spreadsheet can open safely."""

import csv
import html
import io
from collections.abc import Iterator, Mapping
from typing import Any
from urllib.parse import quote

_STARTS_A_FORMULA = ("=", "+", "-", "@")


def data_address(figure: Mapping[str, Any]) -> str:
    """A `data:` address. The byte-order mark tells Excel that the file is UTF-8."""
    stream = io.StringIO()
    csv.writer(stream).writerows([as_cell(value) for value in row] for row in _rows(figure))
    return "data:text/csv;charset=utf-8," + quote("\N{BYTE ORDER MARK}" + stream.getvalue(), ",")


def _rows(figure: Mapping[str, Any]) -> Iterator[list[Any]]:
    first: Mapping[str, Any] = next(iter(figure["data"]), {})
    if first.get("type") == "sankey":
        names, link = first["node"]["customdata"], first["link"]
        yield ["From", "To", "Value", "Unit"]
        for source, target, value in zip(
            link["source"], link["target"], link["value"], strict=True
        ):
            yield [names[source], names[target], value, first["valuesuffix"].strip()]
        return
    along, across = "yx" if first.get("orientation") == "h" else "xy"
    item, unit = (figure["layout"][f"{axis}axis"]["title"]["text"] for axis in (along, across))
    yield ["Series", item, "Value", "Unit"]
    for trace in figure["data"]:
        for position, value in zip(trace[along], trace[across], strict=True):
            yield [trace["name"], position, value, unit]


def as_cell(value: Any) -> Any:
    """Numbers stay numbers, negative ones too. Text loses Plotly's escapes."""
    if not isinstance(value, str):
        return value
    text = html.unescape(value)
    return f"'{text}" if text.lstrip().startswith(_STARTS_A_FORMULA) else text
