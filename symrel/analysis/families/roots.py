"""A sum over the roots of a polynomial, into which values can be put at once."""

from typing import Any

import sympy

from symrel.algebra.polynomials import PolynomialRing


class RootSum(sympy.RootSum):
    """SymPy's RootSum over a monic polynomial, worked out in FLINT when n becomes a number.

    SymPy's own goes through symmetric functions, which takes minutes from degree 5 or so.
    """

    def __new__(cls, polynomial: Any, function: Any, root: Any = None, **_: Any) -> Any:
        """Return the sum's value if the function is a fraction, and else the sum as it stands."""
        (root,) = function.variables
        polynomial = polynomial.as_expr()
        if not function.expr.is_rational_function(root):
            return cls._new(sympy.PurePoly(polynomial, root), function)
        above, below = function.expr.as_numer_denom()
        value = _trace(polynomial, above, below, root)
        return value.evalf() if polynomial.has(sympy.Float) else value


def _trace(polynomial: Any, above: Any, below: Any, root: Any) -> sympy.Expr:
    """The product of below + t above over the roots is that of below, times 1 + t sum + O(t^2)."""
    t = sympy.Dummy("t")
    over = PolynomialRing.over([(root,), (t,), (polynomial, above, below)])
    modulus = over.convert(polynomial)
    product = modulus.resultant(over.convert(below + t * above) % modulus, 0)
    top, bottom = product.derivative(1).subs({1: 0}), product.subs({1: 0})
    if bottom == 0:
        return sympy.nan
    common = top.gcd(bottom)
    return over.expansion(top / common).expr() / over.expansion(bottom / common).expr()
