"""Times CVXOPT or SciPy on a program read as JSON from standard input. Setting up is not timed.

The program is: minimise x'Hx/2 - b'x with sum(x) = shares, where H is symmetric Toeplitz.
"""
import json
import sys
import time

job = json.load(sys.stdin)
n = len(job["lags"])


def cvxopt_without_buys():
    import cvxopt
    from cvxopt import matrix, solvers, spmatrix

    hessian = matrix([[job["lags"][abs(i - j)] for i in range(n)] for j in range(n)])
    signs = spmatrix(-1.0, range(n), range(n))
    program = (hessian, -matrix(job["b"], tc="d"), signs, matrix(0.0, (n, 1)),
               matrix(1.0, (1, n)), matrix(float(job["shares"])))
    return cvxopt.__version__, lambda: solvers.qp(*program, options={"show_progress": False})["x"]


def scipy_unconstrained():
    import numpy
    import scipy.linalg

    lags, sides = numpy.array(job["lags"]), numpy.column_stack([job["b"], numpy.ones(n)])

    def solve():
        x, u = scipy.linalg.solve_toeplitz(lags, sides).T
        return x + u * (job["shares"] - x.sum()) / u.sum()

    return scipy.__version__, solve


try:
    version, solve = {"cvxopt": cvxopt_without_buys, "scipy": scipy_unconstrained}[job["peer"]]()
except ImportError:
    sys.exit(3)

times = []
for _ in range(job["runs"]):
    began = time.perf_counter()
    trades = solve()
    times.append(1000 * (time.perf_counter() - began))
json.dump({"version": version, "times": times, "trades": list(trades)}, sys.stdout)
