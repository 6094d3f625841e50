"""Writes small files in the binary formats."""

import io
import struct
import zipfile

import h5py
import numpy as np
from openpyxl import Workbook
from scipy import sparse


def written(write):
    write(stream := io.BytesIO())
    return stream.getvalue()


def zipped(members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return stream.getvalue()


def npy(array):
    return written(lambda stream: np.save(stream, array))


def npz(matrix):
    return written(lambda stream: sparse.save_npz(stream, matrix))


def xlsx(**sheets):
    book = Workbook(write_only=True)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return written(book.save)


def xls(rows):
    """A BIFF8 workbook in a compound file: header, allocation table, directory, and eight sectors."""

    def record(kind, layout="", *fields):
        return struct.pack("<2H" + layout, kind, struct.calcsize("<" + layout), *fields)

    def cell(row, column, value):
        if isinstance(value, str):
            return record(0x204, f"4Hx{len(value)}s", row, column, 0, len(value), value.encode("latin-1"))
        return record(0x203, "3Hd", row, column, 0, value)

    book = record(0x809, "2H12x", 0x600, 5) + record(0x85, "i2xBx1s", 37, 1, b"S") + record(0x0A)
    cells = (cell(row, column, value) for row, line in enumerate(rows) for column, value in enumerate(line))
    stream = book + record(0x809, "2H12x", 0x600, 0x10) + b"".join(cells) + record(0x0A)

    def entry(name, kind, child, start, size):
        fields = (name.encode("utf-16-le"), 2 * len(name) + 2, kind, -1, -1, child, start, size)
        return struct.pack("<64sHBx3i36x2i4x", *fields)

    header = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + struct.pack(
        "<16x5H10x9i", 62, 3, 0xFFFE, 9, 6, 1, 1, 0, 4096, -2, 0, -2, 0, 0
    )
    chain = struct.pack("<10i", -3, -2, *range(3, 10), -2)
    directory = entry("Root Entry", 5, 1, -2, 0) + entry("Workbook", 2, -1, 2, 4096)
    sectors = header.ljust(512, b"\xff") + chain.ljust(512, b"\xff") + directory.ljust(512, b"\0")
    return sectors + stream.ljust(4096, b"\0")


def mat73(**variables):
    """Laid out as MATLAB's -v7.3 does it. A value that is no array is stored as h5py would."""
    stream = io.BytesIO()
    with h5py.File(stream, "w", userblock_size=512) as file:
        for name, value in variables.items():
            if sparse.issparse(value):
                group = file.create_group(name)
                group.attrs["MATLAB_sparse"] = np.uint64(value.shape[0])
                group.update(data=value.data, ir=value.indices.astype("u8"), jc=value.indptr.astype("u8"))
            elif isinstance(value, np.ndarray):
                file.create_dataset(name, data=value.T, compression="gzip")
            else:
                file[name] = value
    return (b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM").ljust(512, b"\0") + stream.getvalue()[512:]
