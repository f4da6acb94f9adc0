"""`python -m tierbid.analysis.competition RUN OUT` tabulates what a run's buyer paid."""

import sys
from pathlib import Path

from tierbid.analysis.studies.competition.payments import publish
from tierbid.errors import InputError

if __name__ == "__main__":
    try:
        if len(sys.argv) != 3:
            raise InputError("give the run's folder, and a folder for the findings")
        publish(Path(sys.argv[1]), Path(sys.argv[2]))
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
