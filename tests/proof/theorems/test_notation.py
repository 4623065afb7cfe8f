import sympy as sp

from formaldemog.proof.theorems.notation import latex

x, y = sp.symbols("x y", real=True)
F = sp.Function("F")


def test_a_function_of_one_variable_takes_primes():
    assert latex(sp.Derivative(F(x), x, 2)) == "{F}''(x)"


def test_a_partial_derivative_takes_none_in_either_order():
    for call in (F(x, y), F(y, x)):
        for variables in ((x, y), (y, x), (x,)):
            assert "'" not in latex(sp.Derivative(call, *variables))
