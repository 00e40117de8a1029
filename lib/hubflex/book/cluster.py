"""Run jobs on a Dask cluster. A job carries its files, so the workers share no disk with us."""

import sys
from collections.abc import Iterator
from concurrent.futures import CancelledError, Executor
from contextlib import contextmanager

from hubflex.errors import HubflexError, InputError

RESUME = "Finished runs are kept, so the same command will resume."


class ClusterError(HubflexError):
    """The cluster could not finish a sweep."""


@contextmanager
def connect(address: str) -> Iterator[Executor]:
    """An executor on the scheduler at this address. Dask reruns the jobs of a worker that dies."""
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError(
            '--scheduler needs Dask. In the checkout, run: pip install ".[cluster]"'
        ) from None
    try:
        client = Client(address, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at '{address}': {error}") from None
    # Closing the client withdraws its jobs, where closing the executor would wait for them.
    with client:
        if not client.nthreads():
            print(f"Waiting for a worker to join {address}", file=sys.stderr)
        try:
            yield client.get_executor(pure=False)
        except KilledWorker as error:
            raise ClusterError(
                f"One run ended {error.allowed_failures + 1} workers in turn, perhaps for lack "
                f"of memory. {RESUME}"
            ) from None
        except CancelledError:
            raise ClusterError(f"The scheduler at {address} was lost. {RESUME}") from None
        except (ImportError, RuntimeError) as error:
            raise ClusterError(
                "The cluster could not start a run. Its scheduler and workers need this version "
                f"of hubflex and of its packages. {error}"
            ) from None
