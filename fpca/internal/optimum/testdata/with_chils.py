"""Prints the size of the independent set that CHILS finds, and the processor time that it took.

It reads JSON from standard input: "seconds", the number of "searches", and each node's "neighbours".
"""

import itertools
import json
import sys
import time

import chszlablib
import numpy as np


def main() -> None:
    problem = json.load(sys.stdin)
    lists = problem["neighbours"]
    starts = np.cumsum([0, *map(len, lists)])
    ends = np.fromiter(itertools.chain.from_iterable(lists), np.int32)
    graph = chszlablib.Graph.from_csr(starts, ends)

    # CHILS stops by the clock, so on a busy machine it runs again until it has had its share.
    limit = seconds = problem["seconds"]
    while True:
        start = time.process_time()
        found = chszlablib.IndependenceProblems.chils(
            graph, time_limit=limit, num_concurrent=problem["searches"], seed=1
        )
        used = time.process_time() - start
        if used > 0.97 * seconds:
            break
        limit *= 1.1 * seconds / used
    chosen = set(found.vertices.tolist())
    if any(j in chosen for i in chosen for j in lists[i]):
        sys.exit("the set is not independent")
    print(len(chosen), used)


if __name__ == "__main__":
    main()
