import pytest

from wmm_dash.networks.readers import read_network


@pytest.fixture(scope="session")
def read(tmp_path_factory):
    """Read text or bytes as if they had been uploaded as edges.csv."""
    path = tmp_path_factory.mktemp("uploads") / "upload"

    def read(content, **options):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_network(path, **{"name": "edges.csv", **options})

    return read


@pytest.fixture(scope="session")
def links(read):
    """Like `read`, but gives the links as {(listener, speaker): weight}."""

    def links(content, **options):
        network = read(content, **options)
        matrix = network.to_scipy().tocoo()
        pairs = zip(network.labels[matrix.row], network.labels[matrix.col], strict=True)
        return dict(zip(pairs, matrix.data, strict=True))

    return links
