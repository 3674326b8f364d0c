"""The order of the open nodes, and the cap on their memory."""

from types import SimpleNamespace

from survnet.mip.tree import node_queue
from survnet.mip.tree.node_queue import NodeQueue


def queue_of(bounds):
    queue = NodeQueue()
    for depth, bound in enumerate(bounds):
        queue.push(SimpleNamespace(bound=bound, bytes=10), depth)
    return queue


def depths(queue):
    return [queue.pop()[1] for _ in range(len(queue))]


def test_the_least_bound_comes_first_and_of_equal_ones_the_newest():
    assert depths(queue_of([3, 1, 2, 1])) == [3, 1, 2, 0]


def test_beyond_the_cap_the_search_goes_depth_first_and_the_bound_covers_all(monkeypatch):
    monkeypatch.setattr(node_queue, "MAX_BYTES", 15)
    queue = queue_of([3, 2, 1, 9])
    assert queue.bound == 1
    assert depths(queue.copy()) == depths(queue) == [3, 2, 1, 0]
