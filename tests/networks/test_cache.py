import wmm_dash as wmm
from wmm_dash.networks.cache import NetworkCache


def test_the_networks_used_last_are_shared_up_to_the_size_bound():
    built = []
    cache = NetworkCache(capacity=int(2.5 * wmm.generate("cycle").footprint), most=10)
    for key in "abacab":
        cache.get(key, lambda key=key: built.append(key) or wmm.generate("cycle"))
    assert "".join(built) == "abcb"
