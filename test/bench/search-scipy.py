"""SciPy's searches for the best placement of N traps in the unit ball.

Usage: search-scipy.py N TARGET SEEDS. Prints, as JSON, each method's CPU seconds until an energy reaches TARGET.
"""

import json
import os
import sys
import time

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np
from scipy.optimize import basinhopping, minimize

COUNT, TARGET, SEEDS = int(sys.argv[1]), float(sys.argv[2]), int(sys.argv[3])
PATIENCE = 60  # CPU seconds; a seed that runs out counts as this long, which favours SciPy


class Finished(Exception):
    pass


def capture(x):
    """The energy and its gradient, from the closed form."""
    d = x @ x.T
    s = np.diag(d)
    squared = s[:, None] + s - 2 * d
    np.fill_diagonal(squared, np.inf)
    near = 1 / np.sqrt(squared)
    w = np.sqrt(np.outer(s, s) - 2 * d + 1)
    image, line = 1 / w, 1 / (1 - d + w)
    energy = (near + image + np.log(2 * line)).sum() + COUNT * s.sum() - 2.8 * COUNT**2
    cubed, u = near * near * near, (image * image + line) * image
    gradient = (cubed + u + line) @ x + (COUNT - cubed.sum(1) - u @ s)[:, None] * x
    return energy / (4 * np.pi), gradient / (2 * np.pi)


def objective(flat, deadline):
    """The ball is the image of all space under x = v / sqrt(1 + |v|^2), so SciPy needs no constraint."""
    v = flat.reshape(-1, 3)
    shrink = 1 / np.sqrt(1 + (v * v).sum(1))[:, None]
    x = v * shrink
    energy, gradient = capture(x)
    if energy <= TARGET or time.process_time() > deadline:
        raise Finished
    return energy, (shrink * (gradient - x * (gradient * x).sum(1)[:, None])).ravel()


def start(random):
    x = random.normal(size=(COUNT, 3))
    x *= (0.9 * random.random(COUNT) ** (1 / 3) / np.linalg.norm(x, axis=1))[:, None]
    return (x / np.sqrt(1 - (x * x).sum(1))[:, None]).ravel()


def multistart(random, local):
    while True:
        minimize(objective, start(random), **local)


def hopping(random, local):
    basinhopping(objective, start(random), niter=10**6, T=0.01, minimizer_kwargs=local, seed=random)


def seconds(method, seed):
    began = time.process_time()
    local = {"method": "L-BFGS-B", "jac": True, "args": (began + PATIENCE,)}
    try:
        method(np.random.default_rng(seed), local)
    except Finished:
        return time.process_time() - began


print(json.dumps({method.__name__: [seconds(method, seed) for seed in range(SEEDS)] for method in (multistart, hopping)}))
