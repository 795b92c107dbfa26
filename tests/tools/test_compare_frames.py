from game.bench.groups import Figures
from tools.compare_frames import Turn, summary, turns


def _flight(p50: float, p99: float) -> Figures:
    return {"work_ms": {"p50": p50, "p99": p99}, "processor_ms": {"p50": 0.0, "p99": p99}}


def test_the_side_with_fewer_levels_is_spread_through_the_round() -> None:
    order = " ".join(turn.side[0] + turn.level for turn in turns("123456", "123"))
    assert order == "h1 o1 h2 h3 o2 h4 h5 o3 h6"


def test_each_figure_is_of_the_level_that_is_worst_at_it() -> None:
    flights = {
        Turn("here", "1"): [_flight(3, 4), _flight(30, 4), _flight(2, 4)],
        Turn("here", "2"): [_flight(1, 6)],
        Turn("other", "1"): [_flight(4, 12)],
    }
    p50, p99, coarse, _ = summary(flights)
    assert p50 == "Worst wall p50: here 3.00 ms (level 1), other 4.00 ms (level 1), ratio 0.75"
    assert p99 == "Worst wall p99: here 6.00 ms (level 2), other 12.00 ms (level 1), ratio 0.50"
    assert coarse.endswith("ratio unknown")
