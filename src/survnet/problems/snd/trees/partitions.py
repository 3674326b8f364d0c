"""Tables of weighted partitions, with the rank-based reduction.

A state says which nodes of a bag a partial solution uses, and which of them it connects. It has
one hexadecimal digit for each place of the bag: 0 if the node is not used, and otherwise 1 plus
the first place of its block.

Two partitions of the same nodes join to one block exactly if an odd number of cuts is consistent
with both. So a minimum weight basis over GF(2) of the matrix of partitions and consistent cuts
completes every partition as cheaply as the whole table does (Bodlaender, Cygan, Kratsch and
Nederlof 2015). On s nodes, it has at most 2^(s-1) partitions.
"""

from typing import NamedTuple

import numpy as np

from survnet.graph.arrays import Bools, Floats, Ints
from survnet.runtime.deadline import checkpoint
from survnet.runtime.jit import inner_kernel, kernel

MAX_BAG = 15  # digits in a state
ONES = 0x111111111111111
WORD = 32  # bits in one entry of a row over GF(2)
MIN_REDUCED = 4  # all partitions of fewer nodes are nearly independent
NONE = -1


class Table(NamedTuple):
    """States, each with its least cost, and the two partial solutions that it is the union of."""

    state: Ints
    cost: Floats
    first: Ints
    second: Ints


@inner_kernel
def used_places(state: int) -> int:
    """The digit 1 at each place whose digit is not 0."""
    state |= state >> 2
    return (state | state >> 1) & ONES


@inner_kernel
def digit(state: int, place: int) -> int:
    return state >> 4 * place & 15


@inner_kernel
def relabelled(state: int, old: int, new: int) -> int:
    return state + (ONES - used_places(state ^ old * ONES)) * (new - old)


@kernel
def empty_table(size: int) -> Table:
    return Table(_unset(size), np.empty(size), _unset(size), _unset(size))


@kernel
def _unset(size: int) -> Ints:
    return np.full(size, NONE, np.int64)


@kernel
def keeping(table: Table, is_kept: Bools) -> Table:
    """The table, changed in place. Rows beyond the end of `is_kept` are dropped."""
    state, cost, first, second = table
    size = 0
    for row in range(len(is_kept)):
        if is_kept[row]:
            state[size], cost[size] = state[row], cost[row]
            first[size], second[size] = first[row], second[row]
            size += 1
    return Table(state[:size], cost[:size], first[:size], second[:size])


@kernel
def joined(one: Table, other: Table, shared: int, limit: float, max_work: int) -> tuple[Table, int]:
    """The unions, up to the cost `limit`, of states that use the same of the `shared` places.

    In the result, `first` and `second` are rows of the two tables. Also returns the work.
    If that is above `max_work`, the table is incomplete.
    """
    start, rows = _grouped(other.state, shared)
    size = work = 0
    table, slots = _rehashed(one, size, 2 * (len(one.state) + len(other.state)))
    for i in range(len(one.state)):
        group = _bits(used_places(one.state[i]) & shared)
        work += start[group + 1] - start[group]
    for i in range(len(one.state) if work <= max_work else 0):
        checkpoint()
        group = _bits(used_places(one.state[i]) & shared)
        if size + len(other.state) > len(table.state):
            table, slots = _rehashed(table, size, 2 * len(table.state))
        state, cost, first, second = table
        for position in range(start[group], start[group + 1]):
            j = rows[position]
            total = one.cost[i] + other.cost[j]
            if total > limit:
                continue
            union = _union(one.state[i], other.state[j])
            slot = _slot_of(union, state, slots)
            if slots[slot] == NONE:
                slots[slot] = size
                size += 1
            elif cost[slots[slot]] <= total:
                continue
            row = slots[slot]
            state[row], cost[row], first[row], second[row] = union, total, i, j
    return keeping(table, np.ones(size, np.bool_)), work


@kernel
def _grouped(states: Ints, places: int) -> tuple[Ints, Ints]:
    """A counting sort of the rows, by the `_bits` of those of the `places` that they use."""
    start = np.zeros(_bits(places) + 3, np.int64)
    for state in states:
        start[_bits(used_places(state) & places) + 2] += 1
    for group in range(1, len(start)):
        start[group] += start[group - 1]
    rows = _unset(len(states))
    for row in range(len(states)):
        group = _bits(used_places(states[row]) & places)
        rows[start[group + 1]] = row
        start[group + 1] += 1
    return start[:-1], rows


@inner_kernel
def _bits(places: int) -> int:
    """Hexadecimal digits that are 0 or 1, read as a binary number."""
    places = (places | places >> 3) & 0x0303030303030303
    places = (places | places >> 6) & 0x000F000F000F000F
    places = (places | places >> 12) & 0x000000FF000000FF
    return (places | places >> 24) & 0xFFFF


@inner_kernel
def _union(state: int, other: int) -> int:
    """The finest partition that is coarser than both."""
    place = 0
    while other >> 4 * place:
        label = digit(other, place)
        if label:
            own, first = digit(state, place), digit(state, label - 1)
            if own == 0:
                state |= (first if first else label) << 4 * place
            elif own != first:
                state = relabelled(state, max(own, first), min(own, first))
        place += 1
    return state


@kernel
def _rehashed(table: Table, size: int, capacity: int) -> tuple[Table, Ints]:
    """The first `size` rows with room for `capacity`, and a hash table of their states."""
    larger, slots = empty_table(capacity), _unset(2 * capacity + 1)
    for row in range(size):
        larger.state[row], larger.cost[row] = table.state[row], table.cost[row]
        larger.first[row], larger.second[row] = table.first[row], table.second[row]
        slots[_slot_of(table.state[row], larger.state, slots)] = row
    return larger, slots


@inner_kernel
def _slot_of(state: int, states: Ints, slots: Ints) -> int:
    """Linear probing, from a hash whose products fit in 63 bits."""
    mixed = (state >> 30) * 2654435761 + (state & 0x3FFFFFFF) * 2246822519
    slot = (mixed >> 16 & 0xFFFFFFFF) * len(slots) >> 32
    while slots[slot] != NONE and states[slots[slot]] != state:
        slot = slot + 1 if slot + 1 < len(slots) else 0
    return slot


@kernel
def representatives(table: Table, places: int, max_work: int) -> tuple[Table, int]:
    """For each set of used `places`, a minimum weight basis of its states. Also returns the work.

    The partition with one block serves wherever any other does, so none that costs more is kept.
    No further basis is computed once the work is above `max_work`.
    """
    start, rows = _grouped(table.state, places)
    is_kept = np.zeros(len(rows), np.bool_)
    work = 0
    for group in range(len(start) - 1):
        members = rows[start[group] : start[group + 1]]
        if len(members) == 0:
            continue
        used = used_places(table.state[members[0]])
        node_count = one_block = 0
        for place in range(MAX_BAG - 1, -1, -1):
            if digit(used, place):
                node_count += 1
                one_block = used * (place + 1)
        max_cost = np.inf
        for row in members:
            if table.state[row] == one_block:
                max_cost = table.cost[row]
        count = 0
        for row in members:
            if table.cost[row] < max_cost or table.state[row] == one_block:
                members[count] = row
                is_kept[row] = True
                count += 1
        if node_count >= MIN_REDUCED and count > 1 << node_count - 2 and work <= max_work:
            _sort_by_cost(members[:count], table.cost)
            work += _unmark_dependent(table.state, members[:count], 1 << node_count - 1, is_kept)
    return keeping(table, is_kept), work


@inner_kernel
def _sort_by_cost(rows: Ints, cost: Floats) -> None:
    """Shell's sort, which compiles in a fraction of the time that numpy's takes."""
    gap = len(rows)
    while gap > 1:
        gap = gap // 3 + 1 if gap > 2 else 1
        for position in range(gap, len(rows)):
            row, hole = rows[position], position
            while hole >= gap and cost[rows[hole - gap]] > cost[row]:
                rows[hole] = rows[hole - gap]
                hole -= gap
            rows[hole] = row


@kernel
def _unmark_dependent(states: Ints, rows: Ints, cut_count: int, is_kept: Bools) -> int:
    """Gaussian elimination on states of the same nodes, in order. Returns the work done."""
    words = (cut_count + WORD - 1) // WORD
    basis = np.zeros(cut_count * words, np.int64)
    pivot, cuts, block = _unset(cut_count), _unset(cut_count), _unset(MAX_BAG)
    rank = work = 0
    for row in rows:
        checkpoint()
        is_kept[row] = False
        if rank < cut_count:
            cut_number = _consistent_cuts(states[row], block, cuts)
            is_kept[row] = _extend_basis(basis, pivot, rank, words, cuts[:cut_number])
            work += 1 + rank * (1 + words // 16) // 16
            rank += int(is_kept[row])
    return work


@inner_kernel
def _extend_basis(basis: Ints, pivot: Ints, rank: int, words: int, ones: Ints) -> bool:
    """Reduce the vector with these `ones` by the basis, and append what is left unless it is 0."""
    vector = basis[rank * words : (rank + 1) * words]
    for column in ones:
        vector[column // WORD] |= 1 << column % WORD
    for k in range(rank):
        if vector[pivot[k] // WORD] >> pivot[k] % WORD & 1:
            earlier = basis[k * words : (k + 1) * words]
            for word in range(words):
                vector[word] ^= earlier[word]
    for word in range(words):
        if vector[word]:
            pivot[rank] = WORD * word
            while not vector[word] >> pivot[rank] % WORD & 1:
                pivot[rank] += 1
            return True
    return False


@inner_kernel
def _consistent_cuts(state: int, block: Ints, cuts: Ints) -> int:
    """Write the unions of blocks that avoid the first used node to `cuts`, and count them.

    Bit i of a cut stands for the used node number i + 1.
    """
    node = 0
    for place in range(MAX_BAG):
        block[place] = 0
        if digit(state, place):
            block[digit(state, place) - 1] |= 1 << node
            node += 1
    cuts[0] = 0
    count = 1
    for place in range(MAX_BAG):
        if block[place] and not block[place] & 1:
            for k in range(count):
                cuts[count + k] = cuts[k] | block[place] >> 1
            count *= 2
    return count
