"""What every page is made with: the templates, the style sheet, and scripts with their data."""

import base64
import gzip
import hashlib
import json
import math
from collections.abc import Iterable
from importlib.resources import files
from typing import Any, NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from motiflow.graph.network import Network
from motiflow.graph.pattern import Pattern
from motiflow.report.drawing import pattern_svg
from motiflow.report.palette import OTHER_FILL, Palette
from motiflow.report.wording import (
    Row,
    count_text,
    mean_text,
    readable,
    setting_facts,
    shape_title,
    title,
)
from motiflow.version import __version__
from motiflow.wording import counted, number


class Script(NamedTuple):
    text: str
    digest: str  # by which the page's security policy allows this script and no other


def render(template: str, network: Network | Palette, /, **values: Any) -> str:
    """Fill a template, in which `drawing(pattern or id)` has the network's colours."""
    palette = network if isinstance(network, Palette) else Palette.of_network(network)

    def drawing(pattern: Pattern | str) -> Markup:
        parsed = Pattern.from_id(pattern) if isinstance(pattern, str) else pattern
        return Markup(pattern_svg(parsed, palette))

    environment = Environment(
        loader=PackageLoader("motiflow.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "number": number,
        "whole": "{:,}".format,
        "percent": "{:.1%}".format,
        "mean": mean_text,
        "setting_facts": setting_facts,
        "shape_title": shape_title,
        "counted": counted,
        "count_text": count_text,
        "class_title": title,
        "readable": readable,
        "spreadsheet": spreadsheet,
    }
    environment.globals |= {"drawing": drawing, "static": static, "version": __version__}
    environment.globals["other_fill"] = OTHER_FILL
    return environment.get_template(template).render(**values)


def spreadsheet(rows: list[Row]) -> list[list[Any]]:
    """Headings and cells, as a script can hold them. An id spells out the column `edges`."""

    def cell(value: Any) -> Any:
        if isinstance(value, list):
            return ", ".join(each or "" for each in value)
        if isinstance(value, float):
            return value if math.isfinite(value) else None
        is_exact = (
            value is None or isinstance(value, str) or (isinstance(value, int) and value < 2**53)
        )
        return value if is_exact else str(value)

    names = [name for name in rows[0] if name != "edges"]
    return [names, *([cell(row[name]) for name in names] for row in rows)]


def static(name: str) -> str:
    return files("motiflow.report").joinpath("static", name).read_text(encoding="utf-8")


def script(names: Iterable[str]) -> Script:
    """The files static/NAME.js, joined, after the two that every page has."""
    text = "\n".join(static(f"{name}.js") for name in dict.fromkeys(["format", "page", *names]))
    return Script(text, base64.b64encode(hashlib.sha256(text.encode()).digest()).decode())


def packed(data: Any) -> str:
    """JSON, compressed, in base 64: small, and no label in it can be taken for markup."""
    text = json.dumps(data, separators=(",", ":"), allow_nan=False)
    return base64.b64encode(gzip.compress(text.encode(), compresslevel=3, mtime=0)).decode()
