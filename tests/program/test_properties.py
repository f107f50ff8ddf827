"""What must hold for any case, on the first seeds of tools/properties.py."""

import properties
import pytest


@pytest.mark.parametrize("seed", range(10 * len(properties.PROPERTIES)))
def test_a_random_case_has_its_property(tmp_path, seed):
    assert properties.check(seed, tmp_path) == ""
