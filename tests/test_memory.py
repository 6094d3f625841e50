import tracemalloc

import numpy as np
import pytest

import wmm_dash as wmm


@pytest.mark.parametrize(
    "request_",
    [
        lambda: wmm.generate("ba", nodes=50_000_000),
        lambda: wmm.generate("er", nodes=10**6, degree=10**5),
        lambda: wmm.generate("complete", nodes=20_000).to_scipy(),
        lambda: wmm.BetaMixture.preset("uniform").sample(10**6, replicas=10**5),
        lambda: wmm.Simulation(wmm.generate("cycle"), np.broadcast_to(0.5, (10**8, 2500))),
        lambda: wmm.Scenario(nodes=10**6, replicas=10**4).load_network(),
    ],
)
def test_too_much_is_refused_with_the_estimate_and_the_limit_before_it_is_allocated(request_, monkeypatch):
    monkeypatch.setenv("WMM_MAX_MEMORY_GIB", "2")
    tracemalloc.start()
    try:
        with pytest.raises(
            wmm.InputError, match=r"needs about [\d,.]+ GiB of memory and the limit is 2\.0 GiB"
        ):
            request_()
        assert tracemalloc.get_traced_memory()[1] < 2**21
    finally:
        tracemalloc.stop()
