"""The long run: python -m tests.slips [--workbooks FOLDER] [MODEL...]"""

import argparse
import re
import sys
import tempfile
from collections import Counter
from pathlib import Path

import nwrates
from tests.blanks import model_of
from tests.slips.listed import is_listed
from tests.slips.trial import AMBER, MISSED, RED, SMALL, Case, built_in

VERDICTS = (RED, AMBER, SMALL, MISSED)


def verdicts_of(model, options):
    with tempfile.TemporaryDirectory() as out:
        if options.workbooks:
            case = Case(options.workbooks / f"{model}.xlsx")
        else:
            case = Case(built_in(out, model))
    return {slip: case.verdict(slip) for slip in case.slips() if re.search(options.only, str(slip))}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="*", default=[*nwrates.MODELS, "utility-bill-blank"])
    parser.add_argument("--workbooks", type=Path, help="a folder of examples already built")
    parser.add_argument("--only", default="", help="the slips that match this pattern")
    options = parser.parse_args()
    counts, unlisted = {}, 0
    for model in options.models:
        verdicts = verdicts_of(model, options)
        counts[model] = Counter(verdicts.values())
        for slip, verdict in verdicts.items():
            if verdict == MISSED and not is_listed(model_of(model), slip):
                unlisted += 1
                print(f"Missed, and not in listed.py: {model}, {slip}", flush=True)
    counts["All"] = sum(counts.values(), Counter())
    print("\n| Model | Slips | Red | Amber | Green, under 1% | Green, over 1% |")
    print("|---|---|---|---|---|---|")
    for model, count in counts.items():
        figures = count.total(), *(count[verdict] for verdict in VERDICTS)
        print(f"| {model} | {' | '.join(f'{figure:,}' for figure in figures)} |")
    return int(unlisted > 0)


if __name__ == "__main__":
    sys.exit(main())
