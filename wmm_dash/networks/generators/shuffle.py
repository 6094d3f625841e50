"""NumPy's random permutation, draw for draw, without its call and its unforeseeable branch for each draw."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import njit, types
from numba.extending import intrinsic

from ...common.arrays import Ints

#: The multiplier of O'Neill's PCG64, whose stream NumPy promises never to change.
_MULTIPLIER = 0x2360ED051FC65DA44385DF649FCCF645


def shuffled(random: np.random.Generator, size: int) -> Ints:
    """The same as `random.permutation(size)`, in 32 bits. It leaves `random` in the same state too."""
    state: dict[str, Any] = dict(random.bit_generator.state)
    if state["bit_generator"] != "PCG64" or state["has_uint32"] or not 1 < size <= 2**32:
        return random.permutation(size).astype(np.uint32)
    words = np.array([divmod(state["state"][name], 2**64) for name in ("state", "inc")], np.uint64)
    items = np.arange(size, dtype=np.uint32)
    state["has_uint32"], state["uinteger"] = _shuffle(items, np.empty_like(items), words)
    state["state"]["state"] = int(words[0, 0]) << 64 | int(words[0, 1])
    random.bit_generator.state = state
    return items


@intrinsic
def _advance(typing: Any, state: Any, increment: Any) -> Any:
    """One step of the generator's 128-bit state. Both arguments are a high and a low word."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        wide = ir.IntType(128)

        def joined(pair: Any) -> Any:
            high, low = (builder.zext(builder.extract_value(pair, word), wide) for word in range(2))
            return builder.or_(builder.shl(high, wide(64)), low)

        following = builder.add(builder.mul(joined(values[0]), wide(_MULTIPLIER)), joined(values[1]))
        halves = builder.lshr(following, wide(64)), following
        return context.make_tuple(builder, state, [builder.trunc(half, ir.IntType(64)) for half in halves])

    pair = types.UniTuple(types.uint64, 2)
    return pair(pair, pair), emit


@njit(nogil=True, cache=True)
def _shuffle(items: Ints, partners: Ints, words: Ints) -> tuple[int, int]:
    """Fisher and Yates's shuffle. Returns whether the last word's high half is left over, and that half.

    Each word gives two draws. A draw is cut to the bits that its place has, and refused if it is larger;
    the next draw then overwrites it.
    """
    state, increment = (words[0, 0], words[0, 1]), (words[1, 0], words[1, 1])
    place, one, half_word = np.uint64(len(items) - 1), np.uint64(1), np.uint64(32)
    mask, spare, left_over = np.uint64(2**32 - 1), np.uint64(0), 0
    while place:
        while mask >> one >= place:
            mask >>= one
        if left_over:
            draw, left_over = spare & mask, 0
        else:
            state, word = _next_word(state, increment)
            # Two draws at a time, for as long as they cannot change the mask.
            while place > (mask >> one) + np.uint64(2):
                for draw in (word & mask, word >> half_word & mask):
                    partners[place] = draw
                    place -= np.uint64(draw <= place)
                state, word = _next_word(state, increment)
            draw, spare, left_over = word & mask, word >> half_word, 1
        partners[place] = draw
        place -= np.uint64(draw <= place)
    words[0, 0], words[0, 1] = state
    for number in range(len(items) - 1, 0, -1):
        here, there = np.uint64(number), partners[np.uint64(number)]
        items[here], items[there] = items[there], items[here]
    return left_over, int(spare)


@njit(inline="always")
def _next_word(state: Any, increment: Any) -> Any:
    high, low = _advance(state, increment)
    mixed, turn = high ^ low, high >> np.uint64(58)
    return (high, low), mixed >> turn | mixed << (-turn & np.uint64(63))
