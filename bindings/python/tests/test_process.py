"""Threads, signals and forks. Nothing here is timed: a failure shows as a wait that never ends."""

import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from conftest import command, example, lines

import spillover


def python(program, *arguments):
    return subprocess.Popen([sys.executable, "-c", program, *arguments], stdout=subprocess.PIPE, text=True)


def test_threads_get_the_same_outcomes():
    auctions = lines(command("generate", "retail", "--count", 200, "--ads", 30))
    with ThreadPoolExecutor(8) as threads:
        assert list(threads.map(spillover.run, auctions)) == spillover.run(auctions)


def test_the_gil_is_released(tmp_path):
    # The library waits on a pipe that only another Python thread can fill.
    os.mkfifo(tmp_path / "pipe")
    program = """
import spillover, sys, threading
def feed():
    with open(sys.argv[1], "w") as pipe:
        pipe.write('{"id": "fed", "slots": 1, "ads": []}')
threading.Thread(target=feed).start()
print(spillover.run(sys.argv[1])[0]["id"])
"""
    assert finish(python(program, tmp_path / "pipe")) == "fed\n"


def test_ctrl_c_stops_a_fit_and_the_package_works_on(tmp_path):
    # The log is read from a pipe, so that the fit has begun when the signal comes. That it ends early shows in what the
    # library replies.
    os.mkfifo(tmp_path / "pipe")
    program = """
import spillover, sys
answer = spillover._library._answer
def watched(*arguments):
    try:
        return answer(*arguments)
    except RuntimeError as error:
        print("cancelled" if "Canceled" in str(error) else error)
        raise
spillover._library._answer = watched
try:
    spillover.fit(sys.argv[1])
except KeyboardInterrupt:
    print(spillover.run({"id": "alive", "slots": 1, "ads": []})["id"])
"""
    log = command("generate", "clicks", "--pages", 100_000)
    child = python(program, tmp_path / "pipe")
    feeder = threading.Thread(target=(tmp_path / "pipe").write_text, args=[log], daemon=True)
    feeder.start()
    feeder.join(60)
    child.send_signal(signal.SIGINT)
    assert finish(child) == "cancelled\nalive\n"


def test_a_forked_child_gets_an_error_and_no_hang():
    spillover.run(example("first.json"))
    child = os.fork()
    if child == 0:
        try:
            with pytest.raises(RuntimeError, match="spawn"):
                spillover.run(example("first.json"))
            os._exit(0)
        finally:
            os._exit(1)
    assert os.waitpid(child, 0)[1] == 0


def finish(child):
    try:
        return child.communicate(timeout=60)[0]
    finally:
        child.kill()
