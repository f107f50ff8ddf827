"""What must hold for any case, on the first seeds of tools/properties.py."""

import properties
import pytest

N_CASES = {"all": 100, "floods": 18, "typed": 10, "tracers": 12, "steady": 8}


@pytest.mark.parametrize("family, seed", [(family, seed) for family, count in N_CASES.items()
                                          for seed in range(count)])
def test_a_random_case_has_its_property(tmp_path, family, seed):
    assert properties.check(seed, tmp_path, family=family) == ""
