"""Draws by how much `nnlo` at two colours exceeds that at full colour, in the tutorial's bins.

    python subleading_colour.py leading.lhe.gz best.lhe.gz full.lhe.gz colour.png

Each file has the same events, as `waj hard --lhe` wrote them at one colour and one scale. It needs
distributions.py beside it. It also prints that excess for all events within the cuts.
"""

from __future__ import annotations

import sys

import matplotlib.pyplot as plt
import numpy as np
import waj
from distributions import AXES, CHARGES, Array, observables
from matplotlib.axes import Axes

COLOURS = {"leading": "C0", "best": "C3"}


def read(path: str) -> dict[str, Array]:
    """The observables and two weights of the events within the cuts."""
    pieces = []
    for events in waj.read_events(path):
        keep, values = observables(events)
        # The Born has a weight of its own only if alpha_s was run.
        born = events.weights.get("waj_born", events.weight)
        pieces.append(values | {"born": born[keep], "nnlo": events.weights["waj_nnlo"][keep]})
    return {name: np.concatenate([piece[name] for piece in pieces]) for name in pieces[0]}


def share(part: Array, whole: Array) -> tuple[float, float]:
    """A ratio of two sums over the same events, and its Monte Carlo error, in percent."""
    if not len(whole):
        return np.nan, np.nan
    ratio = part.sum() / whole.sum()
    return 100 * ratio, 100 * np.linalg.norm(part - ratio * whole) / abs(whole.sum())


def panel(axes: Axes, edges: Array, place: Array, nnlo: dict[str, Array]) -> None:
    bins = [(low <= place) & (place < high) for low, high in zip(edges, edges[1:])]
    for name, colour in COLOURS.items():
        excess = nnlo[name] - nnlo["full"]
        values, errors = np.array([share(excess[own], nnlo["full"][own]) for own in bins]).T
        axes.stairs(values, edges, baseline=None, color=colour, label=name)
        axes.errorbar((edges[1:] + edges[:-1]) / 2, values, errors, fmt="none", color=colour)
    axes.axhline(0, color="0.35", linewidth=0.5)
    axes.set(xlim=edges[[0, -1]], ylabel="excess in nnlo [%]")


def main(paths: list[str], picture: str) -> None:
    samples = dict(zip([*COLOURS, "full"], map(read, paths)))
    full = samples["full"]
    if not all(np.array_equal(own["pt"], full["pt"]) for own in samples.values()):
        sys.exit("the files have different events")
    figure, grid = plt.subplots(2, 2, figsize=(9, 6), layout="constrained")
    for row, (charge, label) in zip(grid, CHARGES.items()):
        keep = full["charge"] == charge
        born, nnlo = full["born"][keep], {name: own["nnlo"][keep] for name, own in samples.items()}
        for axes, axis in zip(row, AXES):
            panel(axes, axis.edges, full[axis.name][keep], nnlo)
            axes.set(xlabel=axis.label, title=label)
        for name in COLOURS:
            excess = nnlo[name] - nnlo["full"]
            shares = [share(excess, whole) for whole in (nnlo["full"], born)]
            of_nnlo, of_born = (f"{value:.2f} +- {error:.2f}%" for value, error in shares)
            print(f"W{charge:+d}"[:2], f"{name} - full: {of_nnlo} of nnlo, {of_born} of the Born")
    grid[0, 0].legend(loc="lower left", frameon=False, ncols=2)
    figure.savefig(picture, dpi=100)


if __name__ == "__main__":
    if len(sys.argv) != 5:
        sys.exit(__doc__)
    main(sys.argv[1:4], sys.argv[4])
