"""Fuzz the parsers: any input gives a result or a SymrelError, and soon.

    python -m tests.fuzz [NAME ...] [--seconds 60] [--seed 1] [--keep FOLDER]

Each module ``fuzz_*.py`` here has a list `TARGETS`. Names choose modules or single targets.
"""

import argparse
import pkgutil
import sys
import tempfile
from importlib import import_module
from pathlib import Path

from tests.fuzz.runner import fuzz


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.fuzz")
    parser.add_argument("names", nargs="*", help="modules, less fuzz_, or targets; by default all")
    parser.add_argument("--seconds", type=float, default=60, help="CPU time for each target")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--keep", type=Path, default=Path(tempfile.gettempdir(), "symrel-fuzz"))
    arguments = parser.parse_args()
    found = pkgutil.iter_modules([str(Path(__file__).parent)])
    modules = [x.name.removeprefix("fuzz_") for x in found if x.name.startswith("fuzz_")]
    names = set(arguments.names or modules)
    targets = [
        target
        for module in (sorted(names) if names <= set(modules) else modules)
        for target in import_module(f"tests.fuzz.fuzz_{module}").TARGETS
        if names & {module, target.name}
    ]
    if not targets:
        parser.error(f"nothing to run; the modules are {', '.join(modules)}")
    return sum(fuzz(x, arguments.seconds, arguments.seed, arguments.keep) for x in targets) > 0


sys.exit(main())
