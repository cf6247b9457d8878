"""Prints reference.tsv, the values that the conformance suite expects. Needs mpmath.

    python3 reference.py > reference.tsv

A row holds a function, a parameter, the real and imaginary parts of the argument, each exactly a
double, and those of the value. mpmath's branches are Mathematica's.
"""

from typing import Callable

import mpmath
from mpmath import mp, mpc, mpf

mp.dps = 120

REAL = [1e-20, -3e-5, 0.3, -0.34, 0.75, -0.9999, 1.0001, 1.4142, -2.0, 2.0, 7.25, -100.0]
COMPLEX = [1e-9 - 2e-9j, 0.3 + 0.4j, -0.7 + 0.72j, -1.5 - 0.01j, 5 - 12j, 2j, -2j, 1 + 1e-8j]
EXTREME = [1e200, 3e-200, 1e200 - 2e199j, -3e-200 + 1e-200j]
ORDINARY = "sqrt ln ln_1p exp sin cos tan sinh cosh tanh asin acos atan asinh acosh atanh".split()
POLYLOG = [1e-12, 0.45, 0.5, 0.99, 1.0, -1.0, 1.5, -1.9, 2.0, 40.0, -1e6, 0.5 + 0.86j, -1.9 - 0.3j, 0.2 - 0.3j, 3 + 4j]


def row(name: str, parameter: float, z: complex, function: Callable[[mpc], mpc]) -> None:
    z = complex(z)
    value = mpc(function(mpc(z) if z.imag else mpf(z.real)))
    parts = [mpmath.nstr(x, 66) if abs(x) > 1e-100 * abs(value) else "0" for x in (value.real, value.imag)]
    print(name, parameter, z.real, z.imag, *parts, sep="\t")


for name in ORDINARY:
    function = mpmath.log1p if name == "ln_1p" else getattr(mpmath, name)
    for z in REAL + COMPLEX + (EXTREME if name in ("sqrt", "ln") else []):
        row(name, 0, z, function)
for z in REAL:
    row("exp_m1", 0, z, mpmath.expm1)
for z in EXTREME + COMPLEX[:3]:
    row("recip", 0, z, lambda x: 1 / x)
for x in [1e6, 355.0, 1.5707963267948966, 3.5, 5.0, -4.0]:
    row("sin", 0, x, mpmath.sin)
    row("cos", 0, x, mpmath.cos)
for exponent in [0.25, -1.5, 3.0]:
    for z in [0.3, 7.25, -2.0, 0.3 + 0.4j]:
        row("pow", exponent, z, lambda x: x ** mpf(exponent))
for x in REAL + [0.0, 0.5, 0.51, 1.0, -1.0, 1.99, 2.01, 1e9, -1e9]:
    row("li2", 0, x, lambda x: mpmath.polylog(2, x).real)
for order in [-3, 0, 1, 2, 3, 4, 9]:
    for z in POLYLOG:
        if z != 1 or order > 1:
            row("polylog", order, z, lambda x: mpmath.polylog(order, x))
for order in [-21, -4, -3, -1, 0, 2, 3, 64, 65, 150]:
    row("zeta", order, 0, lambda _: mpmath.zeta(order))
for name, value in [("pi", mpmath.pi), ("e", mpmath.e), ("ln_2", mpmath.ln2), ("euler_gamma", mpmath.euler)]:
    row(name, 0, 0, lambda _: +value)
