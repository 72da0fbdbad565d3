"""Prints the optimal size of a problem, as the integer programming solver HiGHS proves it.

It reads JSON from standard input: "smallest", and for each node its "rules" and "neighbours".
"""

import itertools
import json
import sys

import highspy


def runs(rule: str, state: int) -> list[tuple[int, int]]:
    """Returns the stretches of occupied neighbours beside which the rule allows the state."""
    allowed = [symbol in ("+", str(state)) for symbol in rule]
    groups = itertools.groupby(range(len(rule)), allowed.__getitem__)
    stretches = [list(counts) for ok, counts in groups if ok]
    return [(counts[0], counts[-1]) for counts in stretches]


def main() -> None:
    problem = json.load(sys.stdin)
    solver = highspy.Highs()
    solver.silent()
    solver.setOptionValue("threads", 1)
    solver.setOptionValue("mip_rel_gap", 0.0)
    occupied = [solver.addBinary() for _ in problem["rules"]]
    for own, rule, around in zip(occupied, problem["rules"], problem["neighbours"], strict=True):
        # The node picks one state, and one stretch that its count must lie in.
        picks = [(state, low, high, solver.addBinary()) for state in (0, 1) for low, high in runs(rule, state)]
        count = solver.qsum(occupied[j] for j in around)
        solver.addConstr(solver.qsum(pick for *_, pick in picks) == 1)
        solver.addConstr(solver.qsum(state * pick for state, *_, pick in picks) == own)
        solver.addConstr(solver.qsum(low * pick for _, low, _, pick in picks) <= count)
        solver.addConstr(solver.qsum(high * pick for *_, high, pick in picks) >= count)
        if runs(rule, 1) == [(0, 0)]:  # These follow from the above, but shorten the proof.
            for j in around:
                solver.addConstr(own + occupied[j] <= 1)
    size = solver.qsum(occupied)
    if problem["smallest"]:
        solver.minimize(size)
    else:
        solver.maximize(size)
    if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        sys.exit(f"HiGHS ended with {solver.getModelStatus()}")
    print(round(solver.getObjectiveValue()))


if __name__ == "__main__":
    main()
