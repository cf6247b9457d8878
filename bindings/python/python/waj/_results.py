"""The results of an evaluation, at any scale and in any scheme."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._errors import MissingTermError
from ._inputs import natural, reals

#: Each term is a loop order, and the powers of N_c and n_f of which it is the coefficient.
#: These are of the leading colour. colour="best" adds "1.inv_nc" and "2.nf_inv_nc", and
#: colour="full" also "2.nc0", "2.inv_nc2" and "2.q".
TERMS: tuple[str, ...] = tuple(name for name, _ in _native.TERMS)

#: Those of them that this build holds.
COMPILED_TERMS: tuple[str, ...] = tuple(name for name, compiled in _native.TERMS if compiled)

#: The signs of the photon, antiquark, gluon, quark, lepton and antilepton, taken as outgoing.
HELICITIES: tuple[str, ...] = tuple(_native.HELICITIES)


class Results:
    """An array of tree amplitudes and finite remainders, as an `Evaluator` returns it.

    Scales and couplings broadcast against `shape` by NumPy's rules. With the shape (n, c), a scale
    for each point has the shape (n, 1), and k scales for every point have the shape (k, 1, 1).
    """

    def __init__(
        self,
        native: _native.Results,
        shape: tuple[int, ...],
        loops: int,
        *,
        estimated: bool,
        eft: bool = False,
    ) -> None:
        self._native = native
        self._shape = shape
        self._loops = loops
        self._estimated = estimated
        self._eft = eft

    def __repr__(self) -> str:
        return f"<waj.Results of shape {self._shape}, up to loop order {self._loops}>"

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of the points, followed by that of the channels."""
        return self._shape

    @property
    def h0(self) -> NDArray[np.float64]:
        """The sum over helicities of the squared tree amplitude, in GeV^-4."""
        return self._native.h0().reshape(self._shape)

    @property
    def digits(self) -> NDArray[np.float64]:
        """The estimated number of correct digits. Only the precision "auto" gives one."""
        if not self._estimated:
            raise ValueError('only the precision "auto" estimates the correct digits')
        return self._native.digits().reshape(self._shape)

    @property
    def flagged(self) -> NDArray[np.bool_]:
        """Which results must not be trusted: they miss the target of digits, or are not finite."""
        return self._native.flagged().reshape(self._shape)

    @property
    def precision(self) -> NDArray[np.str_]:
        """The arithmetic that gave each result: "f64", "dd" or "qd"."""
        return np.array(_native.PRECISIONS)[self._native.precision()].reshape(self._shape)

    def ratio(self, term: str, mu: ArrayLike = 1.0) -> NDArray[np.float64]:
        """Re H/H0 for a term, such as one of `TERMS`, at the scale `mu` in GeV."""
        shape, index, scales = self._broadcast(mu=mu)
        return self._native.ratio(term, index, *scales).reshape(shape)

    def amplitudes(self, term: str, mu: ArrayLike = 1.0) -> NDArray[np.complex128]:
        """A term of the finite amplitudes, in GeV^-2. The last axis is `HELICITIES`."""
        shape, index, scales = self._broadcast(mu=mu)
        return self._native.amplitudes(term, index, *scales).reshape(*shape, len(HELICITIES))

    def hard_function(
        self,
        *,
        mu: ArrayLike,
        alpha_s: ArrayLike,
        scheme: Literal["catani", "msbar"] = "catani",
        alpha: float = _native.ALPHA,
        sin2_theta_w: float = _native.SIN2_THETA_W,
        colours: int = 3,
        flavours: int = 5,
    ) -> HardFunction:
        """The hard function at the scale `mu` in GeV, where the strong coupling is `alpha_s`."""
        shape, index, (scales, strengths) = self._broadcast(mu=mu, alpha_s=alpha_s)
        counts = natural("colours", colours, 10**9), natural("flavours", flavours, 10**9)
        orders = self._native.hard_function(
            scheme, index, scales, strengths, (alpha, sin2_theta_w), counts
        )
        if not self._eft:
            return HardFunction(orders.reshape(*shape, 4), self._loops)
        orders = orders.reshape(*shape, len(_native.EFT_MONOMIALS), 4)
        eft = {
            monomial: HardFunction(orders[..., place, :], self._loops)
            for place, monomial in enumerate(_native.EFT_MONOMIALS)
        }
        return HardFunction(orders[..., 0, :], self._loops, eft)

    def _broadcast(
        self, **arguments: ArrayLike
    ) -> tuple[tuple[int, ...], NDArray[np.uintp], list[NDArray[np.float64]]]:
        """The common shape, and for each of its elements the result's index and the arguments."""
        arrays = {name: reals(name, values) for name, values in arguments.items()}
        try:
            shape = np.broadcast_shapes(self._shape, *(array.shape for array in arrays.values()))
        except ValueError:
            shapes = " and ".join(
                f"{name} of shape {array.shape}" for name, array in arrays.items()
            )
            raise ValueError(
                f"cannot broadcast {shapes} against results of shape {self._shape}"
            ) from None
        index = np.arange(math.prod(self._shape), dtype=np.uintp).reshape(self._shape)
        flat = [np.broadcast_to(array, shape).ravel() for array in arrays.values()]
        return shape, np.broadcast_to(index, shape).ravel(), flat


class HardFunction:
    """The squared finite amplitude in GeV^-4, which is `born + nlo + nnlo`.

    Each order has its couplings and its spin and colour averages. One that needs a missing term
    raises `MissingTermError`. With colour="best", `nnlo` has its exact dependence on mu, and the
    two-loop terms that it lacks are zero at mu = sqrt(s) in the chosen scheme.
    """

    # For one that was pickled without it.
    _eft: Mapping[str, HardFunction] | None = None

    def __init__(
        self, orders: NDArray[np.float64], loops: int, eft: Mapping[str, HardFunction] | None = None
    ) -> None:
        self._orders = orders
        self._loops = loops
        self._eft = eft

    @property
    def eft(self) -> Mapping[str, HardFunction]:
        """Its coefficients of "1", "dkappa", "lambda", "dkappa^2", "dkappa*lambda" and "lambda^2".

        The hard function at any anomalous couplings is the sum of each times its monomial.
        """
        if self._eft is None:
            raise MissingTermError("the coefficients need an evaluator with eft=True")
        return self._eft

    @property
    def born(self) -> NDArray[np.float64]:
        """The leading order."""
        return self._order(0, loops=0)

    @property
    def nlo(self) -> NDArray[np.float64]:
        """The correction of relative order alpha_s."""
        return self._order(1, loops=1)

    @property
    def nnlo(self) -> NDArray[np.float64]:
        """The correction of relative order alpha_s^2, with the squared one-loop amplitude."""
        return self._order(2, loops=2)

    @property
    def one_loop_squared(self) -> NDArray[np.float64]:
        """The share of `nnlo` that comes from the squared one-loop amplitude."""
        return self._order(3, loops=1)

    def _order(self, column: int, loops: int) -> NDArray[np.float64]:
        for term in TERMS:
            if term.startswith(f"{loops}.") and term not in COMPILED_TERMS:
                raise MissingTermError(f"the term {term} is not compiled in")
        if loops > self._loops:
            raise MissingTermError(f"this order needs an evaluator with loops={loops}")
        return self._orders[..., column].copy()
