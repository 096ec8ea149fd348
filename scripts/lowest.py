"""Run a few tests on the lowest version of each dependency that pyproject.toml allows.

Those versions have wheels for Python 3.11 and 3.12. Arguments go to pytest in place of the few.
"""

import re
import sys
import tempfile
import tomllib
from pathlib import Path

from environment import ROOT, install, programs_in, pytest

_FEW = [
    "tests/solver/test_kernel_cache.py",
    "tests/cli/test_commands.py",
    "tests/campaign/test_cluster.py::test_a_cluster_that_cannot_work_ends_the_run_with_the_cause",
    "tests/solver/test_exhaustive_search.py",
    "tests/reports/test_plots.py",
    "tests/sources/test_site.py",
    "tests/sources/test_text.py",
    "-k",
    "not landscape and not six_processes",
]


def lowest_versions() -> list[str]:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    declared = project["dependencies"] + project["optional-dependencies"]["cluster"]
    matches = (re.match(r"([\w-]+)>=([\d.]+)", requirement) for requirement in declared)
    return [f"{match[1]}=={match[2]}" for match in matches if match]


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        tools = ("hypothesis", "pytest", "pytest-xdist")
        install(folder, "--editable", f"{ROOT}[cluster]", *lowest_versions(), *tools)
        pytest(programs_in(folder), "-q", *(sys.argv[1:] or _FEW))


if __name__ == "__main__":
    main()
