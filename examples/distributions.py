"""Draws two distributions, with scale bands, from events that `waj hard --lhe` wrote at three scales.

    python distributions.py weighted.lhe.gz distributions.png

docs/tutorial.md makes the events. It needs waj's Python package, hist and matplotlib.
"""

from __future__ import annotations

import sys

import hist
import matplotlib.pyplot as plt
import numpy as np
import waj
from matplotlib.axes import Axes
from numpy.typing import NDArray

Array = NDArray[np.float64]

ORDERS = ["born", "nlo", "nnlo"]
#: The suffixes of the weights, in the order of --mu. The second is the central scale.
SCALES = [1, 2, 3]
CHARGES = {1: "$W^+$", -1: "$W^-$"}
AXES = [
    hist.axis.Variable(
        [30, 40, 50, 65, 85, 110, 150, 200, 300], name="pt", label=r"$p_T^\gamma$ [GeV]"
    ),
    hist.axis.Regular(10, -4, 4, name="dy", label=r"$y_\ell - y_\gamma$"),
]


def pt(p: Array) -> Array:
    return np.hypot(p[:, 1], p[:, 2])


def rapidity(p: Array) -> Array:
    return np.arctanh(p[:, 3] / p[:, 0])


def observables(events: waj.Events) -> tuple[NDArray[np.bool_], dict[str, Array]]:
    """Which events pass the cuts, and the charge and both observables of those."""
    photon, lepton = events.momenta[:, 0], events.charged_lepton
    keep = (pt(photon) > 30) & (pt(lepton) > 25)
    keep &= (abs(rapidity(photon)) < 2.5) & (abs(rapidity(lepton)) < 2.5)
    return keep, {
        "charge": events.charge[keep],
        "pt": pt(photon[keep]),
        "dy": rapidity(lepton[keep]) - rapidity(photon[keep]),
    }


def fill(path: str) -> hist.Hist:
    """The cross section in pb within the cuts, by order, scale, charge and both observables."""
    histogram = hist.Hist(
        hist.axis.StrCategory(ORDERS, name="order"),
        hist.axis.IntCategory(SCALES, name="scale"),
        hist.axis.IntCategory(CHARGES, name="charge"),
        *AXES,
    )
    for events in waj.read_events(path):
        keep, values = observables(events)
        for order in ORDERS:
            for scale in SCALES:
                weight = events.weights[f"waj_{order}_{scale}"][keep]
                histogram.fill(order=order, scale=scale, weight=weight, **values)
    return histogram


def band(axes: Axes, edges: Array, by_scale: Array, colour: str, label: str) -> None:
    """A line for the central scale, in the envelope of all three."""
    lowest, highest = by_scale.min(axis=0), by_scale.max(axis=0)
    axes.stairs(highest, edges, baseline=lowest, fill=True, color=colour, alpha=0.25, linewidth=0)
    axes.stairs(by_scale[1], edges, baseline=None, color=colour, label=label)


def panel(top: Axes, bottom: Axes, histogram: hist.Hist) -> None:
    """One charge and one observable: the sums of the orders, and below them each over the Born."""
    axis = histogram.axes[-1]
    born, nlo, nnlo = 1000 * histogram.values() / axis.widths
    band(top, axis.edges, born, "0.35", "born")
    band(top, axis.edges, born + nlo, "C0", "born + nlo")
    band(top, axis.edges, born + nlo + nnlo, "C3", "born + nlo + nnlo")
    # A bin with no events has no ratio.
    divisor = np.where(born == 0, np.nan, born)
    band(bottom, axis.edges, nlo / divisor, "C0", "nlo")
    band(bottom, axis.edges, nnlo / divisor, "C3", "nnlo")
    bottom.axhline(0, color="0.35", linewidth=0.5)
    bottom.set(xlabel=axis.label, ylabel="order / born", xlim=axis.edges[[0, -1]])
    ratios = np.array([nlo, nnlo]) / divisor
    bottom.set_ylim(np.nanmin(ratios, initial=0) - 0.15, np.nanmax(ratios, initial=0) + 0.05)
    top.use_sticky_edges = False
    top.tick_params(labelbottom=False)
    if axis.name == "pt":
        top.set(yscale="log", ylabel=r"$d\sigma/dp_T^\gamma$ [fb/GeV]")
    else:
        top.set(ylabel=r"$d\sigma/d(y_\ell - y_\gamma)$ [fb]", ylim=0)


def draw(histogram: hist.Hist, path: str) -> None:
    figure = plt.figure(figsize=(9, 8.5), layout="constrained")
    figure.suptitle(r"$pp \to \ell\nu\gamma$ + jet: the Born and its finite virtual corrections")
    for row, (charge, name) in zip(figure.subfigures(2, 1), CHARGES.items()):
        grid = row.subplots(2, 2, sharex="col", height_ratios=[2, 1])
        for (top, bottom), axis in zip(grid.T, AXES):
            of_charge = histogram[{"charge": hist.loc(charge)}]
            panel(top, bottom, of_charge.project("order", "scale", axis.name))
            top.text(0.97, 0.95, name, transform=top.transAxes, ha="right", va="top", size=13)
        grid[0, 0].legend(loc="lower left", frameon=False)
        grid[1, 0].legend(loc="lower left", frameon=False, ncols=2)
    figure.savefig(path, dpi=100)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    filled = fill(sys.argv[1])
    draw(filled, sys.argv[2])
    for w_charge in CHARGES:
        for name in ORDERS:
            chosen = filled[{"charge": hist.loc(w_charge), "order": name}]
            sums = " ".join(f"{pb:8.4f}" for pb in chosen.project("scale").values())
            print(f"W{w_charge:+d}"[:2], f"{name:5}{sums} pb")
