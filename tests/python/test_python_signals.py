"""Ctrl-C, and files that change under their mapping. Each test has an interpreter of its own.

To act at a known point of a call, a test has it read a query from a FIFO. The call has begun once
the FIFO opens, and reads the model only after the FIFO is closed. That another thread can do so
also shows that the GIL is released.
"""

import signal
import subprocess
import sys
import textwrap

import pytest

PRELUDE = """
import contextlib, faulthandler, mmap, os, signal, threading, ifcsift

os.mkfifo("query")
model = ifcsift.open("plant.ifc")

def meanwhile(action):
    def run():
        with open("query", "w") as fifo:
            action()
            fifo.write("pipes")
    thread = threading.Thread(target=run)
    thread.start()
    return thread

def kind_of_error(call, *words, **options):
    try:
        call(*words, **options)
    except ifcsift.Error as error:
        return error.kind

def own_bus_error():
    with open("plant-2x3.ifc", "r+b") as file:
        mapping = mmap.mmap(file.fileno(), 0)
        file.truncate(0)
        mapping[0]
"""


def python(script):
    command = [sys.executable, "-S", "-c", PRELUDE + textwrap.dedent(script)]
    return subprocess.run(command, capture_output=True, text=True, timeout=120)


def succeeds(script):
    ended = python(script)
    assert (ended.returncode, ended.stderr) == (0, "")


def test_ctrl_c_stops_a_call_that_is_stuck_and_the_model_stays_usable(ifcsift):
    succeeds("""
        interrupted = threading.Event()
        meanwhile(lambda: (os.kill(os.getpid(), signal.SIGINT), interrupted.wait()))
        with contextlib.suppress(KeyboardInterrupt):
            model.apply("table", "-f", "query", "-o", "out.csv")
            raise AssertionError
        interrupted.set()
        assert model.count("IfcProject") == 1
        assert not os.path.exists("out.csv")
    """)


# The first raises SIGBUS. The second does not, and the end of the last page reads as zeros.
@pytest.mark.parametrize("size", ["0", "os.path.getsize('plant.ifc') - 200"])
def test_a_file_that_shrinks_during_a_call_is_an_error(ifcsift, size):
    succeeds(f"""
        faulthandler.enable()
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGBUS])
        meanwhile(lambda: os.truncate("plant.ifc", {size}))
        assert kind_of_error(model.apply, "table", "-f", "query", "-o", "out.csv") == "changed"
        assert kind_of_error(model.write, "out.ifc") == "changed"
        assert not os.path.exists("out.csv") and not os.path.exists("out.ifc")
        assert ifcsift.open("plant-4x3.ifc").count("IfcProject") == 1
    """)


def test_a_file_that_is_rewritten_is_an_error_and_one_that_is_replaced_is_not(ifcsift, plant):
    with ifcsift.open("plant-4x3.ifc") as other:
        ifcsift.run("extract", "ducts", "plant-2x3.ifc", "-o", "plant-4x3.ifc")
        assert other.count("IfcPump") > 0
    with open("plant.ifc", "ab") as file:
        file.write(b"\n")
    with pytest.raises(ifcsift.Error) as caught:
        plant.table("pipes")
    assert (caught.value.kind, caught.value.file) == ("changed", "plant.ifc")


@pytest.mark.parametrize(
    "before, tracebacks",
    [
        ("", 0),
        ("faulthandler.enable()", 1),
        ("meanwhile(faulthandler.enable); model.count(file='query')", 1),
    ],
)
def test_a_bus_error_of_the_host_reaches_its_handler(ifcsift, before, tracebacks):
    ended = python(f"""
        {before}
        meanwhile(own_bus_error)
        model.count(file="query")
    """)
    assert ended.returncode == -signal.SIGBUS
    assert ended.stderr.count("Fatal Python error: Bus error") == tracebacks
