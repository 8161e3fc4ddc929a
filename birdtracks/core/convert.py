"""Scalars from Python's, NumPy's and SymPy's numbers."""

import cmath
import math
import numbers
from fractions import Fraction
from typing import Any

from .errors import BirdtracksError
from .radicals import square_root
from .scalar import ONE, I, Scalar
from .symbols import symbol_named


def as_scalar(value: Any) -> Scalar:
    """A Python, NumPy or SymPy number, or a SymPy rational function. A float is read as printed."""
    if isinstance(value, Scalar):
        return value
    if hasattr(value, "is_Atom"):
        return _from_sympy(value)
    if isinstance(value, numbers.Rational):
        return Scalar.of(int(value.numerator), int(value.denominator))
    if isinstance(value, numbers.Complex) and cmath.isfinite(complex(value)):
        real, imaginary = (Fraction(str(float(part))) for part in (value.real, value.imag))
        return I * imaginary + real
    hint = "; birdtracks.parse reads text" * isinstance(value, str)
    raise BirdtracksError(f"{value!r} is not a number{hint}")


def _from_sympy(value: Any) -> Scalar:
    if value.is_Rational:
        return Scalar.of(int(value.p), int(value.q))
    if value.is_Float:
        return as_scalar(float(value))
    if value.is_Symbol and (symbol := symbol_named(value.name)):
        return Scalar.symbol(symbol)
    if value.is_Symbol:
        raise BirdtracksError(
            f"'{value.name}' cannot be the name of a symbol; write it as m_e or m1"
        )
    if value.is_Atom and value.is_imaginary:
        return I
    if value.is_Add:
        return Scalar.total(map(_from_sympy, value.args))
    if value.is_Mul:
        return math.prod(map(_from_sympy, value.args), start=ONE)
    if value.is_Pow and value.exp.is_Integer:
        return _from_sympy(value.base) ** int(value.exp)
    if value.is_Pow and (2 * value.exp).is_Integer:
        return square_root(_from_sympy(value.base)) ** int(2 * value.exp)
    raise BirdtracksError(f"{value} is not a rational function with I and square roots")
