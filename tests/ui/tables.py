"""Tables for the tests of the page and the command line."""

import itertools


def two_relations(first="advice", second="friendship"):
    """Every ordered pair of 12 people, with 12 links of one kind and 24 of another."""
    pairs = itertools.permutations(range(12), 2)
    rows = (f"p{a},p{b},{int((b - a) % 12 == 1)},{int((b - a) % 12 in (2, 3))}\n" for a, b in pairs)
    return f"from,to,{first},{second}\n" + "".join(rows)
