"""The cases that may not be copied into the project. TIERBID_CASES names their folder."""

import os
from pathlib import Path

import pytest

CASES = Path(os.environ.get("TIERBID_CASES", "")).resolve()
DISTRIBUTORS = CASES / "distributors"

needs_cases = pytest.mark.skipif("TIERBID_CASES" not in os.environ, reason="TIERBID_CASES is unset")
