"""The stored form of a state, which is also what the kernels read. docs/state-files.md defines it."""

import os
from collections.abc import Mapping
from contextlib import suppress
from typing import Any, BinaryIO, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fockext import _core
from fockext._states.bound.constants import Key, constant_keys
from fockext._states.sector import Problem, Symmetry
from fockext._waves.arrays import Array

DEGREE, RADII, RUN = 13, 12, 4  # of a cell's polynomial in P and Q; its radial functions; and how many lie together
POWERS = [(i, j) for j in range(DEGREE, -1, -1) for i in range(DEGREE - j, -1, -1)]  # of P and Q, as they are stored
COEFFICIENTS = len(POWERS) * RADII
RECORD_SIZE = COEFFICIENTS + 4

_MAGIC, _VERSION, _FREE_COUNT = b"\x89FOCK\r\n\x1a", 1, 8
_LINE, _CHECKSUM_BYTES = 64, 16
_HEADER = np.dtype(
    [("magic", "S8"), ("version", "<u4"), ("unused", "<u4"), ("bytes", "<u8")]
    + [(name, "<u4") for name in ("n", "L", "triplet", "crossed", "shells", "cells", "stored_cells", "reserved")]
    + [("Z", "<f8"), ("mass", "<f8"), ("constants", "<f8", 2 + _FREE_COUNT), ("uncertainties", "<f8", 2 + _FREE_COUNT)]
)
SHELL = np.dtype([("inner", "<f8"), ("outer", "<f8"), ("levels", "<u4"), ("first_cell", "<u4")])

Bytes = NDArray[np.uint8]


class Table(NamedTuple):
    shells: NDArray[Any]  # of the type SHELL
    places: NDArray[Any]  # of each cell among the records, or -1
    records: Array  # with the axes (stored cell, component, RECORD_SIZE)


NO_TABLE = Table(np.empty(0, SHELL), np.empty(0, "<i4"), np.empty((0, 1, RECORD_SIZE)))


def _whole_lines(size: int) -> int:
    return -(-size // _LINE) * _LINE


def checksum(content: Bytes) -> Bytes:
    """Of all but the last 16 bytes, which are to hold it."""
    running_sums = np.cumsum(content[:-_CHECKSUM_BYTES].view("<u4"), dtype=np.uint64)
    return np.array([running_sums[-1], running_sums.sum()], "<u8").view(np.uint8)


def _require_writable(path: str | os.PathLike[str]) -> None:
    """Renaming over a file would succeed where writing to it is refused."""
    existed = os.path.exists(path)
    if existed and not os.path.isfile(path):
        raise (IsADirectoryError if os.path.isdir(path) else OSError)(f"{os.fsdecode(path)} is not a regular file")
    with open(path, "ab"):
        pass
    if not existed:
        os.remove(os.path.realpath(path))


class StateFile:
    """The content of a file, behind the C wave that points into it. `state` holds both, and so keeps them together."""

    def __init__(self, size: int) -> None:
        """The content must be filled in, and then opened."""
        start = _whole_lines(_core.WAVE_BYTES)
        storage = np.empty(start + _whole_lines(size) + _LINE, np.uint8)
        skipped = -storage.ctypes.data % _LINE  # to a cache line, so that no load of the kernels spans two
        storage = storage[skipped : skipped - _LINE]
        self.state: Array = storage.view(float)
        self.content = storage[start : start + size]

    def _open(self) -> "StateFile":
        _core.open_state(self.state, self.content)  # which checks everything
        self.state.flags.writeable = self.content.flags.writeable = False
        header = self.content[: _HEADER.itemsize].view(_HEADER)[0]
        symmetry = Symmetry(int(header["L"]), bool(header["triplet"]), bool(header["crossed"]))
        Z = float(header["Z"])
        self.problem = Problem(int(Z) if Z.is_integer() else Z, symmetry, float(header["mass"]), int(header["n"]))
        keys = constant_keys(self.problem, _core.MAX_ORDER)
        self.constants = dict(zip(keys, header["constants"].tolist(), strict=False))
        self.uncertainty = dict(zip(keys, header["uncertainties"].tolist(), strict=False))
        self.table = self._table_within(int(header["shells"]), int(header["cells"]), symmetry.components)
        return self

    def _table_within(self, shells: int, cells: int, components: int) -> Table:
        first_place = _HEADER.itemsize + shells * SHELL.itemsize
        end_of_places = first_place + 4 * cells
        records = self.content[_whole_lines(end_of_places) : -_CHECKSUM_BYTES].view("<f8")
        places = self.content[first_place:end_of_places].view("<i4")
        own_shells = self.content[_HEADER.itemsize : first_place].view(SHELL)
        return Table(own_shells, places, records.reshape(-1, components, RECORD_SIZE))

    @classmethod
    def of(
        cls, problem: Problem, constants: Mapping[Key, float], uncertainty: Mapping[Key, float], table: Table
    ) -> "StateFile":
        first_record = _whole_lines(_HEADER.itemsize + table.shells.nbytes + 4 * len(table.places))
        made = cls(first_record + table.records.nbytes + _CHECKSUM_BYTES)
        made.content[:first_record] = 0
        keys = constant_keys(problem, _core.MAX_ORDER)
        numbers = np.zeros((2, 2 + _FREE_COUNT))
        numbers[:, : len(keys)] = [[part[key] for key in keys] for part in (constants, uncertainty)]
        counts = problem.n, *problem.symmetry, *map(len, table), 0
        header = made.content[: _HEADER.itemsize].view(_HEADER)
        header[0] = _MAGIC, _VERSION, 0, len(made.content), *counts, problem.Z, problem.mass, *numbers
        own = made._table_within(len(table.shells), len(table.places), problem.symmetry.components)
        for target, source in zip(own, table, strict=True):
            target[...] = source
        made.content[-_CHECKSUM_BYTES:] = checksum(made.content)
        return made._open()

    @classmethod
    def read(cls, stream: BinaryIO) -> "StateFile":
        """A foreign file is refused before more than its start is read."""
        data = stream.read(_LINE)
        if not isinstance(data, bytes):
            raise TypeError("the file must be opened in binary mode")
        if data.startswith(_MAGIC):
            data += stream.read()
        made = cls(len(data))
        made.content[:] = np.frombuffer(data, np.uint8)
        return made._open()

    def write(self, path: str | os.PathLike[str]) -> None:
        """Under another name first, so that a failure leaves any old file whole."""
        _require_writable(path)
        target = os.path.realpath(os.fsdecode(path))
        draft = os.path.join(os.path.dirname(target), f".fockext-{os.urandom(8).hex()}")
        try:
            with open(draft, "xb") as stream:
                stream.write(self.content.data)
                stream.flush()
                os.fsync(stream.fileno())
            if os.path.exists(target):
                os.chmod(draft, os.stat(target).st_mode)
            os.replace(draft, target)
        except OSError as error:
            raise type(error)(error.errno, error.strerror or str(error), os.fsdecode(path)) from None
        finally:
            with suppress(OSError):
                os.remove(draft)
