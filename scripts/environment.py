"""Make the checkout's virtual environment, with nothing but Python."""

import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def prepare(extras: str = "") -> Path:
    """Bring `.venv` up to date with the checkout, and return the folder of its programs."""
    folder = ROOT / ".venv"
    stamp, wanted = folder / f"installed{extras}", (ROOT / "pyproject.toml").read_bytes()
    if not stamp.exists() or stamp.read_bytes() != wanted:
        install(folder, "--editable", f"{ROOT}{extras}")
        stamp.write_bytes(wanted)
    return programs_in(folder)


def install(folder: Path, *arguments: str) -> None:
    if sys.version_info < (3, 11):  # noqa: UP036 This runs before anything has checked.
        sys.exit("boundsdb needs Python 3.11 or later")
    print(f"Installing into {folder}", file=sys.stderr)
    venv.create(folder, with_pip=True, symlinks=os.name != "nt")
    # An older release with a wheel is better than a newer one that needs a compiler.
    options = ("--disable-pip-version-check", "--quiet", "--prefer-binary", "--no-compile")
    python = programs_in(folder) / "python"
    run(python, "-m", "pip", "install", *options, *arguments)
    # pip would compile on one core, and the packages' own tests too. A file that fails is left
    # for Python to report, should anything import it.
    compiling = ("-m", "compileall", "-qq", "-j0", "-x", r"site-packages.*\b(tests|mypyc?)\b")
    subprocess.run([python, *compiling, folder], check=False)


def programs_in(folder: Path) -> Path:
    return folder / ("Scripts" if os.name == "nt" else "bin")


def pytest(programs: Path, *arguments: str) -> None:
    # The tests start many processes. None should spin idle threads, or compile the package again.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    run(programs / "pytest", "-n", "2", "--dist", "worksteal", *arguments, cwd=ROOT)


def run(*command: str | Path, cwd: Path | None = None) -> None:
    """Run a command, and leave with its exit code if it fails. It handles Ctrl-C itself."""
    process = subprocess.Popen(command, cwd=cwd)
    try:
        code = process.wait()
    except KeyboardInterrupt:
        code = process.wait() or 130
    if code:
        sys.exit(code)
