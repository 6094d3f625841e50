import pytest

from wmm_dash.common.errors import InputError


@pytest.mark.parametrize(
    ("text", "directed", "reason"),
    [
        ("1 2\n2 3\n", False, "no pair is listed in both orders"),
        ("1 1\n1 2\n2 3\n", False, "no pair is listed in both orders"),
        ("1 2\n2 1\n2 3\n", True, "some are not"),
        ("1 2\n2 1\n3 3\n", False, "every pair"),
        ("1 2 5\n2 1 6\n", True, "different weights"),
        ("# Directed graph\n1 2\n", True, "comment"),
        ("# Undirected graph\n1 2\n2 1\n2 3\n", False, "comment"),
        ("% asym unweighted\n1 2\n", True, "comment"),
        ("% sym unweighted\n1 2\n2 1\n2 3\n", False, "comment"),
        ("Source,Target,Type\na,b,Directed\n", True, '"Type"'),
        ("Source,Target,Type\na,b,friend\n", False, "no pair"),
        ("follower,followee\na,b\n", True, "header"),
    ],
)
def test_direction_follows_the_file_and_is_explained(read, text, directed, reason):
    network = read(text)
    assert network.directed is directed
    assert reason in " ".join(network.notes)


@pytest.mark.parametrize(
    "text",
    [
        "follower,followee\na,b\n",
        "Followee,Follower\nb,a\n",
        "followed_id,follower_id\nb,a\n",
        "user_id,follower_id\nb,a\n",
        "# followee follower\nb a\n",
    ],
)
def test_the_follower_listens_whatever_the_column_order(links, text):
    assert links(text) == {("a", "b"): 1}


def test_each_row_can_have_its_own_type(links):
    text = "Source,Target,Type\na,b,Directed\nb,c,undirected\n"
    assert links(text) == {("a", "b"): 1, ("b", "c"): 1, ("c", "b"): 1}
    with pytest.raises(InputError, match='line 4: type "Drected"'):
        links(text + "c,d,Drected\n")


def test_direction_can_be_overruled_and_reversed(links):
    assert links("# Directed\n1 2\n", direction="undirected") == {("1", "2"): 1, ("2", "1"): 1}
    assert links("1 2\n", direction="directed", reverse=True) == {("2", "1"): 1}


def test_an_edge_listed_in_both_orders_is_one_edge(links):
    assert links("1 2 3\n2 1 3\n") == {("1", "2"): 3, ("2", "1"): 3}
    assert links("1 2 3\n2 1 4\n", direction="undirected") == {("1", "2"): 4, ("2", "1"): 4}


def test_repeats_add_up_only_in_a_weighted_file(read, links):
    assert links("1 2 3\n1 2 4\n")["1", "2"] == 7
    network = read("1 2\n" * 256 + "2 3\n")
    assert (network.links, network.weights) == (4, None)
    assert "Merged 255 repeated links." in network.notes


def test_self_loops_are_kept_once_unless_dropped(read, links):
    assert links("1 1 3\n1 2 1\n")["1", "1"] == 3
    network = read("1 2\n3 3\n", self_loops=False)
    assert (network.size, network.links) == (3, 2)
    assert "Dropped 1 self-loop." in network.notes


def test_negative_weights_are_refused_with_two_ways_out(links):
    text = "1 2 4\n2 1 -1\n2 3 -2\n3 4 1\n"
    with pytest.raises(InputError, match=r"line 2: .*2 negative weights.*drop_negative.*none"):
        links(text)
    assert links(text, drop_negative=True) == {("1", "2"): 4, ("3", "4"): 1}
    assert list(links(text, weight="none").values()) == [1, 1, 1, 1]


def test_a_weight_of_zero_is_no_link(read):
    assert read("1 2 0\n2 3 5\n").links == 2
    with pytest.raises(InputError, match="no links are left"):
        read("1 2 0\n")


def test_weights_that_overflow_are_refused(read):
    with pytest.raises(InputError, match="too large"):
        read("from to weight\n1 2 1e308\n1 2 1e308\n")


@pytest.mark.parametrize(
    ("text", "weight"),
    [
        ("a b 1407470400\n", 1),
        ("a b 20240131\n", 1),
        ("a b 2024-01-31\nb c 2024-02-01\n", 1),
        ("a b 5 1407470400\n", 5),
        ("from,to,timestamp\na,b,17\n", 1),
        ("from,to,year,calls\na,b,1999,5\n", 5),
        ("from,to,calls,texts\na,b,4,5\n", 1),
        ("from,to,book,weight\na,b,4,5\n", 5),
        ("from,to,weight\na,b,1407470400\n", 1407470400),
        ("Source,Target,Type,Id,Label,Weight\na,b,Directed,7,,5\n", 5),
    ],
)
def test_the_weight_column_is_found_and_is_never_a_time(links, text, weight):
    assert links(text)["a", "b"] == weight


def test_the_weight_column_can_be_chosen(read, links):
    text = "from,to,weight,Calls\na,b,4,5\n"
    assert '"Calls" could be chosen' in " ".join(read(text).notes)
    assert links(text, weight="calls")["a", "b"] == 5
    assert links("a b 4 5\n", weight="4")["a", "b"] == links("a b 4 5\n", weight=4)["a", "b"] == 5
    with pytest.raises(InputError, match='no weight column "texts"; choose "weight" or "Calls"'):
        read(text, weight="texts")


@pytest.mark.parametrize(
    ("weight", "names"),
    [("auto", ("weight", "calls")), ("calls", ("calls", "weight")), ("none", ("calls", "weight"))],
)
def test_the_columns_that_could_be_the_weight_begin_with_the_one_in_use(read, weight, names):
    assert read("from,to,calls,year,kind,weight\na,b,3,2020,x,2\n", weight=weight).weight_columns == names
