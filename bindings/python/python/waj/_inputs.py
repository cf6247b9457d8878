"""Momenta and channels: where to get them, and how they are checked and flattened."""

from __future__ import annotations

import operator
from collections.abc import Mapping
from types import MappingProxyType

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native

#: The channels, named after the incoming partons of legs 2 and 4. The first six make a W+.
CHANNELS: tuple[str, ...] = tuple(name for name, _ in _native.CHANNELS)

#: For each channel, the PDG codes of the incoming legs 2 and 4, and of the outgoing leg 3.
PARTONS: Mapping[str, tuple[int, ...]] = MappingProxyType(
    {name: tuple(partons) for name, partons in _native.CHANNELS}
)


def benchmark_point() -> NDArray[np.float64]:
    """The benchmark point of arXiv:2201.04075, of shape (6, 4)."""
    return np.array(_native.BENCHMARK)


def lhc_points(count: int, seed: int = 0) -> NDArray[np.float64]:
    """Repeatable unweighted points like those of LHC collisions, of shape (count, 6, 4)."""
    numbers = _native.lhc_points(natural("count", count, 2**48), natural("seed", seed, 2**64 - 1))
    return numbers.reshape(-1, 6, 4)


def is_physical(momenta: ArrayLike) -> NDArray[np.bool_]:
    """Which points can be evaluated. One that cannot raises `PointError`, which says why."""
    numbers, shape = flat_momenta(momenta)
    return _native.is_physical(numbers).reshape(shape)


def natural(name: str, value: int, highest: int) -> int:
    """An integer that is known to lie between 0 and `highest`."""
    if not 0 <= operator.index(value) <= highest:
        raise ValueError(f"{name} must be from 0 to {highest}, not {value}")
    return operator.index(value)


def reals(name: str, values: ArrayLike) -> NDArray[np.float64]:
    """Aligned doubles. Complex numbers and text are refused, where NumPy would convert them."""
    array = np.asarray(values)
    if array.dtype.kind not in "fiu":
        raise TypeError(f"{name} must hold real numbers, not {array.dtype}")
    return np.require(array, np.float64, "A")


def flat_momenta(momenta: ArrayLike) -> tuple[NDArray[np.float64], tuple[int, ...]]:
    """The components in order, and the shape of the array of points."""
    array = reals("momenta", momenta)
    if array.shape[-2:] != (6, 4):
        raise ValueError(f"momenta must have the shape (..., 6, 4), not {array.shape}")
    return array.ravel(), array.shape[:-2]


def channel_places(channels: ArrayLike) -> NDArray[np.uintp]:
    """The places in `CHANNELS` of an array of names, or of places."""
    array = np.asarray(channels)
    if array.dtype.kind in "iu":
        places = array
    else:
        places = np.full(array.shape, -1)
        names = array.astype(str)
        for place, name in enumerate(CHANNELS):
            places[names == name] = place
    unknown = array[(places < 0) | (places >= len(CHANNELS))].tolist()
    if unknown:
        raise ValueError(f"unknown channel {unknown[0]!r}; the choices are {', '.join(CHANNELS)}")
    return places.astype(np.uintp)
