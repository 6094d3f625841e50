import asyncio
import time

from wmm_dash.server.guessing import AttemptQueue


def served(queue, attempts, right=True):
    """The attempts, which all arrive at once, in the order in which they are checked."""
    order = []

    async def attempt(who):
        if event := await queue.join(*who):
            order.append(who)
            if right:
                event.set()

    async def together():
        await asyncio.wait_for(asyncio.gather(*map(attempt, attempts)), 120)

    asyncio.run(together())
    assert len(queue) == 0
    return order


def test_parallel_guesses_from_many_addresses_are_checked_one_pause_apart():
    start = time.monotonic()
    assert len(served(AttemptQueue(0.02), [(f"host {n}", f"name {n}") for n in range(11)], False)) == 11
    assert time.monotonic() - start >= 0.18


def test_right_passwords_do_not_hold_up_the_queue():
    assert len(served(AttemptQueue(3600), [("school", f"student {n}") for n in range(300)])) == 300


def test_addresses_take_turns_and_so_do_the_names_at_one():
    eve, ada, bo = ("school", "eve"), ("school", "ada"), ("home", "bo")
    assert served(AttemptQueue(), [eve] * 50 + [ada, bo])[:4] == [eve, bo, ada, eve]


def test_a_full_queue_turns_away_whoever_holds_the_most_places():
    eve, students = ("school", "eve"), [("school", f"student {n}") for n in range(6)]
    assert served(AttemptQueue(most=8), [eve] * 100 + students) == [eve, *students, eve]
    order = served(AttemptQueue(most=8), [("elsewhere", str(n)) for n in range(100)] + students[:3])
    assert (len(order), set(students[:3]) <= set(order)) == (8, True)


def test_one_who_leaves_is_not_checked_and_frees_the_place():
    async def leave():
        queue = AttemptQueue()
        queue.leave(turn := queue.join("school", "eve"))
        return await turn, len(queue)

    assert asyncio.run(leave()) == (None, 0)
