"""The compile cache, tried on a copy of the package with two small kernels of its own."""

import os
import re
import shutil
import subprocess
import sys

import pytest

from motiflow import compiler
from support import ROOT

CALLER = """
from motiflow.callee import answer
from motiflow.jit import lean_kernel

@lean_kernel
def ask():
    return answer()

print(ask(), sum(ask.stats.cache_hits.values()))
"""
CALLEE = "from motiflow.jit import step\n\n@step\ndef answer():\n    return {}\n"


@pytest.fixture
def package(tmp_path):
    folder = tmp_path / "install" / "motiflow"
    folder.mkdir(parents=True)
    for name in ("jit.py", "compiler.py", "sources.py", "threads.py"):
        shutil.copy(ROOT / "src" / "motiflow" / name, folder)
    (folder / "__init__.py").touch()
    (folder / "caller.py").write_text(CALLER)
    (folder / "callee.py").write_text(CALLEE.format(1))
    return folder


def start(package, **variables):
    settings = {"MOTIFLOW_CACHE_DIR": str(package.parents[1] / "cache"), **variables}
    return subprocess.Popen(
        [sys.executable, "-B", "-m", "motiflow.caller"],
        cwd=package.parent,
        env=os.environ | settings,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )


def answer_and_hits(package, **variables):
    return start(package, **variables).communicate()[0].split()


def test_the_cache_is_shared_but_never_stale(package):
    installed = set(package.rglob("*"))
    at_once = [start(package) for _ in range(3)]
    assert [job.communicate()[0].split()[0] for job in at_once] == ["1"] * 3
    assert answer_and_hits(package) == ["1", "1"]
    assert set(package.rglob("*")) == installed
    (package / "callee.py").write_text(CALLEE.format(2))
    assert answer_and_hits(package) == ["2", "0"]


def test_a_watcher_is_told_of_compiling_and_only_then(package):
    notebook = "import sys\nsys.modules['ipykernel'] = sys\n"
    (package / "caller.py").write_text(notebook + CALLER)
    assert [start(package).communicate()[1].count("Compiling") for _ in range(2)] == [1, 0]


def test_the_quick_compiler_serves_the_locked_numba():
    locked = re.search(r"^numba==(\d+)\.(\d+)", (ROOT / "requirements.lock").read_text(), re.M)
    assert compiler.TRIED[0] <= tuple(map(int, locked.groups())) <= compiler.TRIED[1]


def test_an_untried_numba_compiles_in_its_own_way(package):
    untried = "from motiflow import compiler\ncompiler.IS_TRIED = False\n"
    (package / "caller.py").write_text(untried + CALLER)
    assert [answer_and_hits(package) for _ in range(2)] == [["1", "0"], ["1", "1"]]


def test_each_cpu_has_its_own_folder(package):
    assert answer_and_hits(package) == ["1", "0"]
    assert answer_and_hits(package, NUMBA_CPU_NAME="generic") == ["1", "0"]
    assert len(list((package.parents[1] / "cache").iterdir())) == 2


def test_a_damaged_cache_is_rebuilt(package):
    answer_and_hits(package)
    for file in (package.parents[1] / "cache").rglob("*.nb?"):
        file.write_bytes(file.read_bytes()[:20])
    assert answer_and_hits(package) == ["1", "0"]
    assert answer_and_hits(package) == ["1", "1"]


def test_a_cache_folder_that_cannot_be_made_is_passed_over(package):
    blocked, spare = str(package / "jit.py" / "cache"), package.parents[1]
    variables = {"MOTIFLOW_CACHE_DIR": blocked, "XDG_CACHE_HOME": blocked, "TMPDIR": str(spare)}
    assert answer_and_hits(package, **variables) == ["1", "0"]
    assert list(spare.glob("motiflow-*/**/*.nbc"))


@pytest.mark.parametrize(
    "statement",
    [
        "from motiflow.inner import callee; answer = callee.answer",
        "from motiflow.inner import answer",
        "import motiflow.inner.callee as callee; answer = callee.answer",
        "from .inner.callee import answer",
        "if True:\n    from . import inner\nanswer = inner.answer",
    ],
)
def test_every_form_of_import_is_part_of_the_key(package, statement):
    (package / "inner").mkdir()
    (package / "inner" / "__init__.py").write_text("from .callee import answer\n")
    (package / "caller.py").write_text(
        CALLER.replace("from motiflow.callee import answer", statement)
    )
    for value in ("1", "2"):
        (package / "inner" / "callee.py").write_text(CALLEE.format(value))
        assert answer_and_hits(package) == [value, "0"]


def test_a_cache_without_room_is_done_without(package):
    no_room = "import resource\nresource.setrlimit(resource.RLIMIT_FSIZE, (0, 0))\n"
    (package / "caller.py").write_text(no_room + CALLER)
    printed, said = start(package).communicate()
    assert printed.split() == ["1", "0"]
    assert said.count("The compile cache cannot be written") == 1


def test_a_blocked_folder_does_not_send_the_cache_into_the_install(package):
    answer_and_hits(package)
    [folder] = (package.parents[1] / "cache").iterdir()
    shutil.rmtree(folder)
    folder.touch()
    printed, said = start(package).communicate()
    assert printed.split() == ["1", "0"]
    assert "The compile cache cannot be written" in said
    assert not list(package.rglob("*.nb?"))
