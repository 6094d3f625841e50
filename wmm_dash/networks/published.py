"""The paper's three Facebook networks: where they are kept, and how to fetch them."""

import errno
import os
from pathlib import Path
from typing import NamedTuple

from ..common.errors import InputError
from ..common.storage import cache_folder

CREDIT = "Facebook100: Traud, Mucha and Porter (2012), Social structure of Facebook networks."
_ORIGIN = (
    "https://raw.githubusercontent.com/sisaman/pyg-datasets/"
    "9a92bf1e84f73b7b24dd745eb14f13e4d1979769/datasets/facebook100/"
)


class Published(NamedTuple):
    title: str
    file: str
    sha256: str
    origin: str = _ORIGIN


PUBLISHED = {
    "caltech": Published(
        "Facebook: Caltech",
        "Caltech36.mat",
        "597d8307f9aaaaf50343e12a22893c203c52b92e1dd5b3fb35e13f19871d6ffa",
    ),
    "bowdoin": Published(
        "Facebook: Bowdoin",
        "Bowdoin47.mat",
        "6b63fc44365719b51bee41a9907728b79986ab035df14c68ddc79e8d7e94c4cd",
    ),
    "georgetown": Published(
        "Facebook: Georgetown",
        "Georgetown15.mat",
        "1bdccde5b84249b31d9cfb6066d51c4a59b45fddb3766f97ce0958e96706011b",
    ),
}


def download(published: Published, data_folder: Path | None) -> Path:
    """Fetch a file and check its SHA-256. WMM_DOWNLOAD_URL names a mirror."""
    import pooch

    _, file, sha256, origin = published
    folder = data_folder if data_folder and os.access(data_folder, os.W_OK) else cache_folder()
    url = f"{os.environ.get('WMM_DOWNLOAD_URL', origin).rstrip('/')}/{file}"
    pooch.get_logger().setLevel("WARNING")
    try:
        return Path(
            pooch.retrieve(url, f"sha256:{sha256}", file, folder, downloader=pooch.HTTPDownloader(timeout=20))
        )
    except ValueError as error:
        raise InputError(f"the download of {file} was discarded, because its checksum is wrong") from error
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EROFS, errno.EACCES):
            raise InputError(f"{file} could not be stored: {error.strerror}") from error
        raise InputError(
            f"{file} could not be downloaded ({type(error).__name__}); get it from {url} "
            "and put it in the data folder (--data-dir or WMM_DATA_DIR)"
        ) from error
