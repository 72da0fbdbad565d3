"""Time PGMax's sum-product BP on the paper's factor graph of a rule.

Usage: with_pgmax.py RULE DAMPING < EDGES

Prints the density of occupied nodes, the iterations that bring every marginal
within 1e-5 of its limit, and the seconds that they take. Building the model,
compiling it and finding that number of iterations are not timed.
"""

import itertools
import sys
import time

import jax
import numpy as np
from pgmax import fgraph, fgroup, infer, vgroup

STEP = 4  # iterations between looks at the marginals
LIMIT = 64


def allowed_stars(rule: str, lower: int) -> list[list[int]]:
    """List the allowed values of a node's edges, of which the first `lower` lead to lower nodes.

    An edge's value is twice the state of its lower node plus that of its higher one.
    """
    return [
        [2 * other + own if k < lower else 2 * own + other for k, other in enumerate(others)]
        for own in (0, 1)
        for others in itertools.product((0, 1), repeat=len(rule) - 1)
        if rule[sum(others)] in ("+", str(own))
    ]


def main() -> None:
    rule, damping = sys.argv[1], float(sys.argv[2])
    edges = np.sort(np.loadtxt(sys.stdin, dtype=int))
    variables = vgroup.NDVarArray(num_states=4, shape=(len(edges),))
    sides: list[tuple[list[object], list[object]]] = [([], []) for _ in range(edges.max() + 1)]
    for e, (low, high) in enumerate(edges):
        sides[high][0].append(variables[e])
        sides[low][1].append(variables[e])
    model = fgraph.FactorGraph(variable_groups=variables)
    for lower in range(len(rule)):
        stars = [down + up for down, up in sides if len(down) == lower]
        model.add_factors(fgroup.EnumFactorGroup(stars, np.array(allowed_stars(rule, lower))))
    bp = infer.build_inferer(model.bp_state, backend="bp")
    run = jax.jit(lambda arrays, steps: bp.run(arrays, steps, damping, temperature=1.0), static_argnums=1)

    start = arrays = bp.init()
    marginals = []
    for _ in range(LIMIT // STEP):
        arrays = run(arrays, STEP)
        marginals.append(np.asarray(infer.get_marginals(bp.get_beliefs(arrays))[variables]))
    iterations = STEP * next(i + 1 for i, m in enumerate(marginals) if np.abs(m - marginals[-1]).max() < 1e-5)
    if iterations > LIMIT * 3 // 4:
        sys.exit("PGMax did not converge")

    seconds = []
    for _ in range(2):  # The first run compiles.
        before = time.perf_counter()
        jax.block_until_ready(run(start, iterations))
        seconds.append(time.perf_counter() - before)
    print((marginals[-1] @ [0, 0.5, 0.5, 1]).mean(), iterations, min(seconds))


if __name__ == "__main__":
    main()
