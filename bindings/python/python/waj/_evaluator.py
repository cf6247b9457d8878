"""The entry point: settings, momenta and channels in, results out."""

from __future__ import annotations

import warnings
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._errors import AccuracyWarning
from ._inputs import CHANNELS, channel_places, flat_momenta, natural
from ._results import Results


@dataclass(frozen=True)
class Evaluator:
    """Evaluates amplitudes at phase-space points.

    It keeps no state and releases the GIL, so threads may share one. It can be pickled.

    Attributes:
        loops: The highest loop order. The default is the highest that is compiled in.
        precision: "auto" estimates the correct digits, and raises the precision as needed.
        target_digits: The digits that "auto" must reach, up to 14.
        w_mass: In GeV.
        w_width: In GeV.
        colour: "best" adds the terms "1.inv_nc" and "2.nf_inv_nc", so that one loop is exact. Two
            loops still lack the terms in N_c^0 and 1/N_c^2, and the photon on a quark loop.
            "full" has them too. At two loops it needs a package built with the feature full-colour.
        dkappa: The anomalous WWgamma coupling kappa - 1.
        lambda_: The anomalous WWgamma coupling lambda.
        eft: Whether hard functions also have `HardFunction.eft`, their dependence on those two
            couplings, which must then be left at 0.
    """

    loops: int = _native.HIGHEST_LOOP_ORDER
    precision: Literal["auto", "f64", "dd", "qd"] = "auto"
    target_digits: float = 8.0
    w_mass: float = _native.W_MASS
    w_width: float = _native.W_WIDTH
    colour: Literal["leading", "best", "full"] = "leading"
    dkappa: float = 0.0
    lambda_: float = 0.0
    eft: bool = False

    def __post_init__(self) -> None:
        self._build()

    def evaluate(self, momenta: ArrayLike, channels: ArrayLike = CHANNELS) -> Results:
        """Every point in every given channel, by name or by place in `CHANNELS`.

        Momenta of shape (n, 6, 4) give results of shape (n, c) for a list of c channels, and of
        shape (n,) for a single name. The channels of a point share their work.
        """
        numbers, shape = flat_momenta(momenta)
        places = channel_places(channels)
        return self._wrap(self._build().evaluate(numbers, places.ravel()), shape + places.shape)

    def evaluate_events(self, momenta: ArrayLike, channels: ArrayLike) -> Results:
        """Each point in its own channel: n points and n channels give results of shape (n,)."""
        numbers, shape = flat_momenta(momenta)
        places = channel_places(channels)
        if places.shape != shape:
            raise ValueError(
                f"channels must have the shape {shape} of the points, not {places.shape}"
            )
        return self._wrap(self._build().evaluate_events(numbers, places.ravel()), shape)

    def _build(self) -> _native.Evaluator:
        loops = natural("loops", self.loops, 2)
        return _native.Evaluator(
            loops,
            self.precision,
            self.target_digits,
            self.w_mass,
            self.w_width,
            self.colour,
            (self.dkappa, self.lambda_, self.eft),
        )

    def _wrap(self, native: _native.Results, shape: tuple[int, ...]) -> Results:
        estimated = self.precision == "auto"
        results = Results(native, shape, self.loops, estimated=estimated, eft=self.eft)
        flagged = np.count_nonzero(results.flagged)
        if flagged:
            message = (
                f"{flagged} of {results.flagged.size} results are flagged: see Results.flagged"
            )
            warnings.warn(message, AccuracyWarning, stacklevel=3)
        return results
