"""Record what the programs in `programs/` print with the installed tierbid.

Run it with the Python of each release, after you add a program:

    python tests/released/record_programs.py

A program that does not run to its end on a release is no promise of that release.
"""

import io
import json
import runpy
import shutil
import sys
from contextlib import chdir, redirect_stdout
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

from tqdm import tqdm

HERE = Path(__file__).resolve().parent
PROGRAMS = {path.stem: path for path in sorted(HERE.glob("programs/[!_]*.py"))}
PRINTED = HERE / "printed"


def printed_by(name):
    """The lines that a program prints, when it runs beside the price lists and scenarios."""
    tqdm.get_lock()  # Mesa's batch_run would start this lock's process in a folder that then goes
    with TemporaryDirectory() as folder, chdir(folder), redirect_stdout(io.StringIO()) as out:
        for files in ("purchase", "scenario"):
            shutil.copytree(HERE / files, folder, dirs_exist_ok=True)
        with patch.object(sys, "path", [str(HERE / "programs"), *sys.path]):
            runpy.run_path(str(PROGRAMS[name]), run_name="__main__")
    return out.getvalue().splitlines()


def main():
    printed = {}
    for name in PROGRAMS:
        try:
            printed[name] = printed_by(name)
        except Exception as error:
            print(f"{name} is left out: {error!r}")
    (PRINTED / f"{version('tierbid')}.json").write_text(json.dumps(printed, indent=1) + "\n")


if __name__ == "__main__":
    main()
