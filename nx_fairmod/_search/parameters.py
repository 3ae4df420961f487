"""The tuned numbers of the search, apart from those that differ between presets.

Work is counted in *steps*, never by the clock, so that a seed repeats. A step is about
the reading of one neighbour, and takes a few nanoseconds. Temperatures and penalties
are in mean edge weights, or in critical temperatures where a comment says so.
"""

from dataclasses import dataclass

from .._kernels.multilevel.moves import MoveLimits

MOVES = MoveLimits(
    # Besides its neighbours' communities, a node tries this many from each list.
    nonempty_targets=8,
    infeasible_targets=6,
    # For a swap, a node looks at this many members of the target, and evaluates this
    # many of them as partners.
    swap_sample=32,
    swap_partners=8,
    # A node is visited if its margin is below this many temperatures. If not, its
    # margin decays by this many a sweep, so that every node is visited now and then.
    active_margin=1.5,
    margin_decay=0.5,
)


@dataclass(frozen=True)
class MultilevelParameters:
    """Aggregation, and the order in which nodes are visited."""

    #: A refinement must close this share of the gap between the number of nodes and
    #: that of communities, or the levels would never end.
    min_contraction: float = 0.25
    #: Sweeps on each coarse level. Few are needed, since all cover the same ground.
    coarse_sweeps: int = 3
    #: A level with under this share of the edges is visited in full. That is cheap, and
    #: its nodes are so heavy that a move changes the margins of more than neighbours.
    small_level: float = 1 / 8
    #: Two levels with more neighbours than this are not held in memory at once.
    large_level: int = 4_000_000
    #: The steps that setting up a level is worth, whatever its size.
    level_steps: int = 30_000
    #: If a sweep of the graph takes fewer steps, a whole pass is one kernel call.
    small_graph: int = 60_000
    #: With fewer than these, a quicker form for the starts is not worth compiling.
    medium_graph: int = 1_000_000
    #: More nodes than this are visited in runs of consecutive numbers, of this length,
    #: which the processor reads much sooner than scattered ones.
    runs_above: int = 4096
    run_length: int = 256
    #: Slots for new communities, besides as many as there are communities.
    spare_communities: int = 8


@dataclass(frozen=True)
class InitialParameters:
    """The unconstrained Louvain runs that give initial partitions."""

    #: Communities merge easily under constraints but never split, so the resolution is
    #: multiplied by this.
    resolution_factor: float = 2.0
    #: While communities are too large for their limits, it rises further by this
    #: factor, at most this many times.
    resolution_step: float = 1.6
    max_steps: int = 24
    #: Sweeps on the first level, when the result will be reworked.
    first_sweeps: int = 2
    #: The most sweeps on any level of `fair_louvain_communities`.
    max_sweeps: int = 100


@dataclass(frozen=True)
class AnnealingParameters:
    """Simulated annealing, in stages with a multilevel pass between them."""

    stages: int = 3
    #: It ends at this share of its first temperature, where few nodes move any more.
    final_share: float = 0.25
    #: With this many sweeps in a stage, it can afford to end lower.
    long_sweeps: int = 32
    long_final_share: float = 0.16
    #: Over the whole run, a penalty can rise by this power of e...
    penalty_range: float = 12.0
    #: ...by factors large enough to react, and small enough to try cheap moves first.
    min_rise: float = 1.1
    max_rise: float = 1.5
    #: Its length is this factor times this power of the sweeps that the budget allows.
    length_factor: float = 3.0
    length_power: float = 0.45
    #: With swaps, penalties take this many times as long to settle.
    length_with_swaps: int = 8
    min_sweeps: int = 3
    #: On up to this many nodes, it is repeated as often as fits into the budget and
    #: into these steps for each node. On more, a population makes better use of them.
    repeat_nodes: int = 100
    repeat_steps: int = 50_000
    #: Graphs differ in the penalties that suit them, so each time draws a factor.
    repeat_penalties: tuple[float, float] = (0.3, 2.5)
    #: The confidence and the fewest repeats with which `passes.Repeats` may end early.
    agreement: tuple[float, int] = (8.0, 12)
    #: Penalties stay below this many times the minimum. Higher ones would merge
    #: communities that moves at a lower temperature can still repair.
    penalty_ceiling: float = 20
    #: A repeat has no repair to follow it, and a needless merge spoils only that one.
    repeat_ceiling: float = 100


@dataclass(frozen=True)
class SubtreeParameters:
    """Annealing by moves of subtrees, where a sweep moves one for each community."""

    #: It gets about this share of the budget. But the sweeps stay within these limits,
    #: and this many for each node.
    budget: float = 0.35
    sweeps: tuple[int, int] = (50, 4000)
    per_node: int = 10
    #: It draws a factor on the temperature, and cools to this share of that.
    heats: tuple[float, float] = (0.3, 1.5)
    final_share: float = 0.4
    #: Moves are judged at a resolution that is higher by a factor from this range. The
    #: easiest way to be fair is to grow, and this holds the largest community back.
    resolutions: tuple[float, float] = (1.5, 5.0)
    #: Penalties could rise by this power of e in all, and so drive the search back and
    #: forth across the bounds. If they fell faster, all would seldom hold at once.
    penalty_range: float = 40.0
    decay_exponent: float = 0.1
    #: The least penalty is drawn too. The greatest is as high as rounding allows, since
    #: penalties that sit at a ceiling no longer tell hard bounds from easy ones.
    floors: tuple[float, float] = (0.03, 0.5)
    ceiling: float = 1e9


@dataclass(frozen=True)
class TabuParameters:
    """Tabu search of a tiny graph."""

    #: If the constraints cost less than this share of the score, annealing is enough.
    min_loss: float = 0.1
    #: A round has this many runs, and each of those this many moves for each node.
    runs: int = 8
    moves: int = 4
    #: The factors by which penalties rise and fall after each move, and their range.
    factors: tuple[float, float] = (1.04, 0.98)
    penalties: tuple[float, float] = (0.5, 100.0)
    #: A number of communities is settled once so many runs have found its best score,
    #: to within this share.
    hits: int = 5
    same_score: float = 0.002
    #: It is given up after so many runs, if they stay this share below the incumbent.
    runs_in_vain: int = 16
    hopeless: float = 0.07
    #: If it beats annealing by this share, the case is hard: both counts of runs are
    #: multiplied by this factor.
    hard_case: tuple[float, float] = (0.007, 3.0)


@dataclass(frozen=True)
class RepairParameters:
    """The repairs, which work in rounds of a few sweeps and one multilevel pass."""

    sweeps: int = 8
    #: Enough rounds to raise a penalty past any loss of modularity, and the rounds
    #: after a merge or towards quotas, which have a sure way to go on.
    rounds: int = 10
    few_rounds: int = 4
    #: The most swaps that a node of an infeasible community tries in one sweep.
    swaps: int = 16
    #: A sweep that moves no more than this share of the nodes is not repeated.
    tolerance: float = 0.003
    #: After a failed round, no penalty stays below this share of the highest. Otherwise
    #: a violation would pass from one cheap constraint to the next for ever.
    floor_share: float = 0.3
    #: At this penalty, single moves have stalled and whole communities begin to merge.
    stall_penalty: float = 64.0
    #: A community with under this share of the nodes adds almost no modularity.
    small_share: float = 0.003
    #: Infeasible communities are merged in up to this many batches. After each, the
    #: penalties begin this many times as high as at the start.
    merge_batches: int = 12
    merge_penalty_factor: float = 8
    #: Gradual repair: the least penalty by round, the highest penalty, and the levels
    #: on which sets of nodes move.
    gradual_floors: tuple[float, ...] = (0.0, 2.0, 6.0, 18.0, 30.0, 30.0, 30.0, 30.0)
    gradual_ceiling: float = 300.0
    gradual_levels: int = 3
    #: Breakout search: the factor on the least penalty, and by phase the stages, the
    #: swaps, and the factors on violated and on satisfied constraints. Scattered
    #: violations need many swaps and a short memory, and a tight puzzle the opposite.
    breakout_floor_factor: float = 20.0
    breakout_phases: tuple[tuple[int, int, float, float], ...] = (
        (4, 16, 1.3, 0.87),
        (10, 1, 1.12, 0.975),
        (10, 1, 1.12, 0.982),
    )
    #: Annealing under fixed penalties takes this share of the usual length.
    soft_length: float = 0.25
    #: Quotas get this share of the budget.
    quota_budget: float = 0.25
    #: They are tried only if that might gain this share of the score.
    quota_threshold: float = 0.003


@dataclass(frozen=True)
class PathParameters:
    """The links between named nodes of connected communities, and their paths."""

    #: A link's weight, which makes it worth about a short path. And the factor on its
    #: highest penalty, before paths are laid and after.
    weight: int = 16
    soft: float = 0.5
    firm: float = 4.0
    #: The most rounds of routing, and the factor on the temperature after each.
    rounds: int = 20
    heat: float = 0.6
    #: What a path pays for breaking a link, and the share that a node's use adds.
    damage_cost: float = 50.0
    history: float = 0.1
    #: When a community is cut, a link counts as this many nodes of its piece.
    piece_weight: int = 20
    #: Paths get in each other's way. So the population gets more budgets: the square
    #: root of the links, within this range, and up to so many steps.
    budgets: tuple[float, float] = (4.0, 12.0)
    max_steps: int = 300_000_000


@dataclass(frozen=True)
class BudgetParameters:
    """The steps of a search at an effort of 1."""

    #: For a large graph. That is one iteration, unless it is so dense that few nodes
    #: need a second visit.
    per_neighbor: int = 17
    per_node: int = 200
    #: A small graph gets this many, since there a single node can cost 1% of Q. A tiny
    #: one has few partitions, and gets at most so many for each node.
    small_steps: int = 10_000_000
    max_per_node: int = 100_000
    #: Under sums alone, its repeats get this many times the square of the nodes, and a
    #: population this many times their cube, which is too few to matter below 50 nodes.
    repeats_per_pair: int = 1500
    population_per_triple: int = 30
    #: Under sums and sizes alone, tabu search may take this many more for each node.
    tabu_per_node: int = 400_000
    #: Constraints besides the ratio leave fewer moves open, and multiply the budget.
    #: A small graph then gets enough for a population, despite longer iterations.
    constrained_factor: float = 2
    small_constrained_steps: int = 40_000_000
    #: Where constraints cost more than this share of Q, a longer search gains much. It
    #: gets this many more sweeps for a loss of all Q, each counted as at least this
    #: many steps, up to a few seconds in all.
    negligible_loss: float = 0.03
    sweeps_for_loss: int = 3000
    min_sweep_steps: int = 100_000
    max_steps_for_loss: int = 400_000_000
    #: At this mean degree, connected communities get twice the steps for a loss.
    sparse_degree: int = 6
    #: They get up to this many in all, and for each node.
    connected_steps_for_loss: tuple[int, int] = (1_200_000_000, 600_000)
    #: A search that knows nothing feasible is not prolonged beyond this many.
    max_steps_in_vain: int = 2_000_000_000
    #: Where only the cut counts, any graph that is not tiny gets at least this many.
    #: Several short V-cycles gain more than a long one.
    cut_steps: int = 14_000_000
    cut_iteration: int = 3_000_000
    #: Connected parts depend much on their start, so their population gets this many
    #: more, but no more than so many for each node.
    connected_cut_steps: int = 700_000_000
    connected_cut_per_node: int = 400_000
    #: Louvain is the quicker method, and gets at most so many sweeps' worth of either.
    louvain_sweeps: int = 130
    louvain_sweeps_for_loss: int = 300
    #: These set the length of the only iteration at an effort of 0.
    zero_effort_steps: int = 3_000_000
    #: If that iteration loses more than this share of Q, it has often merged too much.
    large_loss: float = 0.2
    #: Teams are formed once and kept for long, and their constraints are tight. They
    #: get this many times the square of the people, who might all swap, within these
    #: limits. But few people get no more than this many times the cube of their number.
    team_steps_per_pair: int = 15_000
    team_steps: tuple[int, int] = (300_000_000, 900_000_000)
    team_steps_per_triple: int = 350


@dataclass(frozen=True)
class PopulationParameters:
    """The population, whose size follows from the iterations that are affordable."""

    #: The size is their square root, but at most this factor times their cube root. A
    #: larger population would need more generations than the budget has.
    size_factor: float = 1.6
    max_size: int = 32
    #: A preset that relies on restarts may have this many members in any case.
    few_members: int = 8
    #: Restarts and splits multiply the resolution by a factor from this range. Below 1
    #: it merges communities, where fewer than the natural number are best.
    resolution_factors: tuple[float, float] = (0.5, 2.8)
    #: The shares of the budget for annealing a contracted graph, and for the refinement
    #: that follows.
    coarse_budget: float = 0.1
    refinement_budget: float = 0.15
    #: Their factors on the temperature. Recombination draws its own from two ranges: a
    #: cool child keeps what its parents found, and a hot one gets away from it.
    heats: tuple[float, float] = (2.0, 0.8)
    recombination_heats: tuple[tuple[float, float], ...] = ((0.7, 4.0), (0.3, 0.8))
    #: The range of the factor on the contracted graph's penalties. Heavy nodes can
    #: trade places only through a large violation, and single moves repair the rest.
    coarse_penalties: tuple[float, float] = (0.1, 1.0)
    #: The share of the children that search `Problem.contracted`, if there is one.
    contracted_share: float = 0.85
    #: Fewer members than this never count as converged.
    min_converged: int = 3
    #: Each child varies each number of the schedule by up to this factor.
    variation: float = 1.6


@dataclass(frozen=True)
class VCycleParameters:
    """The V-cycle, for a graph that is cut into ``k`` parts."""

    #: The resolution of the rough partition, over ``k``.
    resolution: float = 0.5
    #: Contraction ends at this many nodes for each part, or when a level would keep
    #: more than this share of its nodes.
    coarsest_nodes: int = 15
    max_remaining: float = 0.9
    #: A level's first temperature, in critical temperatures of its typical edge, and
    #: the share of that at which it ends. Only the coarsest level melts.
    cooling: tuple[float, float] = (1.4, 0.3)
    coarsest_cooling: tuple[float, float] = (3.0, 0.15)
    #: The levels divide this share of the budget equally, but the coarsest gets more.
    budget_share: float = 0.4
    coarsest_budget: float = 3.0
    #: A level's length is this factor times this power of the sweeps that it can
    #: afford, within these limits.
    length_factor: float = 2.8
    length_power: float = 0.7
    min_sweeps: int = 6
    sweeps_per_node: int = 10
    #: The coarsest level is annealed up to this many times, if each can afford as many
    #: sweeps.
    starts: int = 16
    #: Sizes may miss their target by a node of the level, and this many original ones.
    spare_nodes: int = 2


MULTILEVEL = MultilevelParameters()
INITIAL = InitialParameters()
ANNEALING = AnnealingParameters()
SUBTREES = SubtreeParameters()
TABU = TabuParameters()
REPAIR = RepairParameters()
PATHS = PathParameters()
BUDGET = BudgetParameters()
POPULATION = PopulationParameters()
V_CYCLE = VCycleParameters()
