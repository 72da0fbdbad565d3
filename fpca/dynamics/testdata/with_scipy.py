"""Runs an automaton with NumPy and SciPy. Prints the occupied nodes of the first run, and the processor time.

It reads JSON from standard input: the "rule", the "neighbours" of all nodes in one list, the first run's
"start", and the numbers of "steps" and of "starts". The runs are the columns of one matrix of bytes.
"""

import json
import sys
import time

import numpy as np
import scipy.sparse


def main() -> None:
    problem = json.load(sys.stdin)
    rule, ends = problem["rule"], np.array(problem["neighbours"], np.int32)
    degree, nodes = len(rule) - 1, len(problem["start"])
    rows = np.arange(0, len(ends) + 1, degree, dtype=np.int32)
    adjacency = scipy.sparse.csr_array((np.full(len(ends), 2, np.uint8), ends, rows), (nodes, nodes))

    # Bit 2k + s is the state that follows s beside k occupied neighbours. A shift is faster than a look-up.
    table = sum({"0": 0, "1": 3, "+": 2, "-": 1}[symbol] << 2 * k for k, symbol in enumerate(rule))
    bits = np.min_scalar_type(4 ** len(rule) - 1).type(table)
    states = np.random.default_rng(1).integers(0, 2, (nodes, problem["starts"]), np.uint8)
    states[:, 0] = [int(state) for state in problem["start"]]

    began = time.process_time()
    for _ in range(problem["steps"]):
        index = adjacency @ states
        index += states
        states = (bits >> index).astype(np.uint8, copy=False)
        states &= 1
    used = time.process_time() - began
    print(states[:, 0].sum(), used)


if __name__ == "__main__":
    main()
