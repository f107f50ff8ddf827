"""What must hold for any case, on the first seeds of tools/properties.py."""

import properties
import pytest


@pytest.mark.parametrize("seed", range(10 * len(properties.PROPERTIES)))
def test_a_random_case_has_its_property(tmp_path, seed):
    assert properties.check(seed, tmp_path) == ""


@pytest.mark.parametrize("seed", range(6 * len(properties.FLOOD_PROPERTIES)))
def test_a_random_flood_has_its_property(tmp_path, seed):
    assert properties.check(seed, tmp_path, of_floods=True) == ""
