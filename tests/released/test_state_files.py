"""Files of states open in every later release. `record_state_files` in record.py wrote them."""

import json
from pathlib import Path

import pytest
import record
from numpy.testing import assert_allclose

import fockext


@pytest.mark.parametrize("path", sorted(Path(__file__).parent.glob("*/*.fock")), ids=lambda path: path.name)
def test_a_stored_file_gives_the_values_of_its_state(path):
    wanted = json.loads(path.with_name("values.json").read_text())[path.name]
    tolerance = 1e-7 if path.name == "ready.fock" else 0  # it holds no table, and opens with today's fit
    assert_allclose(record.file_results(fockext.load(path)), wanted, rtol=1e-11, atol=tolerance)
