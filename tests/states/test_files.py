"""Saving and loading states."""

import io
import os
import pickle
import struct

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from same_values import STATE_POINTS, state_values
from support import python

import fockext
from fockext import atom, load
from fockext._states.bound import constants
from fockext._states.tabulated import file


@pytest.fixture(scope="module")
def content(tmp_path_factory):
    atom("Ps-").save(path := tmp_path_factory.mktemp("state") / "ps.fock")
    return path.read_bytes()


@pytest.mark.parametrize("key", [("He",), ("He", "2 3S"), ("He", "2 3P"), ("Ps-",)], ids=str)
def test_a_loaded_state_has_the_same_bits_and_is_not_solved(key, tmp_path, monkeypatch):
    (state := atom(*key)).save(path := tmp_path / "é state.fock")
    assert path.stat().st_size < 25e6
    monkeypatch.setattr(constants, "solve", None)
    for loaded in (load(path), load(str(path)), pickle.loads(pickle.dumps(load(path)))):
        assert loaded == state
        assert (loaded.name, loaded.energy, loaded.uncertainty) == (state.name, state.energy, state.uncertainty)
        assert state_values(loaded) == state_values(state)
    if len(key) > 1:
        assert loaded.density(1) == state.density(1)
    loaded.save(tmp_path / "again")
    assert (tmp_path / "again").read_bytes() == path.read_bytes()


def test_the_format_is_what_its_page_says(content):
    """A reader of its own, in plain Python, for one point of an S state."""
    assert struct.unpack_from("<8sIIQ", content) == (b"\x89FOCK\r\n\x1a", 1, 0, len(content))
    *state, shell_count, cell_count, _, _, _, mass, energy = struct.unpack_from("<8I3d", content, 24)
    assert (state, mass, energy) == ([1, 0, 0, 0], 1, atom("Ps-").energy)
    r1, r2, r12 = 5.0, 3.0, 6.0
    rho = ((r1**2 + r2**2 + r12**2 / mass) / (1 + 1 / mass) / (1 + 2 / mass)) ** 0.5
    shells = (struct.unpack_from("<ddII", content, 232 + 24 * n) for n in range(shell_count))
    inner, outer, levels, first = next(shell for shell in shells if rho < shell[1])
    P, Q = (r2 + r12 - r1) / (2 * r1), (r1 + r2 - r12) / (2 * r1)
    assert (levels, 0.25 < P < 0.5, Q < 0.25) == (4, True, True)  # so they are in the intervals 2 and 3
    (place,) = struct.unpack_from("<i", content, 232 + 24 * shell_count + 4 * (first + 2 * levels + 3))
    start = -(-(232 + 24 * shell_count + 4 * cell_count) // 64) * 64 + place * 1264 * 8
    p, q, z = 8 * P - 3, 8 * Q - 1, 2 * (rho - inner) / (outer - inner) - 1
    powers = [(i, j) for j in range(13, -1, -1) for i in range(13 - j, -1, -1)]
    terms = [p**i * q**j * z ** (4 * run + n) for run in range(3) for i, j in powers for n in range(4)]
    assert np.dot(struct.unpack_from("<1260d", content, start), terms) == pytest.approx(atom("Ps-").psi(r1, r2, r12))


def with_word(content, offset, word):
    """And with the right checksum."""
    changed = np.frombuffer(content, np.uint8).copy()
    changed[offset : offset + 4].view("<u4")[0] = word
    changed[-16:] = file.checksum(changed)
    return changed.tobytes()


@pytest.mark.parametrize(
    ("change", "hint"),
    [
        (lambda data: b"", "cut short"),
        (lambda data: data[:100], "cut short"),
        (lambda data: data[:-1], "cut short"),
        (lambda data: data + b"\n", "damaged"),
        (lambda data: data[:9000] + bytes([data[9000] ^ 1]) + data[9001:], "damaged"),
        (lambda data: data.replace(b"\r\n", b"\n"), "not a fockext state"),
        (lambda data: pickle.dumps(atom("He")), "not a fockext state"),
        (lambda data: with_word(data, 8, 2), "later version"),
        (lambda data: with_word(data, 28, 4), "damaged"),
        (lambda data: with_word(data, 40, 2**31), "damaged"),
        (lambda data: with_word(data, 232 + 20, 2**32 - 1), "damaged"),
    ],
)
def test_a_bad_file_names_its_fault(content, change, hint):
    with pytest.raises(ValueError, match=hint):
        load(io.BytesIO(change(content)))


def test_a_save_that_fails_leaves_the_old_file_whole(tmp_path, monkeypatch):
    (path := tmp_path / "old.fock").write_bytes(b"old")

    def full_disk(_):
        raise OSError(28, "No space left on device")

    with monkeypatch.context() as patch, pytest.raises(OSError, match=r"No space.*old\.fock"):
        patch.setattr(os, "fsync", full_disk)
        atom("Ps-").save(path)
    assert [(entry.name, entry.read_bytes()) for entry in tmp_path.iterdir()] == [("old.fock", b"old")]
    (link := tmp_path / "link").symlink_to(path)
    atom("He").save(link)
    assert load(path) == atom("He")
    with pytest.raises(FileNotFoundError, match="missing"):
        atom("He").save(tmp_path / "missing" / "he.fock")


def test_a_save_is_refused_wherever_open_is(tmp_path):
    (notes := tmp_path / "notes").write_bytes(b"notes")
    (tmp_path / "loop").symlink_to("loop")
    for name in ("notes/", "notes/.", "new/", "missing/../notes", "notes/../notes", "loop", "."):
        with pytest.raises(OSError):
            open(path := f"{tmp_path}/{name}", "wb").close()
        with pytest.raises(OSError):
            atom("He").save(path)
    assert sorted(entry.name for entry in tmp_path.iterdir()) == ["loop", "notes"]
    assert notes.read_bytes() == b"notes"


PROTECTED = """
import os, pathlib, tempfile, fockext
helium = fockext.atom("He")
if os.geteuid() == 0:  # who may write to anything
    os.seteuid(65534)
with tempfile.TemporaryDirectory() as folder:
    (path := pathlib.Path(folder, "kept")).write_text("kept")
    path.chmod(0o444)
    try:
        helium.save(path)
    except PermissionError:
        print(path.read_text())
"""


def test_a_write_protected_file_is_kept():
    assert python("-c", PROTECTED).strip() == "kept"


def test_every_wave_takes_positions():
    r1, r2, r12 = np.linalg.norm([*STATE_POINTS.swapaxes(0, 1), STATE_POINTS[:, 0] - STATE_POINTS[:, 1]], axis=-1)
    helium = atom("He")
    for wave in (helium, helium.expansion(), helium.expansion(8, "exponential"), atom("He", "2 3S"), atom("Ps-")):
        assert wave.psi_at(STATE_POINTS) == pytest.approx(wave.psi(r1, r2, r12), rel=1e-11)
        assert wave.local_energy_at(STATE_POINTS) == pytest.approx(wave.local_energy(r1, r2, r12), rel=1e-9)
    jastrow = fockext.Jastrow(2, 1.5)
    assert jastrow.psi_at(STATE_POINTS) == pytest.approx(jastrow.psi(r1, r2, r12), rel=1e-13)
    assert_array_equal(helium.psi_at(STATE_POINTS[::-1, ::-1]), helium.psi_at(STATE_POINTS)[::-1])
    with pytest.raises(ValueError, match="shape"):
        helium.psi_at(np.zeros((5, 3)))
