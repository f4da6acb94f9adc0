"""Record what the installed tierbid promises, as the folder of a release.

Run it once, with the Python of an install of the released commit:

    python tests/released/record.py tests/released/VERSION
"""

import gzip
import json
import shutil
import signal
import sqlite3
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import surface

from tierbid.scenarios import run_scenario

HERE = Path(__file__).parent
COMMAND = [sys.executable, "-c", "from tierbid.cli.main import main; main()"]


def tierbid(*arguments, cwd):
    return subprocess.run([*COMMAND, *arguments], cwd=cwd, capture_output=True, text=True)


def purchases():
    for flags in surface.PURCHASES:
        done = tierbid("clear", "quotes.csv", *flags, "--json", cwd=surface.EXAMPLES)
        yield {"flags": flags, "exit": done.returncode, "json": json.loads(done.stdout)}


def forms():
    for words in surface.FORMS:
        with TemporaryDirectory() as scratch:
            typed = (word.format(scratch=scratch) for word in words)
            done = tierbid("clear", *typed, "--json", cwd=surface.EXAMPLES)
        yield {"words": words, "exit": done.returncode, "json": json.loads(done.stdout)}


def runs(out):
    """A finished run, one of many items, one with failures, and one that was killed."""
    with TemporaryDirectory() as scratch:
        work = Path(shutil.copytree(HERE / "scenario", Path(scratch, "scenario")))
        tierbid("run", "scenario.toml", "--out", out / "finished", cwd=work)
        tierbid("run", "items.toml", "--out", out / "items", cwd=work)
        (work / "fail").touch()
        tierbid("run", "scenario.toml", "--out", out / "failed", cwd=work)
        (work / "fail").rename(work / "hold")
        command = [*COMMAND, "run", "scenario.toml", "--out", out / "killed", "--jobs", "1"]
        with subprocess.Popen(command, cwd=work) as process:
            while not (work / "holding").exists():
                time.sleep(0.1)
            process.send_signal(signal.SIGKILL)
        with sqlite3.connect(out / "killed" / "unfinished.sqlite") as journal:
            print("killed with", *journal.execute("SELECT count(*) FROM pieces").fetchone())
        run_scenario("quickstart", work / "quickstart")
        rows = (work / "quickstart" / "rounds.csv").read_bytes()
        (out / "quickstart.csv.gz").write_bytes(gzip.compress(rows, mtime=0))
    for figure in out.glob("*/overview.png"):
        figure.unlink()


def main(out):
    out.mkdir(exist_ok=True)
    records = {
        "names": surface.names(),
        "tuples": surface.tuples(),
        "commands": surface.commands(),
        "purchases": list(purchases()),
        "forms": list(forms()),
        "basket_seeds": [surface.seeded_basket(index) for index in range(len(surface.BASKETS))],
        "contests": {", ".join(each): surface.seeded_contest(*each) for each in surface.CONTESTS},
        "seeds": [surface.seeded(index) for index in range(len(surface.GROUPS))],
    }
    for name, record in records.items():
        (out / f"{name}.json").write_text(json.dumps(record, indent=1) + "\n")
    runs(out)


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
