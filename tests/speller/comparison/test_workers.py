import os
import warnings

from joblib.externals.loky import process_executor

from speller.comparison.workers import spread


def test_a_worker_that_joblib_replaces_for_its_size_costs_no_result_and_no_warning():
    def outgrow(job):
        process_executor._MAX_MEMORY_LEAK_SIZE = -(2**60)
        process_executor._MEMORY_LEAK_CHECK_DELAY = 0
        return job, os.getpid()

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        process_of = dict(spread(outgrow, range(6), 2, None))
    assert sorted(process_of) == list(range(6))
    assert len(set(process_of.values())) > 2
    assert not caught
