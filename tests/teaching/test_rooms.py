import pytest

import wmm_dash as wmm
from wmm_dash.teaching import rooms as rooms_module
from wmm_dash.teaching.rooms import Rooms


def test_a_code_lets_one_in_and_only_the_secret_controls():
    rooms = Rooms(None)
    room = rooms.start("secret")
    assert rooms.join(f" {room.code.lower()} ", "a") is room is rooms.start("secret")
    rooms.end(room.code)
    assert (rooms.of_teacher(room.code), room.ended) == (None, False)


def test_guessing_codes_is_limited_for_each_address():
    rooms = Rooms(None)
    room = rooms.start("secret")
    for guess in range(20):
        with pytest.raises(wmm.InputError, match="no class with that code"):
            rooms.join(f"{guess:06}", "guesser")
    with pytest.raises(wmm.InputError, match="too many wrong codes"):
        rooms.join(room.code, "guesser")
    assert rooms.join(room.code, "student") is room


def test_a_class_behind_one_address_is_not_shut_out_by_its_outdated_code():
    rooms = Rooms(None)
    room = rooms.start("secret")
    for _ in range(30):
        with pytest.raises(wmm.InputError, match="no class with that code"):
            rooms.join("000000", "school")
    assert rooms.join(room.code, "school") is room


def test_a_room_expires(monkeypatch):
    rooms = Rooms(None)
    room = rooms.start("secret")
    monkeypatch.setattr(rooms_module, "LIFETIME", -1)
    with pytest.raises(wmm.InputError, match="may have ended"):
        rooms.join(room.code, "student")
    assert room.ended


def test_a_poll_needs_three_answers_and_its_table_holds_nothing_but_opinions():
    room = Rooms(None).start("secret")
    room.answer("early", 0.9)
    room.open_poll()
    for student, opinion in (("a", 0.1), ("b", 0.2), ("a", 0.3)):
        room.answer(student, opinion)
    with pytest.raises(wmm.InputError, match="at least 3 answers, and the poll has 2"):
        room.close_poll()
    room.answer("c", 0.4)
    room.close_poll()
    header, *rows = room.table.split()
    assert (header, [rows[room.seats[student]].split(",")[1] for student in "abc"]) == (
        "node,opinion",
        ["0.3", "0.2", "0.4"],
    )
