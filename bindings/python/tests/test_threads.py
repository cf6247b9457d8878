"""Evaluation shares the interpreter with other threads, signals and processes."""

import _thread
import pickle
import signal
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import waj
from numpy.testing import assert_array_equal


def test_threads_share_an_evaluator():
    evaluator, points = waj.Evaluator(loops=1), waj.lhc_points(400)
    with ThreadPoolExecutor(4) as pool:
        parts = [part.ratio("1.nc") for part in pool.map(evaluator.evaluate, np.split(points, 8))]
    assert_array_equal(np.concatenate(parts), evaluator.evaluate(points).ratio("1.nc"))


def test_an_evaluator_can_be_sent_to_another_process():
    evaluator = waj.Evaluator(loops=0, precision="dd", w_mass=81)
    assert pickle.loads(pickle.dumps(evaluator)) == evaluator


def test_evaluation_releases_the_gil_and_can_be_interrupted():
    """A second thread interrupts the first, which it can do only if the first gives up the GIL.

    The call is to the compiled half, since NumPy releases the GIL too, and the long switch interval
    stops the interpreter from doing so.
    """
    native = waj.Evaluator(loops=1, precision="qd")._build()
    arguments = waj.lhc_points(100_000).ravel(), np.zeros(1, np.uintp)
    started, finished = threading.Event(), []

    def interrupt():
        started.wait()
        if not finished:
            _thread.interrupt_main()

    other = threading.Thread(target=interrupt)
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    # A process that a shell started in the background ignores this signal.
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        other.start()
        with pytest.raises(KeyboardInterrupt):
            started.set()
            # `extend` stores the result before Python itself can look for a signal.
            finished.extend(map(native.evaluate, *zip(arguments)))
    finally:
        sys.setswitchinterval(interval)
        other.join()
        signal.signal(signal.SIGINT, handler)
    assert not finished
