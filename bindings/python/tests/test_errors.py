"""Bad input gets an exception that names the cause, and a bad result gets a warning."""

import pickle

import numpy as np
import pytest
import waj

POINT = waj.benchmark_point()
TREE = waj.Evaluator(loops=0)
RESULTS = TREE.evaluate(POINT)


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: waj.Evaluator(loops=3), ValueError, "loops"),
        (lambda: waj.Evaluator(loops=-1), ValueError, "loops"),
        (lambda: waj.Evaluator(loops=1.5), TypeError, "integer"),
        (lambda: waj.Evaluator(precision="quad"), ValueError, "auto, f64, dd, qd"),
        (lambda: waj.Evaluator(target_digits=20), ValueError, "digits"),
        (lambda: waj.Evaluator(w_width=float("nan")), ValueError, "width"),
        (lambda: waj.lhc_points(-1), ValueError, "count"),
        (lambda: waj.lhc_points(2**48), MemoryError, "no room"),
        (lambda: TREE.evaluate(POINT.T), ValueError, r"not \(4, 6\)"),
        (lambda: TREE.evaluate(POINT + 1j), TypeError, "real numbers"),
        (lambda: TREE.evaluate(None), TypeError, "real numbers"),
        (lambda: TREE.evaluate(-POINT), waj.PointError, "all momenta are outgoing"),
        (lambda: TREE.evaluate(POINT * np.nan), waj.PointError, "finite"),
        (lambda: TREE.evaluate(POINT, "ud"), ValueError, "unknown channel 'ud'.*u_dbar"),
        (lambda: TREE.evaluate(POINT, [0, -1]), ValueError, "unknown channel -1"),
        (lambda: TREE.evaluate(POINT, 12), ValueError, "unknown channel 12"),
        (lambda: TREE.evaluate(POINT, [True]), ValueError, "unknown channel True"),
        (lambda: TREE.evaluate_events([POINT] * 3, [0, 1]), ValueError, r"shape \(3,\)"),
        (lambda: RESULTS.ratio("nc"), ValueError, "1.nc, 1.nf"),
        (lambda: RESULTS.ratio("1.nc"), waj.MissingTermError, "loop order"),
        (lambda: RESULTS.amplitudes("1.nf"), waj.MissingTermError, "loop order"),
        (lambda: RESULTS.ratio("tree", 0), ValueError, "mu"),
        (lambda: RESULTS.ratio("tree", [1, 2]), ValueError, r"mu of shape \(2,\)"),
        (lambda: RESULTS.hard_function(mu=1, alpha_s=-1), ValueError, "alpha_s"),
        (lambda: RESULTS.hard_function(mu=1, alpha_s=1, scheme="qt"), ValueError, "msbar"),
        (lambda: RESULTS.hard_function(mu=1, alpha_s=1, flavours=-1), ValueError, "flavours"),
        (lambda: RESULTS.hard_function(mu=1, alpha_s=1).nlo, waj.MissingTermError, "loops=1"),
    ],
)
def test_bad_input(call, error, words):
    with pytest.raises(error, match=words):
        call()


def test_a_bad_point_is_named_and_can_be_filtered_out():
    points = waj.lhc_points(300)
    points[270, 2, 0] *= 1.01
    with pytest.raises(waj.PointError, match=r"point 270: p3 .* off shell") as caught:
        TREE.evaluate(points)
    assert pickle.loads(pickle.dumps(caught.value)).index == 270
    assert np.flatnonzero(~waj.is_physical(points)).tolist() == [270]


def test_a_flagged_result_warns():
    # s56 is exactly 256 GeV^2, the pole of a W boson of 16 GeV with no width.
    pole = [
        [5, 3, 0, 4],
        [-14, 0, 0, -14],
        [3, -3, 0, 0],
        [-10, 0, 0, 10],
        [8, 0, 8, 0],
        [8, 0, -8, 0],
    ]
    with pytest.warns(waj.AccuracyWarning, match="1 of 2"):
        results = waj.Evaluator(loops=0, w_mass=16, w_width=0).evaluate([POINT, pole], "u_g")
    assert results.flagged.tolist() == [False, True]
