"""How boxwin behaves in a process: imports, the GIL, signals, forks and memory."""

import subprocess
import sys
import textwrap

import pytest


def run(code):
    script = "import boxwin, numpy as np\n" + textwrap.dedent(code)
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, timeout=120
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


def test_only_numpy_is_imported():
    loaded = run("""
        import sys
        boxwin.select([1, 2, 3, 4])
        print(*sys.modules)
    """)
    assert not {"pandas", "polars", "xarray", "dask", "matplotlib", "scipy"} & set(loaded.split())


@pytest.mark.parametrize("shape", ["500_000", "(8, 60_000)"])
def test_ctrl_c_stops_a_search_of_hours(shape):
    # The timer's thread can send the signal only if the search has let go of the GIL.
    assert "stopped" in run(f"""
        import os, signal, threading
        signal.signal(signal.SIGINT, signal.default_int_handler)
        y = np.random.default_rng(1).normal(size={shape})
        threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
        try:
            boxwin.select(y, stat="huber", criterion="cv", exhaustive=True)
        except KeyboardInterrupt:
            print("stopped")
    """)


def test_threads_and_forks_share_the_library():
    assert "True" in run("""
        from concurrent.futures import ThreadPoolExecutor
        from multiprocessing import get_context
        series = [np.random.default_rng(n).normal(size=50_000 + n).cumsum() for n in range(6)]
        threaded = list(ThreadPoolExecutor(4).map(boxwin.select, series))
        with get_context("fork").Pool(2) as pool:
            print(pool.map(boxwin.select, series) == threaded)
    """)


@pytest.mark.parametrize(
    ("options", "inputs"),
    [
        ("window=1001", 0.1),
        ("window=1001, stat='median'", 0.1),
        ("criterion='auto'", 4),
        ("adaptive=True", 4),
    ],
)
def test_working_memory(options, inputs):
    grown = run(f"""
        def peak():
            return 1024 * int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
        y = np.random.default_rng(1).normal(size=5_000_000)
        y[2_000_000:] += 1
        before = peak()
        out = boxwin.smooth(y, {options}, threads=2)
        print((peak() - before - out.nbytes) / y.nbytes)
    """)
    assert float(grown) < inputs


def test_ctrl_c_is_heard_while_another_thread_has_the_work():
    # The caller's row is done at once. The other would outlast the limit that `run` sets.
    assert "stopped" in run("""
        import os, signal, threading
        signal.signal(signal.SIGINT, signal.default_int_handler)
        y = np.random.default_rng(1).normal(size=(2, 130_000))
        y[0] = np.nan
        threading.Timer(1.5, os.kill, [os.getpid(), signal.SIGINT]).start()
        try:
            boxwin.smooth(y, weights=np.hanning(999_999), stat="median", threads=2)
        except KeyboardInterrupt:
            print("stopped")
    """)


@pytest.mark.parametrize("options", ["", "3, stat=lambda y, x: (y - x) ** 2"])
def test_python_exits_while_a_daemon_thread_smooths(options):
    assert "bye" in run(f"""
        import threading, time
        y = np.random.default_rng(1).normal(size=20_000)
        def work():
            while True:
                boxwin.smooth(y, {options})
        for _ in range(3):
            threading.Thread(target=work, daemon=True).start()
        time.sleep(0.3)
        print("bye")
    """)
