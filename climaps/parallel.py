"""Where dask computes, and how many tasks it can run at once."""

import sys
from collections.abc import Callable
from typing import Any

import dask
import dask.threaded
from dask.base import get_scheduler
from dask.system import CPU_COUNT


def scheduler() -> Callable[..., Any]:
    """The function that computes the keys of a graph: that of the open cluster, or of dask's settings."""
    if "distributed" not in sys.modules and not dask.config.get("scheduler", None):
        return dask.threaded.get  # to look for a cluster, dask would import `distributed`, which is slow
    return get_scheduler() or dask.threaded.get


def cluster() -> Any:
    """The `distributed.Client` in use, or None."""
    client = getattr(scheduler(), "__self__", None)
    return client if hasattr(client, "nthreads") else None


def threads_in_a_process() -> int:
    """Those of the cluster's largest worker; or else this machine's."""
    return max(client.nthreads().values(), default=1) if (client := cluster()) else threads()


def threads(most_local: int | None = None) -> int:
    """Those of the cluster in use; or else this machine's, up to `most_local`."""
    if client := cluster():
        return max(sum(client.nthreads().values()), 1)
    local = dask.config.get("num_workers", None) or CPU_COUNT
    return min(local, most_local or local)
