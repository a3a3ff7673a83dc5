"""The long run: python -m tests.as_used [--seed N] [--every] [MODEL...]"""

import argparse
import re
import sys
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import nwrates
from tests.as_used.edits import EDITS
from tests.as_used.office import Office
from tests.as_used.trial import KEPT, RED, RIGHT, SAID, Case, build_case, plan_of
from tests.blanks import BLANK_WORKBOOKS, model_of
from tests.support import SMALLER


def outcomes_of(model, options):
    outcomes = []
    with tempfile.TemporaryDirectory() as folder, Office() as office:
        build_case(model, Path(folder))
        case = Case(model, Path(folder))
        for target, kind in plan_of(case, options.seed, options.every):
            if not re.search(options.only, kind):
                continue
            outcomes.append(outcome := case.tried(office, target, kind, options.seed))
            if options.verbose or not outcome.is_sound:
                print(" | ".join(outcome), flush=True)
    return outcomes


def print_counts(title, groups):
    print(f"\n| {title} | Edits | Right | Red | Unsound | Extracted whole | Named what it left |")
    print("|---|---|---|---|---|---|---|")
    for name, outcomes in groups.items():
        count = Counter(verdict for it in outcomes for verdict in (it.workbook, it.extract))
        unsound = sum(not it.is_sound for it in outcomes)
        figures = len(outcomes), count[RIGHT], count[RED], unsound, count[KEPT], count[SAID]
        print(f"| {name} | {' | '.join(map(str, figures))} |")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="*", default=[*nwrates.MODELS, *BLANK_WORKBOOKS])
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--every", action="store_true", help="every edit of every block: hours")
    parser.add_argument("--only", default="", help="those edits whose name matches this pattern")
    parser.add_argument("--verbose", action="store_true", help="print the sound outcomes too")
    options = parser.parse_args()
    slowest_first = sorted(options.models, key=lambda model: model_of(model) not in SMALLER)
    with ProcessPoolExecutor(2) as pool:
        runs = {model: pool.submit(outcomes_of, model, options) for model in slowest_first}
    by_model = {model: runs[model].result() for model in options.models}
    outcomes = [outcome for some in by_model.values() for outcome in some]
    print_counts("Model", by_model | {"All": outcomes})
    print_counts("Edit", {kind: [it for it in outcomes if it.edit == kind] for kind in EDITS})
    return int(not all(outcome.is_sound for outcome in outcomes))


if __name__ == "__main__":
    sys.exit(main())
