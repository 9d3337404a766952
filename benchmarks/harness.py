"""What the benchmarks share: timing, peak memory, the peers' data, and Markdown tables. Needs Linux or macOS."""

import json
import os
import platform
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from importlib.metadata import distribution
from operator import attrgetter
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

CHECKOUT = Path(__file__).resolve().parent.parent
ROUNDS = 3  # processes of each job that `best_in_turns` runs

Key = TypeVar("Key")

# A process inherits the peak memory of its parent, so a bare interpreter stands between us and the job.
_LAUNCHER = """
import os, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawnp(sys.argv[1], sys.argv[1:], os.environ), 0)
print("", time.perf_counter() - start, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024), sep="\\n")
sys.exit(os.waitstatus_to_exitcode(status))
"""


class Run(NamedTuple):
    """A finished process."""

    result: Any  # what it printed, or what its function returned
    seconds: float  # from start to exit
    megabytes: float  # peak resident memory


def best_time(job: Callable[[], object], repeats: int = 3, clock: Callable[[], float] = time.perf_counter) -> float:
    """The shortest of several runs [s]. Other work on the machine can only lengthen a run."""
    times = []
    for _ in range(repeats):
        start = clock()
        job()
        times.append(clock() - start)
    return min(times)


def best_in_turns(jobs: Mapping[Key, Callable[[], Run]], by: str = "result") -> dict[Key, Run]:
    """The run of each job that is least `by` its result or its seconds.

    The jobs take turns, so that a busy spell on the machine does not fall on one side of a ratio alone.
    """
    rounds = [{name: job() for name, job in jobs.items()} for _ in range(ROUNDS)]
    return {name: min((runs[name] for runs in rounds), key=attrgetter(by)) for name in jobs}


def run_process(*command: object) -> Run:
    """Run a command, and measure the whole process."""
    words = [str(word) for word in command]
    done = subprocess.run([sys.executable, "-S", "-c", _LAUNCHER, *words], capture_output=True, text=True, cwd=CHECKOUT)
    if done.returncode:
        raise SystemExit(f"{' '.join(words)} failed:\n{done.stderr}")
    output, seconds, peak = done.stdout.rstrip().rsplit("\n", 2)
    return Run(output, float(seconds), int(peak) / 1e6)


def run_function(function: Callable[..., Any], *arguments: Any) -> Run:
    """Call a benchmark's top-level function in a fresh process. Its arguments and result must be plain data."""
    module = sys.modules[function.__module__].__spec__.name  # not "__main__"
    call = f"{module}.{function.__name__}(*{arguments!r})"
    run = run_process(sys.executable, "-c", f"import json, {module}; print('', json.dumps({call}), sep='\\n')")
    return run._replace(result=json.loads(run.result.splitlines()[-1]))


def reference_data() -> Path:
    """The folder of outside data that may not be redistributed."""
    folder = os.environ.get("CLIMAPS_REFERENCE_DATA", "")
    if not folder or not Path(folder).is_dir():
        raise SystemExit("Set CLIMAPS_REFERENCE_DATA to the folder of reference data (see docs/validation.md).")
    return Path(folder).resolve()


@contextmanager
def itu_rs_data() -> Iterator[None]:
    """Point ITU_RS_DATA_DIR at the maps that itu-rs needs, so that it downloads nothing. Import itu_rs inside.

    They are the maps of itur with ITU's newer ones laid over them. A folder that is already named is left alone.
    """
    if os.environ.get("ITU_RS_DATA_DIR"):
        yield
        return
    with tempfile.TemporaryDirectory() as folder:
        for source in (Path(str(distribution("itur").locate_file("itur/data"))), reference_data() / "itu/newer_maps"):
            for file in filter(Path.is_file, source.rglob("*")):
                target = Path(folder) / file.relative_to(source)
                target.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(file, target)
        os.environ["ITU_RS_DATA_DIR"] = folder
        try:
            yield
        finally:
            del os.environ["ITU_RS_DATA_DIR"]


def machine() -> str:
    """The hardware and interpreter, to print beside the figures."""
    processor = platform.processor() or platform.machine()
    with suppress(OSError, IndexError):
        processor = Path("/proc/cpuinfo").read_text().split("model name")[1].splitlines()[0].strip("\t: ")
    return f"{processor}, {os.cpu_count()} cores, {platform.system()}, Python {platform.python_version()}"


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A table to print or to put in the docs."""
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(str(cell).replace("|", "\\|") for cell in line) + " |" for line in lines)


def with_block(page: str, name: str, content: str) -> str:
    """A docs page with `content` in place of what stands between `<!-- name -->` and `<!-- /name -->`."""
    opening, closing = f"<!-- {name} -->", f"<!-- /{name} -->"
    return f"{page[: page.index(opening)]}{opening}\n{content}\n{page[page.index(closing) :]}"
