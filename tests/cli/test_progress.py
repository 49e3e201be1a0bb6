"""The bar says only what is known."""

from automata.cli.progress import Stage


def test_an_estimate_is_dropped_when_the_work_falls_silent():
    stage = Stage("Proving", 0, 100, now=0)
    for done in range(1, 100):
        stage.advance(done, 100, now=done / 10)
    assert stage.state(now=10) == "99/100, about 0:00:01 left"
    assert stage.state(now=15) == "99/100"


def test_a_finished_stage_is_not_shown_and_a_repeated_one_has_no_estimate():
    stage = Stage("Counting", 0, 16, now=0)
    stage.advance(16, 16, now=1)
    assert (stage.is_over(now=1.5), stage.is_over(now=3)) == (False, True)
    stage.advance(0, 16, now=3)
    stage.advance(8, 16, now=4)
    assert (stage.is_over(now=4), stage.state(now=4)) == (False, "pass 2, 8/16")
