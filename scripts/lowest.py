"""Run a few tests on the lowest version of each dependency that pyproject.toml allows.

Those versions have wheels for Python 3.11 and 3.12. Arguments go to pytest in place of the few.
"""

import re
import sys
import tempfile
import tomllib
from pathlib import Path

from environment import ROOT, install, programs_in, run

_FEW = [f"tests/test_{name}.py" for name in ("cli", "cluster", "exports", "site", "store")]


def lowest_versions() -> list[str]:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    declared = project["dependencies"] + project["optional-dependencies"]["cluster"]
    floors = (re.match(r"([\w-]+)>=([\d.]+)", requirement) for requirement in declared)
    return [f"{floor[1]}=={floor[2]}" for floor in floors if floor]


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        tools = ("hypothesis", "pytest", "pytest-xdist")
        install(folder, "--editable", f"{ROOT}[cluster]", *lowest_versions(), *tools)
        chosen = sys.argv[1:] or ["-n", "2", "-k", "not browser", *_FEW]
        run(programs_in(folder) / "pytest", "-q", *chosen, cwd=ROOT)


if __name__ == "__main__":
    main()
