"""Run the evaluator on generated problems with known answers. Exits 1 if any value is wrong.

The problems run in a child process, since a library can hang where no signal reaches it.
"""

import argparse
import multiprocessing
import sys
import time
from collections import Counter
from collections.abc import Iterator
from multiprocessing.connection import Connection

from problems import FAMILIES
from problems.problem import NoReference, attempt

COUNTS = {
    "integrals": 1000,
    "peaks and windows": 240,
    "sums": 420,
    "products": 200,
    "solved by SymPy": 408,
    "special functions": 8000,
}
SLOW = 2
"""Seconds, beyond which a problem is listed."""
COLUMNS = ("right", "refused", "wrong", "undefined", "no reference")


def work(family: str, seeds: range, pipe: Connection) -> None:
    """For each seed, sends None once the problem is made, and then its column and a description."""
    for seed in seeds:
        try:
            problem = FAMILIES[family](seed)
        except NoReference as error:
            pipe.send(("no reference", str(error)))
            continue
        pipe.send(None)
        start = time.perf_counter()
        outcome = attempt(problem)
        if (seconds := time.perf_counter() - start) > SLOW:
            print(f"slow: {family}, seed {seed}, {seconds:.0f} s, {outcome.verdict}: {outcome.detail}", flush=True)
        is_undefined = problem.answer is None and outcome.verdict != "wrong"
        pipe.send(("undefined" if is_undefined else outcome.verdict, f"{problem.kind}: {outcome.detail}"))


def results(family: str, seeds: range, patience: dict[str, float]) -> Iterator[tuple[int, str, str]]:
    """A child that hangs or dies is replaced. That counts against the evaluator once the problem is made."""
    while seeds:
        receiver, sender = multiprocessing.Pipe(duplex=False)
        child = multiprocessing.Process(target=work, args=(family, seeds, sender), daemon=True)
        child.start()
        sender.close()
        try:
            while seeds:
                seed, seeds = seeds[0], seeds[1:]
                for column in ("no reference", "wrong"):
                    if not receiver.poll(patience[column]):
                        raise EOFError
                    if result := receiver.recv():
                        yield seed, *result
                        break
        except EOFError:
            child.join(0.1)
            if child.exitcode == 1:
                raise SystemExit(f"the generator failed: {family}, seed {seed}") from None
            yield seed, column, "the process hung or died"
        finally:
            child.kill()
            child.join()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--family", action="append", choices=FAMILIES, help="default: all")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, help="of problems in each family")
    parser.add_argument("--show", action="append", choices=COLUMNS, default=["wrong"], help="list these as well")
    parser.add_argument("--patience", type=float, default=120, help="seconds that the evaluator has for a problem")
    options = parser.parse_args()

    table: dict[str, Counter[str]] = {}
    for family in options.family or FAMILIES:
        seeds, start = range(options.first, options.first + (options.count or COUNTS[family])), time.perf_counter()
        table[family] = Counter()
        # SymPy takes seconds over an integral, and mpmath may take for ever over a function.
        patience = {"no reference": 2 if family == "special functions" else 60, "wrong": options.patience}
        for seed, column, detail in results(family, seeds, patience):
            table[family][column] += 1
            if column in options.show:
                print(f"{column}: {family}, seed {seed}, {detail}", flush=True)
        table[family]["seconds"] = round(time.perf_counter() - start)
    table["all"] = sum(table.values(), Counter())

    print(f"\n| family | {' | '.join(COLUMNS)} | given a value | seconds |\n|{'---|' * (len(COLUMNS) + 3)}")
    for family, counts in table.items():
        share = counts["right"] / max(1, counts["right"] + counts["refused"] + counts["wrong"])
        print(f"| {family} | {' | '.join(str(counts[each]) for each in COLUMNS)} | {share:.1%} | {counts['seconds']} |")
    return int(table["all"]["wrong"] > 0)


if __name__ == "__main__":
    sys.exit(main())
