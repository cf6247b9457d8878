"""The numbers that come through the package are the right ones, in the right places."""

import doctest
import math
import re
from pathlib import Path

import numpy as np
import pytest
import waj
from numpy.testing import assert_allclose, assert_array_equal

ROOT = Path(__file__).parents[3]
DATA = ROOT / "tests" / "data"

# u_dbar at the benchmark point, from the table of squared finite remainders of arXiv:2201.04075.
TWO_LOOPS = {"2.nc2": 483.506205134, "2.nc_nf": -222.568846475, "2.nf2": 22.1747738519}


@pytest.mark.parametrize(("name", "tolerance"), [("one-loop", 1e-8), ("one-loop-hard", 1e-7)])
def test_reference_values(name, tolerance):
    points = np.loadtxt(DATA / f"{name}.points.txt").reshape(-1, 6, 4)
    table = np.genfromtxt(DATA / f"{name}.values.tsv", dtype=str)
    expected = table[:, 2:5].astype(float).T
    evaluator = waj.Evaluator(loops=1)
    batch = evaluator.evaluate(points)
    events = evaluator.evaluate_events(points[table[:, 0].astype(int)], table[:, 1])
    for results in batch, events:
        found = [results.h0.ravel(), results.ratio("1.nc").ravel(), results.ratio("1.nf").ravel()]
        assert_allclose(found, expected, rtol=tolerance)


@pytest.mark.parametrize("term", TWO_LOOPS)
def test_the_two_loop_terms_are_the_papers(term):
    results = waj.Evaluator().evaluate(waj.benchmark_point(), "u_dbar")
    assert_allclose(results.ratio(term), TWO_LOOPS[term], rtol=1e-9)


def test_amplitudes_square_to_the_ratios():
    results = waj.Evaluator(loops=1).evaluate(waj.lhc_points(3))
    tree, loop = results.amplitudes("tree"), results.amplitudes("1.nc", mu=70)
    assert (tree.shape, tree.dtype) == ((3, 12, 4), np.complex128)
    assert_allclose((abs(tree) ** 2).sum(-1), results.h0, rtol=1e-13)
    assert_allclose((tree.conj() * loop).real.sum(-1) / results.h0, results.ratio("1.nc", 70))


def test_the_hard_function_uses_the_couplings():
    alpha, sin2, alpha_s, nc, nf = 0.01, 0.25, 0.2, 4, 2
    results = waj.Evaluator(loops=2).evaluate(waj.benchmark_point(), "u_dbar")
    hard = results.hard_function(
        mu=50, alpha_s=alpha_s, alpha=alpha, sin2_theta_w=sin2, colours=nc, flavours=nf
    )
    couplings = 2 * (4 * math.pi * alpha) ** 3 / sin2**2 * 4 * math.pi * alpha_s
    factor, a = couplings * (nc**2 - 1) / (4 * nc**2), alpha_s / (4 * math.pi)
    term = {name: results.amplitudes(name, 50) for name in waj.COMPILED_TERMS}
    first = a * (nc * term["1.nc"] + nf * term["1.nf"])
    assert_allclose(hard.born, factor * results.h0)
    assert_allclose(hard.nlo, 2 * factor * np.vdot(term["tree"], first).real)
    assert_allclose(hard.one_loop_squared, factor * np.vdot(first, first).real)
    if waj.COMPILED_TERMS == waj.TERMS:
        second = a**2 * (nc**2 * term["2.nc2"] + nc * nf * term["2.nc_nf"] + nf**2 * term["2.nf2"])
        expected = 2 * factor * np.vdot(term["tree"], second).real + hard.one_loop_squared
        assert_allclose(hard.nnlo, expected)


def test_minimal_subtraction_agrees_with_the_c_example():
    expected = ROOT / "bindings" / "c" / "examples" / "expected.txt"
    mu, born, nlo = np.loadtxt(expected, skiprows=14).T
    results = waj.Evaluator(loops=1).evaluate(waj.benchmark_point(), "u_dbar")
    hard = results.hard_function(mu=mu, alpha_s=[0.132, 0.118, 0.107], scheme="msbar")
    assert_allclose([hard.born, hard.nlo], [born, nlo], rtol=1e-6)


def test_scales_broadcast():
    points = waj.lhc_points(4, seed=2)
    evaluator = waj.Evaluator(loops=1)
    mu = np.hypot(points[:, 0, 1], points[:, 0, 2]) * np.array([[0.5], [1], [2]])
    found = evaluator.evaluate(points, ["g_d", "u_g"]).ratio("1.nc", mu[..., None])
    assert found.shape == (3, 4, 2)
    for scale, point, channel in np.ndindex(found.shape):
        alone = evaluator.evaluate(points[point], ["g_d", "u_g"][channel])
        assert found[scale, point, channel] == alone.ratio("1.nc", mu[scale, point])


def test_any_layout_of_momenta_gives_the_same():
    points = waj.lhc_points(600, seed=3)
    evaluator = waj.Evaluator(loops=0)
    expected = evaluator.evaluate(points, "g_u").h0
    unaligned = np.frombuffer(b"\0" + points.tobytes(), offset=1).reshape(points.shape)
    for same in np.asfortranarray(points), points.astype(">f8"), points.tolist(), unaligned:
        assert_array_equal(evaluator.evaluate(same, "g_u").h0, expected)
    assert_array_equal(evaluator.evaluate(points[::-2], 3).h0, expected[::-2])
    grid = evaluator.evaluate(points.reshape(20, 30, 6, 4), "g_u")
    assert_array_equal(grid.h0, expected.reshape(20, 30))
    assert evaluator.evaluate(points[:0]).amplitudes("tree").shape == (0, 12, 4)
    assert evaluator.evaluate(points, []).h0.shape == (600, 0)


def test_accuracy_is_reported():
    point = waj.benchmark_point()
    results = waj.Evaluator(loops=1, target_digits=14).evaluate(point, "u_g")
    assert (results.digits, results.precision, results.flagged) == (14, "dd", False)
    for precision in "f64", "dd", "qd":
        results = waj.Evaluator(loops=0, precision=precision).evaluate(point, "u_g")
        assert results.precision == precision
        with pytest.raises(ValueError, match="auto"):
            _ = results.digits


def test_labels():
    assert waj.PARTONS["g_d"] == (21, 1, 2)
    assert waj.HELICITIES[0] == "+++--+"
    assert f'version = "{waj.__version__}"' in (ROOT / "Cargo.toml").read_text()


def test_the_docstring_example():
    assert doctest.testmod(waj) == (0, 3)


@pytest.mark.parametrize("page", ["docs/bindings.md", "bindings/python/README.md"])
def test_the_examples_in_the_manual_run(page):
    text = (ROOT / page).read_text(encoding="utf-8")
    examples = re.findall(r"```python\n(.*?)```", text, re.DOTALL)
    assert examples
    exec("\n".join(examples), {})


def test_the_best_colour_adds_its_terms_to_the_hard_function():
    point = waj.benchmark_point()
    leading = waj.Evaluator(loops=1).evaluate(point, "u_dbar")
    best = waj.Evaluator(loops=1, colour="best").evaluate(point, "u_dbar")
    # From tests/data/one-loop.inv_nc.tsv.
    assert best.ratio("1.inv_nc") == pytest.approx(3.4202237750264964, rel=1e-9)
    old, new = (results.hard_function(mu=50.0, alpha_s=0.1) for results in (leading, best))
    shift = 0.1 / (2 * np.pi) * best.ratio("1.inv_nc") / 3
    assert (new.nlo - old.nlo) / old.born == pytest.approx(shift, rel=1e-9)
    with pytest.raises(waj.MissingTermError, match="best"):
        leading.ratio("1.inv_nc")
    with pytest.raises(ValueError, match="leading, best, full"):
        waj.Evaluator(colour="all")


def test_full_colour_is_there_or_refused():
    point = waj.benchmark_point()
    try:
        full = waj.Evaluator(colour="full").evaluate(point, "u_dbar")
    except waj.MissingTermError as error:
        assert "--features full-colour" in str(error)
    else:
        # From waj-derive eval.
        ratios = [float(full.ratio(term)) for term in ("2.nc0", "2.inv_nc2", "2.q")]
        expected = [-199.3176097590721, 31.383627181443565, 0.6546430407193475]
        assert ratios == pytest.approx(expected, rel=1e-9)
        # At the collision energy, "best" takes these terms as zero.
        mu = point[..., 4, 0] + point[..., 5, 0] + point[..., 0, 0] + point[..., 2, 0]
        best = waj.Evaluator(colour="best").evaluate(point, "u_dbar")
        old, new = (results.hard_function(mu=mu, alpha_s=0.1) for results in (best, full))
        factors = {"2.nc0": 1, "2.inv_nc2": 1 / 9, "2.q": 5 / 9}
        added = sum(factor * full.ratio(term, mu=mu) for term, factor in factors.items())
        shift = 2 * (0.1 / (4 * np.pi)) ** 2 * added
        assert (new.nnlo - old.nnlo) / old.born == pytest.approx(shift, rel=1e-6)
    with pytest.raises(waj.MissingTermError, match="full"):
        waj.Evaluator(colour="best").evaluate(point, "u_dbar").ratio("2.q")


# From tests/data/anomalous.tree.tsv.
@pytest.mark.parametrize(
    ("couplings", "h0"),
    [({"dkappa": 0.5}, 3.3145271170787976e-9), ({"lambda_": 0.1}, 3.4950107053194335e-9)],
)
def test_anomalous_couplings_change_the_tree(couplings, h0):
    results = waj.Evaluator(loops=0, **couplings).evaluate(waj.benchmark_point(), "u_dbar")
    assert results.h0 / h0 == pytest.approx(1, rel=1e-9)
