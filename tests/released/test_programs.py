"""Programs that use a release as its manual did print today what they printed then."""

import json

import pytest

from tests.released.record_programs import PRINTED, PROGRAMS, printed_by

RECORDS = {path.stem: json.loads(path.read_text()) for path in sorted(PRINTED.glob("*.json"))}


@pytest.mark.parametrize("name", PROGRAMS)
def test_a_program_prints_the_same(name):
    then = {release: record[name] for release, record in RECORDS.items() if name in record}
    assert any(then.values()), "no release has printed anything with this program"
    now = printed_by(name)
    for release, lines in then.items():
        assert now == lines, f"it printed something else with {release}"


def test_no_recorded_program_is_gone():
    assert set().union(*RECORDS.values()) <= set(PROGRAMS)
