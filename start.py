"""Set up tierbid in .venv, then run it or its tests. Needs nothing but Python 3.11 or later.

python start.py run quickstart    any tierbid command
python start.py test              the tests; further arguments go to pytest
python start.py docs              the manual, as a site in site/
"""

import hashlib
import os
import shlex
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
SCRIPTS = VENV / ("Scripts" if os.name == "nt" else "bin")
PACKAGES = ("package", "solver", "pricelists", "buying", "agents", "scenarios", "analysis", "cli")


def fingerprint() -> str:
    """Changes when the install must be repeated: it links each file, so a new file counts.

    Where those are hard links, as on Windows, so does a file that an editor has replaced.
    """
    files = (path for package in PACKAGES for path in (ROOT / package).rglob("*"))
    hard = not all(path.is_symlink() for path in ROOT.glob("build/__editable__*/tierbid/*.py"))
    names = sorted(
        (str(path), path.stat().st_ino if hard else 0)
        for path in files
        if "__pycache__" not in path.parts and path.is_file()
    )
    return hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + repr(names).encode()).hexdigest()


def how_we_were_started() -> str:
    """For the commands that tierbid prints, since .venv is not on the user's PATH."""
    names = ("python", Path(sys.executable).stem, "py")
    python = next((name for name in names if _is_this_python(name)), sys.executable)
    words = [python, sys.argv[0]]
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)


def _is_this_python(name: str) -> bool:
    found = shutil.which(name)
    return found is not None and Path(found).samefile(sys.executable)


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
    elif arguments[:1] == ["docs"]:
        install("docs")
        os.chdir(ROOT)
        command = [str(SCRIPTS / "python"), "-m", "mkdocs", "build", *arguments[1:]]
    else:
        install("dashboard" if arguments[:1] == ["dashboard"] else None)
        command = [str(SCRIPTS / "tierbid"), *arguments]
        os.environ["TIERBID_COMMAND"] = how_we_were_started()
    if os.name == "nt":
        sys.exit(subprocess.call(command))
    os.execv(command[0], command)  # in this process, so that signals reach the command


if __name__ == "__main__":
    main(sys.argv[1:])
