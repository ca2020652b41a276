"""Prints the CPU seconds of SciPy's LU and of one back-substitution at each size given, on one thread."""
import json
import os
import sys
import time

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy
from scipy.linalg import lu_factor, lu_solve


def seconds(work):
    began = time.process_time()
    result = work()
    return time.process_time() - began, result


def measure(size):
    matrix = numpy.random.default_rng(1).standard_normal((size, size)).T
    factoring, factors = seconds(lambda: lu_factor(matrix, overwrite_a=True, check_finite=False))
    vector = numpy.ones(size)
    solves = sorted(seconds(lambda: lu_solve(factors, vector, check_finite=False))[0] for _ in range(21))
    return {"factor": factoring, "solve": solves[10]}


print(json.dumps([measure(int(size)) for size in sys.argv[1:]]))
