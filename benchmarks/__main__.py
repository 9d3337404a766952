"""Run benchmarks and put their figures in docs/performance.md: `python -m benchmarks [NAME]...` (default: all)."""

import os
import re
import sys
from importlib import import_module
from unittest import mock

from benchmarks.harness import CHECKOUT, machine, with_block

PAGE = CHECKOUT / "docs/performance.md"


def main() -> None:
    blocks = re.findall(r"<!-- (\w+) -->", PAGE.read_text(encoding="utf-8"))
    names = [name for name in blocks if name != "machine"]
    if unknown := set(sys.argv[1:]) - set(names):
        raise SystemExit(f"Unknown benchmark: {', '.join(sorted(unknown))}. Choose from: {', '.join(names)}.")
    for name in sys.argv[1:] or names:
        print(f"Running {name}...", file=sys.stderr)
        with mock.patch.dict(os.environ):  # a dask cluster leaves settings there that slow the next benchmark's peers
            report = import_module(f"benchmarks.{name}").report()
        print(report, end="\n\n", flush=True)
        page = with_block(PAGE.read_text(encoding="utf-8"), name, report)
        PAGE.write_text(with_block(page, "machine", f"Measured on: {machine()}."), encoding="utf-8")


if __name__ == "__main__":
    main()
