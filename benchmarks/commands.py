"""Whole commands beside those of the first release: `python -m benchmarks.commands`. It needs git's history."""

import compileall
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from benchmarks.harness import CHECKOUT, ROUNDS, Run, best_in_turns, markdown_table, run_process

RELEASE = "aa38f29"
_LINK = ("--frequency", 20, "--elevation", 35, "--percent", 0.1)
_TWO_HOPS = "66 satellites, two hops as above, transparent"


def _unpack_release(folder: Path) -> None:
    archive = subprocess.run(["git", "archive", RELEASE], cwd=CHECKOUT, capture_output=True)
    if archive.returncode:
        raise SystemExit(f"This benchmark needs a clone with the commit {RELEASE}. Try `git fetch --unshallow`.")
    folder.mkdir()
    subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)


def _python(tree: Path, *words: object) -> Run:
    """Run Python with the climaps of `tree`, whatever is installed."""
    return run_process("env", f"PYTHONPATH={tree}", sys.executable, "-P", *words)


def _climaps(tree: Path, *words: object) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        return _python(tree, "-m", "climaps", *words[:-1], Path(folder, str(words[-1])))


def _two_hops(tree: Path) -> Run:
    plan = _python(tree, "-c", f"from benchmarks.coverage import times; print(times({_TWO_HOPS!r})[0])")
    return plan._replace(seconds=1e5 * float(plan.result))


def _row(title: str, job: Callable[[Path], Run], release: Path) -> tuple[str, ...]:
    new, old = best_in_turns({tree: partial(job, tree) for tree in (CHECKOUT, release)}, by="seconds").values()
    figures = (f"{run.seconds:.1f} s, {run.megabytes:,.0f} MB" for run in (new, old))
    return title, *figures, f"{new.seconds / old.seconds:.2f}", f"{new.megabytes / old.megabytes:.2f}"


def report() -> str:
    with tempfile.TemporaryDirectory() as folder:
        release = Path(folder, "release")
        _unpack_release(release)
        for tree in (release, CHECKOUT):
            compileall.compile_dir(tree / "climaps", quiet=1)
        fine_map = "map", "attenuation", *_LINK, "--resolution", 0.1, "--out", "map.nc"
        atlas = "atlas", release / "grids/default.toml", "--out", "atlas"
        jobs = {
            "`climaps map` at 0.1° to NetCDF": lambda tree: _climaps(tree, *fine_map),
            "`climaps atlas`, the release's 16 layers": lambda tree: _climaps(tree, *atlas),
            "Two hops under a constellation, for 100,000 cells": _two_hops,
        }
        rows = [_row(title, job, release) for title, job in jobs.items()]
    return (
        f"Beside the first release (commit {RELEASE}), with the same libraries and with bytecode cached. Each is the "
        f"best of {ROUNDS} runs, in which the two versions take turns. The commands are timed as whole processes on "
        "every core. The two hops are the last scenario under [Coverage](#coverage-coverage), timed as they are "
        "there.\n\n"
        + markdown_table(["Job", "climaps", "First release", "Ratio of times", "Ratio of peak memory"], rows)
    )


if __name__ == "__main__":
    print(report())
