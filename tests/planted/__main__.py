"""The long run: python -m tests.planted [--cases N] [--seed S] [--keep DIR]"""

import argparse
import sys
import tempfile
from collections import Counter
from pathlib import Path

import nwrates
from tests.as_used.office import Office
from tests.planted.cases import BLOCKS, MADE_UP, OURS, PUBLIC, Cases
from tests.planted.planning import EDITS
from tests.planted.scoring import FALSE, FOUND, MISSED, RESULTS

LARGEST, SEEDS_OF_THE_LARGEST = "ofgem-tariff-cap", (49, 99)


def source_of(seed):
    """Of each ten seeds, one is for a workbook of ours, one for blocks, two for public ones."""
    public = [name for name in PUBLIC if name != LARGEST]
    if seed in SEEDS_OF_THE_LARGEST and LARGEST in PUBLIC:
        return LARGEST
    if seed % 10 == 7:
        return "bp18" if seed % 30 == 27 else "rto-west"
    if seed % 10 == 3:
        return BLOCKS
    if seed % 5 == 4 and public:
        return public[seed // 5 % len(public)]
    return MADE_UP


def counts_of(case, keep):
    findings = nwrates.diff(*case.paths, warn=lambda _: None)
    score = case.score(findings)
    if score.faults:
        print(case.account(findings, score.faults), flush=True)
        if keep:
            folder = keep / case.paths[1].stem
            folder.mkdir(parents=True, exist_ok=True)
            for name, path in zip(("first", "second"), case.paths, strict=True):
                (folder / f"{name}.xlsx").write_bytes(path.read_bytes())
            print(f"  Kept in {folder}")
    return score.counts


def print_counts(counts):
    def print_row(title, kinds):
        figures = [sum(counts[kind, it] for kind in kinds) for it in (FOUND, MISSED, FALSE)]
        print(f"| {title} | {' | '.join(map(str, figures))} |")

    kinds = [*EDITS, *sorted({kind for kind, _ in counts} - {*EDITS, RESULTS})]
    print("\n| Edit | Found | Missed | Falsely reported |\n|---|---|---|---|")
    for kind in kinds:
        print_row(kind, [kind])
    print_row("All edits", kinds)
    print_row(RESULTS, [RESULTS])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=150)
    parser.add_argument("--seed", type=int, default=0, help="of the first case; the rest follow it")
    parser.add_argument("--keep", type=Path, help="save each pair that has a fault in this folder")
    parser.add_argument(
        "--only", choices=[MADE_UP, BLOCKS, *OURS, *PUBLIC], help="edit this one alone"
    )
    options = parser.parse_args()
    if not PUBLIC:
        print("The public workbooks are not beside the project, and are left out.")
    seeds = range(options.seed, options.seed + options.cases)
    sources = {seed: options.only or source_of(seed) for seed in seeds}
    counts = Counter()
    with tempfile.TemporaryDirectory() as folder, Office() as office:
        cases = Cases(office, folder)
        for seed, source in sources.items():
            counts += counts_of(cases.case(source, seed), options.keep)
    print("\nCases:", ", ".join(f"{n} {name}" for name, n in Counter(sources.values()).items()))
    print_counts(counts)
    return int(any(verdict != FOUND for _, verdict in counts))


if __name__ == "__main__":
    sys.exit(main())
