"""Where the work is done: on this computer's cores, or on a Dask cluster."""

import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager
from typing import TypeVar

from joblib import Parallel, cpu_count, delayed, parallel_config

from acquisition.errors import SpellerError
from acquisition.extras import require_research
from speller.live.signals import ignore_terminal

_CONNECTION_S = 10
_Job = TypeVar("_Job")
_Done = TypeVar("_Done")


def spread(
    work: Callable[[_Job], _Done], jobs: Sequence[_Job], n_cores: int | None, scheduler: str | None
) -> Iterator[_Done]:
    """Each result as soon as it is there, in any order."""
    if not jobs:
        return
    n_jobs = -1 if scheduler else min(n_cores or cpu_count(), len(jobs))
    with _cluster(scheduler) if scheduler else _own_cores():
        parallel = Parallel(n_jobs, return_as="generator_unordered", batch_size=1)
        try:
            yield from parallel(map(delayed(work), jobs))
        except BrokenExecutor as error:
            raise SpellerError(
                "A worker process died, perhaps for lack of memory. Run the same command again "
                "to go on, with fewer --cores if it happens again."
            ) from error


@contextmanager
def _own_cores() -> Iterator[None]:
    # Ctrl-C reaches the workers too, but it is for us to end them.
    config = parallel_config("loky", inner_max_num_threads=1, initializer=ignore_terminal)
    with config, warnings.catch_warnings():
        # Between jobs, joblib replaces a worker that has grown by 300 MB, as one does when it
        # loads the neural model. No work is lost. A worker that dies raises an error instead.
        warnings.filterwarnings("ignore", "A worker stopped while some jobs", UserWarning)
        yield


@contextmanager
def _cluster(address: str) -> Iterator[None]:
    try:
        client = require_research("distributed").Client(address, timeout=_CONNECTION_S)
    except (OSError, ValueError) as error:
        raise SpellerError(
            f"No Dask scheduler answers at {address} ({error}). Give the address that "
            "`dask scheduler` prints, as in tcp://HOST:8786."
        ) from error
    with client:
        try:
            client.wait_for_workers(1, timeout=_CONNECTION_S)
        except TimeoutError as error:
            raise SpellerError(
                f"The scheduler has no worker. Start some with `dask worker {address}`."
            ) from error
        with parallel_config("dask", client=client):
            yield
