"""States are freed, do not wait for each other, and survive a fork."""

import gc
import io
import os
import sys
import threading
import weakref
from dataclasses import replace

import pytest
from support import python
from threadpoolctl import threadpool_info, threadpool_limits

from fockext import atom
from fockext._package import progress
from fockext._states import cache, threads
from fockext._states.bound import constants


def test_a_state_is_kept_while_it_is_used_and_a_few_beyond():
    held = atom(40.5)
    others = [weakref.ref(cache.known(replace(held._problem, Z=41.5 + n))) for n in range(10)]
    gc.collect()
    assert [reference() is not None for reference in others] == [False] * 6 + [True] * 4
    assert atom(40.5)._known is held._known


@pytest.mark.slow
def test_a_scan_stays_small():
    script = """
import fockext
for n in range(24):
    fockext.atom(2.01 + n / 10).mean(lambda a, b, c: c)
print(*(line.split()[1] for line in open("/proc/self/status") if "VmHWM" in line))
"""
    assert int(python("-c", script)) < 300_000


def test_one_solve_does_not_block_another(monkeypatch):
    begun, release, original = threading.Event(), threading.Event(), constants.solve

    def held_up(problem, *rest):
        if problem.Z == 50.5:
            begun.set()
            assert release.wait(60)
        return original(problem, *rest)

    monkeypatch.setattr(constants, "solve", held_up)
    (thread := threading.Thread(target=atom, args=[50.5])).start()
    assert begun.wait(60)
    assert atom(51.5).psi(0, 0, 0) > 0
    assert thread.is_alive()
    release.set()
    thread.join()


FORK = """
import os, signal, threading, fockext
from fockext._states.bound import constants
begun, original, parent = threading.Event(), constants.solve, os.getpid()
def held_up(*arguments):
    if os.getpid() == parent:
        begun.set()
        threading.Event().wait()
    return original(*arguments)
constants.solve = held_up
threading.Thread(target=fockext.atom, args=[2.5], daemon=True).start()
begun.wait()
if os.fork() == 0:
    signal.alarm(60)
    os._exit(not fockext.atom(2.5).psi(0, 0, 0) > 0)
print(os.wait()[1])
"""


def test_a_child_forked_during_a_solve_can_solve_that_state():
    assert python("-W", "ignore", "-c", FORK).strip() == "0"


def test_the_blas_is_kept_to_one_thread_and_then_restored():
    def counts():
        return {library["num_threads"] for library in threadpool_info() if library["user_api"] == "blas"}

    def solve_meanwhile():
        with threads.job(""):
            begun.set()
            release.wait(60)

    atom(2.5)  # which loads every BLAS
    begun, release = threading.Event(), threading.Event()
    with threadpool_limits(2, "blas"):
        before = counts()
        with threads.job(""):
            with threads.job(""):
                pass
            with threads.users_threads():
                assert counts() == before
            assert counts() == {1}
            (thread := threading.Thread(target=solve_meanwhile)).start()
            assert begun.wait(60)
        release.set()  # the thread that came last leaves last
        thread.join()
        assert counts() == before


@pytest.mark.parametrize("is_terminal", [False, True])
def test_a_long_job_shows_one_bar_and_only_on_a_terminal(is_terminal, monkeypatch, capsys):
    monkeypatch.setattr(progress, "_QUIET_SECONDS", 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: is_terminal)
    atom("Li+").polarizability([0, 0.1])
    shown = capsys.readouterr().err
    assert "\n" not in shown
    assert {line.split(":")[0] for line in shown.split("\r") if line.strip()} == ({"Li+ 1¹S"} if is_terminal else set())


@pytest.mark.parametrize("stream", ["None", "closed", "notebook"])
def test_a_long_job_with_any_stream_for_errors(stream, monkeypatch):
    notebook = type("OutStream", (io.StringIO,), {"__module__": "ipykernel.iostream"})()
    (closed := io.StringIO()).close()
    monkeypatch.setattr(progress, "_QUIET_SECONDS", 0)
    monkeypatch.setattr(sys, "stderr", {"None": None, "closed": closed, "notebook": notebook}[stream])
    assert atom("Li+").polarizability() == pytest.approx(0.192453, abs=1e-6)
    assert ("Li+" in notebook.getvalue()) == (stream == "notebook")


def test_a_limit_that_was_set_before_scipy_was_loaded():
    script = """
import numpy, threadpoolctl
from fockext._states import threads
with threadpoolctl.threadpool_limits(1), threads.job(""), threads.users_threads():
    print({library["num_threads"] for library in threadpoolctl.threadpool_info()})
"""
    assert python("-c", script, env=os.environ | {"OMP_NUM_THREADS": "2"}).strip() == "{1}"


def test_a_ready_state_and_a_ufunc_need_no_scipy():
    script = "import sys, fockext; fockext.atom('He').psi(1, 1, 1); fockext.psi10(1, 1, 2); print(*sys.modules)"
    assert not {"scipy", "tqdm", "threadpoolctl"} & set(python("-c", script).split())
