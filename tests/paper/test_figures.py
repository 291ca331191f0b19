import pytest

from combinat import avoid, make_code, plot_capacity, plot_poles, plot_redundancy


def curves(axes):
    return {line.get_label(): line.get_xydata().tolist() for line in axes.lines}


def test_the_dominant_pole_is_marked():
    drawn = curves(plot_poles(avoid("11")).axes[0])
    golden = (1 + 5**0.5) / 2
    assert sorted(x for x, _ in drawn["poles"]) == pytest.approx([1 - golden, golden])
    assert drawn[r"$\rho$ = 1.61803398…"][0] == pytest.approx([golden, 0])


def test_the_exact_capacity_lies_between_the_bounds():
    upper, lower, baseline, exact = curves(plot_capacity([2, 3]).axes[0]).values()
    assert exact[0] == pytest.approx([2, 0.79435510939355])
    assert baseline[1] < lower[1] < exact[1] < upper[1]


def test_redundancy_is_drawn_for_the_codes_that_serve():
    axes = plot_redundancy([32, 64], k=4).axes[0]
    expected = [[n, make_code("rll", n=n, k=4).redundancy] for n in (32, 64)]
    assert curves(axes)["rll"] == expected
    assert "vt" not in curves(axes) and axes.get_ylim()[0] == 0
