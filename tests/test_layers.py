import re

from motiflow.sources import _imported, with_imports
from support import ROOT

SOURCE = ROOT / "src" / "motiflow"


def test_packages_import_only_those_above_them():
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    layers = re.findall(r"^\| `(\w+)` \|", page, re.MULTILINE)
    assert set(layers) == {path.parent.name for path in SOURCE.glob("*/__init__.py")}
    upward = {
        (str(path.relative_to(SOURCE)), imported)
        for place, layer in enumerate(layers)
        for path in (SOURCE / layer).rglob("*.py")
        for imported in re.findall(r"(?:from|import) motiflow\.(\w+)", path.read_text("utf-8"))
        if imported in layers[place + 1 :]
    }
    assert upward == set()


def test_the_report_has_no_circle_of_imports():
    for path in (SOURCE / "report").glob("*.py"):
        assert path not in with_imports(_imported(path) - {path})
