"""Set up tierbid in .venv, then run it or its tests. Needs nothing but Python 3.11 or later.

python start.py run quickstart    any tierbid command
python start.py test              the tests; further arguments go to pytest
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
SCRIPTS = VENV / ("Scripts" if os.name == "nt" else "bin")
PACKAGES = ("package", "solver", "buying", "agents", "scenarios", "analysis", "cli")


def fingerprint() -> str:
    """Changes when the install must be repeated: it links each file, so a new file counts."""
    files = (path for package in PACKAGES for path in (ROOT / package).rglob("*"))
    names = sorted(str(path) for path in files if "__pycache__" not in path.parts)
    return hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + repr(names).encode()).hexdigest()


def install(extra: str | None) -> None:
    stamp = VENV / f"installed-{extra or 'core'}"
    if stamp.exists() and stamp.read_text() == fingerprint() and (ROOT / "build").exists():
        return
    print("Installing tierbid in .venv. This takes a minute or two, once.", file=sys.stderr)
    if not any(SCRIPTS.glob("pip*")):
        venv.create(VENV, with_pip=True)
    pip = [
        str(SCRIPTS / "python"),
        "-m",
        "pip",
        "install",
        "--quiet",
        "--disable-pip-version-check",
    ]
    target = ["-e", f".[{extra}]" if extra else ".", "--config-settings", "editable_mode=strict"]
    if subprocess.call([*pip, *target], cwd=ROOT, stdout=sys.stderr):
        sys.exit("The install failed; pip's message is above.")
    for done in (stamp, VENV / "installed-core"):
        done.write_text(fingerprint())


def main(arguments: list[str]) -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("tierbid needs Python 3.11 or later.")
    if arguments[:1] == ["test"]:
        install("test")
        os.chdir(ROOT)
        command = [str(SCRIPTS / "python"), "-m", "pytest", "-n", "2", *arguments[1:]]
    else:
        install("dashboard" if arguments[:1] == ["dashboard"] else None)
        command = [str(SCRIPTS / "tierbid"), *arguments]
    if os.name == "nt":
        sys.exit(subprocess.call(command))
    os.execv(command[0], command)  # in this process, so that signals reach the command


if __name__ == "__main__":
    main(sys.argv[1:])
