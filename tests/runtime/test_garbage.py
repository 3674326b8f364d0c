import gc
from contextlib import suppress

from survnet.runtime.garbage import no_garbage_collection


def test_the_collector_runs_again_after_an_error_but_not_within_an_outer_pause():
    with suppress(KeyError), no_garbage_collection():
        with no_garbage_collection():
            pass
        assert not gc.isenabled()
        raise KeyError
    assert gc.isenabled()
