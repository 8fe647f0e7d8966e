"""Which of our source files a module depends on. The compile cache and the reruns follow these."""

import ast
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).resolve().parent


def files_of(module: str) -> list[Path]:
    """The files that importing `module` runs: each package's `__init__.py`, then its own."""
    first, *parts = module.split(".")
    if first != PACKAGE.name:
        return []
    places = [PACKAGE.joinpath(*parts[:depth]) for depth in range(len(parts) + 1)]
    candidates = [*(place / "__init__.py" for place in places), places[-1].with_suffix(".py")]
    return [path for path in candidates if path.is_file()]


def with_imports(sources: Iterable[Path]) -> set[Path]:
    """These files and all that they import from us, directly or not, in any form of import."""
    found: set[Path] = set()
    pending = list(sources)
    while pending:
        source = pending.pop()
        if source not in found:
            found.add(source)
            pending += _imported(source)
    return found


@cache
def _imported(source: Path) -> set[Path]:
    modules: set[str] = set()
    for statement in _statements(ast.parse(source.read_bytes())):
        if isinstance(statement, ast.Import):
            modules.update(alias.name for alias in statement.names)
        elif isinstance(statement, ast.ImportFrom):
            base = _absolute(statement, source)
            modules.add(base)
            if _is_package(base):  # then a name may be a module
                modules.update(f"{base}.{alias.name}" for alias in statement.names)
    return {path for module in modules for path in _known_files(module)}


_known_files = cache(files_of)


def _is_package(module: str) -> bool:
    return all(path.name == "__init__.py" for path in _known_files(module))


def _absolute(statement: ast.ImportFrom, source: Path) -> str:
    if not statement.level or not source.is_relative_to(PACKAGE):
        return statement.module or ""
    package = source.relative_to(PACKAGE.parent).parts[: -statement.level]
    return ".".join(filter(None, [*package, statement.module]))


def _statements(node: ast.AST) -> Iterator[ast.AST]:
    """Unlike `ast.walk` this passes over expressions, which are most of a tree and of its time."""
    for field in ("body", "orelse", "finalbody", "handlers", "cases"):
        for child in getattr(node, field, ()):
            yield child
            yield from _statements(child)
