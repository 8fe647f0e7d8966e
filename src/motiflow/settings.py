"""A setting is declared once, as a field of a `Settings` class, with its type, range and help.

Its check is made here. Its flag (`cli/flags.py`), its place in the config's schema
(`pipeline/config/schema.py`) and its entries in the docstrings and the reference come from the same
declaration. The workflow imports this while it plans, so it needs only the standard library.
"""

import inspect
import math
import re
import textwrap
from annotationlib import Format
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import MISSING, dataclass, field, fields, replace
from functools import cache
from numbers import Integral, Real
from types import NoneType, UnionType
from typing import Any, Literal, Self, cast, get_args, get_origin

from motiflow.errors import MotiflowError, real_number, switch, unknown, whole_number

REQUIRED: Any = MISSING
LARGEST_INTEGER = 2**63 - 1

Column = str | int  # a name, an attribute, or a number: from 1, or from -1 for the last
Cap = int | Literal["all"]

_SHARED_HELP = {
    "network": "A `Network`, or anything that `read_network` takes, such as a path or a frame.",
    "reading": "`nodes` and the other keywords of `read_network`, such as `directed`.",
}


@dataclass(frozen=True, kw_only=True)
class Setting:
    """One declaration. For a list, the range and the choices are those of each item."""

    help: str  # whole sentences, which serve a flag, a config key and a keyword alike
    least: float | None = None
    above: float | None = None
    most: float | None = None
    choices: Collection[str] = ()
    filled: bool = False  # text or a list that may not be empty
    # Unless given: --its-name, or --no-its-name for a switch that is on, or both for one that may
    # be unset. A switch takes the flag that turns it on, then the one that turns it off.
    flags: tuple[str, ...] | None = None
    metavar: str | None = None
    topic: str = "network"  # for a setting of reading: the heading of its flag
    identifies: bool = True  # false if no stored count or random network depends on it
    # The rest comes from the field.
    name: str = ""
    default: Any = None
    kind: Any = str  # bool, int, float, str, Column or Cap
    collection: type | None = None  # list or tuple, if it takes several values
    optional: bool = False

    def checked(self, value: object) -> Any:
        """The value in plain Python types, which JSON can hold."""
        if value is None and self.optional:
            return None
        if self.collection is None:
            return self._item(value)
        # One word alone is a list of one, and not of its letters.
        items = value if isinstance(value, Iterable) and not isinstance(value, str) else [value]
        values = self.collection(self._item(str(x) if self.kind is str else x) for x in items)
        if self.filled and not values:
            raise MotiflowError(f"{self.name} is empty. Give at least one.")
        return values

    def _item(self, value: Any) -> Any:
        if self.kind is bool:
            return switch(self.name, value)
        if self.kind is float:
            return self._real(value)
        if self.kind is int or (self.kind == Cap and value != "all"):
            least, most = int(self.least or 0), int(self.most or LARGEST_INTEGER)
            return whole_number(self.name, value, least, most)
        if self.kind == Column and not isinstance(value, str):
            if not isinstance(value, Integral) or isinstance(value, bool):
                raise MotiflowError(f"{self.name} is {value!r}. Give a column's name or number.")
            if value == 0:
                raise MotiflowError(f"{option(self.name)} is 0. Columns are numbered from 1.")
            return int(value)
        if not isinstance(value, str):
            raise MotiflowError(f"{self.name} must be text, not {value!r}.")
        if self.choices and value not in self.choices:
            raise MotiflowError(unknown(self.name, value, self.choices))
        if self.filled and not value and self.collection is None:
            raise MotiflowError(f"{option(self.name)} is empty. Fill it in, or leave it out.")
        return value

    def _real(self, value: object) -> float:
        most = math.inf if self.most is None else self.most
        if self.above is None:
            least = -math.inf if self.least is None else self.least
            return real_number(self.name, value, least, most)
        if isinstance(value, Real) and not self.above < value <= most:  # type: ignore[operator]
            span = f"above {self.above}" + (f" and at most {most}" if most < math.inf else "")
            raise MotiflowError(f"{option(self.name)} is {value}. Give a number {span}.")
        return real_number(self.name, value)


def setting(default: Any, help: str, **details: Any) -> Any:
    """A field of a `Settings` class. The `details` are those of `Setting`."""
    return field(default=default, metadata={"setting": Setting(help=help, **details)})


@dataclass(frozen=True)
class Settings:
    """Settings that belong together, each checked and made plain when the object is built."""

    def __post_init__(self) -> None:
        for name, each in declared(type(self)).items():
            try:
                self._store(name, each.checked(getattr(self, name)))
            except MotiflowError as error:
                error.setting = name  # type: ignore[attr-defined]
                raise
        self.check()

    def check(self) -> None:
        """Refuse what no single declaration can: settings that do not go together."""

    def _store(self, name: str, value: object) -> None:
        object.__setattr__(self, name, value)

    @classmethod
    def of(cls, values: Mapping[str, Any]) -> Self:
        """From those of `values` that are its own and are set: a config's, or a command's."""
        needed = {name: None for name, each in declared(cls).items() if each.default is REQUIRED}
        return cls(**needed | cls.given_in(values))

    @classmethod
    def given_in(cls, values: Mapping[str, Any]) -> dict[str, Any]:
        return {name: values[name] for name in declared(cls) if values.get(name) is not None}


def declared(settings: type[Settings]) -> dict[str, Setting]:
    """The declarations of a class, by name and in order."""
    return _declared(cast(type, settings))


@cache
def _declared(settings: type) -> dict[str, Setting]:
    return {
        each.name: replace(
            each.metadata["setting"], name=each.name, default=each.default, **_parts(each.type)
        )
        for each in fields(settings)
    }


def _parts(annotation: Any) -> dict[str, Any]:
    """Take apart a type such as `Sequence[str] | None`."""
    members = get_args(annotation) if isinstance(annotation, UnionType) else [annotation]
    kind, *others = (member for member in members if member is not NoneType)
    collection = None
    if others:
        kind = Column if kind is str else Cap
    elif origin := get_origin(kind):
        kind, collection = get_args(kind)[0], tuple if origin is tuple else list
    return {"kind": kind, "collection": collection, "optional": NoneType in members}


def option(name: str) -> str:
    """Name a setting for a message that may reach the user of any of the three interfaces."""
    return f"`{name}` (--{name.replace('_', '-')})"


def takes[Documented: Callable[..., Any]](
    *classes: type[Settings],
) -> Callable[[Documented], Documented]:
    """For a public function whose keywords are these settings: add their help to its docstring.

    So too for `network` and `**reading`, which every such function takes alike. A keyword that the
    docstring describes itself is left alone. A test holds the types and the
    defaults of the signature to the declarations.
    """

    def document(function: Documented) -> Documented:
        if function.__doc__ is None:  # under python -OO
            return function
        known = {name: each for kind in classes for name, each in declared(kind).items()}
        function._settings = known  # type: ignore[attr-defined]
        helps = _SHARED_HELP | {name: each.help for name, each in known.items()}
        opening, title, rest = inspect.cleandoc(function.__doc__).partition("Parameters\n")
        if not title:
            opening, title, rest = opening.partition("Returns\n")
            rest = f"\n\n{title}{rest}"
        own, _, closing = rest.removeprefix("----------\n").partition("\n\n")
        written = {entry.split()[0]: entry for entry in re.split(r"\n(?=\S)", own) if entry}
        entries = [
            written.get(name) or _entry(name, helps[name])
            for name in parameter_names(function)
            if name != "self"
        ]
        function.__doc__ = "\n".join([f"{opening}Parameters\n----------", *entries, "", closing])
        return function

    return document


def parameter_names(function: Callable[..., Any]) -> list[str]:
    """Its annotations are left unread: they may name what is not defined yet."""
    return list(inspect.signature(function, annotation_format=Format.FORWARDREF).parameters)


def _entry(name: str, text: str) -> str:
    lines = textwrap.wrap(text, 92, break_on_hyphens=False)
    return "\n    ".join([f"**{name}" if name == "reading" else name, *lines])


@dataclass(frozen=True)
class Threads(Settings):
    # Each thread has tables of its own, so a mistyped number must not fill the memory.
    threads: int = setting(
        1, "How many threads share the work. It changes no result.", least=1, most=1024
    )
