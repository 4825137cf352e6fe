r"""
The torsion of all bases

Each block is searched by itself. The torsion of a basis is the sum of those of its parts.

EXAMPLES::

    sage: from sage_forests.linalg.elimination import Elimination
    sage: from sage_forests.linalg.sparse import SparseMatrix
    sage: from sage_forests.runs.census import census
    sage: E = Elimination(SparseMatrix.from_sage(matrix([[2, 0, 1], [0, 2, 2]])))
    sage: sorted(census(E, None, None).items())
    [((2,), 1), ((2, 2), 1), ((4,), 1)]
"""

from concurrent.futures import Executor
from dataclasses import asdict, dataclass, field, fields
from functools import partial
from math import prod
from typing import Any

from ..bases.blocks import Block, product, split
from ..bases.minors import MinorSearch
from ..bases.orbits import OrbitSearch, SearchPlan, expected_sets, least_seconds, plan_search
from ..bases.orderly import Prefix, Search, Tally
from ..bases.planning import Cost, MinorPlan, plan_minors
from ..linalg.determinants.gram import weighted_basis_count
from ..linalg.elimination import Elimination
from ..linalg.modular import invariant_chain
from ..linalg.network import is_network_matrix
from ..linalg.sparse import SparseMatrix
from ..support.choices import chose
from ..support.limits import OutOfReachError
from ..support.progress import YEAR, duration
from .checkpoint import Checkpoint, counts_in, progress_in, stored_counts
from .sharing import Save, run

Plan = MinorPlan | SearchPlan
Columns = tuple[int, ...]
# A search that takes fewer seconds is run without planning the other kind of search.
_SHORT = 1.0
# The names under which checkpoints store those parts of a plan that have other names in the code.
_STORED_NAMES = {"branching": "walked", "indexing": "arrayed", "packed": "low"}


def _worker(matrix: SparseMatrix, plan: Plan) -> Search:
    if isinstance(plan, MinorPlan):
        return MinorSearch(matrix, plan).by_torsion
    return OrbitSearch(Elimination(matrix), plan).by_torsion


def _tuples(value: Any) -> Any:
    return tuple(map(_tuples, value)) if isinstance(value, list) else value


@dataclass
class _BlockCensus:
    """The census of one block, as far as it has come. Without a plan, it is finished."""

    tally: Tally
    plan: Plan | None = None
    pending: list[Prefix] = field(default_factory=list)
    cost: Cost = Cost(0, 0)


Searches = list[tuple[Block, _BlockCensus]]


def _stored_search(stored: dict[str, Any]) -> _BlockCensus:
    settings = stored["settings"]
    tally, pending = progress_in(stored)
    if not pending:
        return _BlockCensus(tally)
    kind = MinorPlan if "walked" in settings else SearchPlan
    plan = kind(*(_tuples(settings[_STORED_NAMES.get(f.name, f.name)]) for f in fields(kind)))
    return _BlockCensus(tally, plan, pending, Cost(0, settings["total_work"] or 0))


def _refuse_years(seconds: float, qualifier: str) -> None:
    if seconds > YEAR:
        cause = f"this census would take {qualifier} {duration(seconds)} on one core"
        advice = "pass executor= or checkpoint= to run it all the same, or sample with torsion_statistics()"
        raise OutOfReachError(f"{cause}; {advice}")


def _needs_no_search(block: Elimination) -> bool:
    return block.corank == 0 or is_network_matrix(block.matrix)


def _new_search(block: Elimination, allows_years: bool) -> _BlockCensus:
    """Choose for one block: a determinant for a graph, or else the search that is expected to be quicker."""
    log = partial(chose, "torsion census", rank=block.rank, corank=block.corank)
    if _needs_no_search(block):
        log("a determinant, since all the forests have the same torsion")
        count = weighted_basis_count(block) if block.corank else 1
        return _BlockCensus(Tally({block.torsion: count}))
    _refuse_years(0 if allows_years else least_seconds(block), "more than")
    offer: tuple[Plan, Cost] | None = plan_minors(block)
    if offer is None or offer[1].seconds >= _SHORT:
        rival = plan_search(block, block.rank)
        offer = offer if offer and offer[1].seconds < rival[1].seconds else rival
    engine = "arrays of minors" if isinstance(offer[0], MinorPlan) else "the search by orbits"
    log(engine, seconds=offer[1].seconds)
    return _BlockCensus(Tally(), offer[0], [()], offer[1])


def _searches(
    whole: Elimination, begun: dict[Columns, _BlockCensus], allows_years: bool
) -> Searches:
    """Return the blocks, each with the search that was begun on it or a new one."""
    columns = list(range(whole.matrix.ncols))
    is_one_block = tuple(columns) in begun or _needs_no_search(whole)
    found = [
        (block, begun.get(tuple(block.columns)) or _new_search(block.elimination, allows_years))
        for block in ([Block(columns, whole, 1)] if is_one_block else split(whole, torsion=True))
    ]
    _refuse_years(0 if allows_years else sum(search.cost.seconds for _, search in found), "about")
    return found


def _resumed(elimination: Elimination, stored: dict[str, Any]) -> Searches:
    settings, search = stored["settings"], _stored_search(stored)
    if isinstance(search.plan, SearchPlan) and not search.cost.work:
        search.cost = Cost(0, expected_sets(elimination, search.plan))
    begun = {tuple(key): _BlockCensus(counts_in(n)) for key, n in settings["finished"]}
    begun[tuple(settings["columns"] or range(elimination.matrix.ncols))] = search
    return _searches(elimination, begun, allows_years=True)


def _finish(
    block: Block, search: _BlockCensus, executor: Executor | None, save: Save | None
) -> None:
    assert search.plan is not None
    if save:
        save(search.tally, search.pending)  # a file that cannot be written is reported first
    build, work = partial(_worker, block.elimination.matrix, search.plan), search.cost.work
    progress = "torsion census", lambda so_far: min(so_far.work, int(work)) / work
    search.tally = run(build, search.tally, search.pending, executor, save, progress)


def census(
    elimination: Elimination, executor: Executor | None, checkpoint: Checkpoint | None
) -> Tally:
    """Count all the column bases by the invariant factors of their torsion."""
    stored = checkpoint.read() if checkpoint else None
    allows_years = executor is not None or checkpoint is not None
    searches = _resumed(elimination, stored) if stored else _searches(elimination, {}, allows_years)
    # A file lists the finished blocks, so those that are finished already come first.
    searches.sort(key=lambda pair: (bool(pair[1].pending), not pair[1].tally))
    finished: list[Any] = []
    for block, search in searches:
        if search.plan is not None:
            settings = {_STORED_NAMES.get(k, k): part for k, part in asdict(search.plan).items()}
            settings |= {
                "total_work": search.cost.work,
                "columns": block.columns,
                "finished": finished,
            }
            _finish(block, search, executor, checkpoint.saver(settings) if checkpoint else None)
        finished.append([block.columns, stored_counts(search.tally)])
    factors = ((+search.tally, block.copies) for block, search in searches)
    tally = Tally(product(factors, (), lambda a, b: invariant_chain(a + b)))
    searched = any(search.plan for _, search in searches)
    if stored or searched:
        total = sum(prod(group) ** 2 * count for group, count in tally.items())
        if total != (due := weighted_basis_count(elimination)):
            cause = f"the census has weighted sum {total}, but the tree number is {due}"
            raise ArithmeticError(cause)
    if checkpoint and not searched and (not stored or stored["pending"]):
        checkpoint.saver({})(tally, [])
    return tally
