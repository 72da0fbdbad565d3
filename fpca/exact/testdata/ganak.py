"""Count the models of the DIMACS formula on standard input with Ganak.

Prints the count and the seconds that Ganak took, without start-up and parsing.
"""

import sys
import time

from pyganak import Counter


def main() -> None:
    counter = Counter()
    for line in sys.stdin:
        if line.startswith("p"):
            counter.new_vars(int(line.split()[2]))
        elif not line.startswith("c"):
            counter.add_clause([int(word) for word in line.split()[:-1]])
    start = time.perf_counter()
    count = counter.count()
    print(count, time.perf_counter() - start)


if __name__ == "__main__":
    main()
