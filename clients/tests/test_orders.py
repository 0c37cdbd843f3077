"""Gene orders: circles, strands, drafts and unequal gene content."""

import pytest

import chiasma


@pytest.fixture
def solve(client, tmp_path):
    def solve(initial, target, **options):
        files = tmp_path / "a.txt", tmp_path / "b.txt"
        files[0].write_text(initial)
        files[1].write_text(target)
        return client.solve(*files, alphabet="markers", **options)

    return solve


@pytest.mark.parametrize(
    ("initial", "target", "option"),
    [
        ("1 2 3 4 5 $", "3 4 5 1 2 $", "circular"),
        ("1 2 3 4 5 $", "2 3 $", "free_ends"),
        ("1 2 $ 3 4 $", "3 4 1 2 $", "free_joins"),
        ("1 2 x 3 $", "1 y 2 3 $", "shared_markers"),
    ],
)
def test_an_option_saves_every_step(solve, initial, target, option):
    assert solve(initial, target).summary.steps > 0
    assert solve(initial, target, **{option: True}).summary.steps == 0


def test_genomes_are_picked_and_have_a_dcj_distance(solve):
    both = ">a\n1 2 3 4 $ 5 6 7 $\n>b\n1 2 6 7 $ -4 -3 -5 $\n"
    summary = solve(both, both, initial_genome="a", target_genome="b", either_strand=True).summary
    assert (summary.steps, summary.dcj) == (1, 1)
    assert solve("1 2 @", "2 1 @").summary.dcj == 0
    assert solve("1 2 $", "1 2 2 $").summary.dcj is None
    with pytest.raises(ValueError, match="empty"):
        solve(both, both, initial_genome="")


def test_new_markers_are_refused_or_forced(solve):
    for target, options in [("1 2 x $", {"refuse_new_markers": True}), ("x y $", {})]:
        with pytest.raises(chiasma.JobFailedError) as caught:
            solve("1 2 $", target, **options)
        assert caught.value.reason == "missing-symbol"
    assert solve("1 2 $", "x y $", add_new_markers=True).summary.steps == 1


def test_passes_can_be_skipped(solve):
    problem = "1 2 $ 3 4 $", "1 4 $ 3 2 $"
    every = ["cycles", "ends", "edits", "exact", "copies"]
    assert solve(*problem).summary.steps == 1
    assert solve(*problem, skip_passes=every).summary.steps > 1
    with pytest.raises(ValueError, match="not one of cycles"):
        solve(*problem, skip_passes=["loops"])


def other_strand(markers):
    return [-marker for marker in reversed(markers)]


def test_the_script_spells_each_part_of_the_targets(solve):
    initial = [[1, 2, 3, 4, 5, 6], [7, 8, 9, 10], [11, 12, 13]]
    targets = [[4, 5, 99, 6, 1, 2, 3], [7, 8, 12, 13], [-10, -9, -11]]

    def text(genome):
        return " ".join(f"{' '.join(map(str, c))} {m}" for c, m in zip(genome, "@$$", strict=True))

    result = solve(text(initial), text(targets), either_strand=True)
    strings = {}
    for string in result.initial():
        if marker := string.marker:
            markers, reverse = [targets[marker.record - 1][marker.position - 1]], marker.reverse
        else:
            record, reverse = initial[string.record - 1], string.reverse_complement
            markers = record[string.start :] + record[: string.start]
        strings[string.string] = other_strand(markers) if reverse else markers
    for step in result.steps():
        x, y = strings[step.x], strings[step.y]
        strings[f"u{step.number}"] = y[: step.j] + x[step.i :]
        strings[f"v{step.number}"] = x[: step.i] + y[step.j :]

    made = result.targets()
    assert [target.record for target in made] == [1, 2, 3]
    assert any(target.part and target.part.reverse for target in made)
    for target in made:
        wanted = targets[target.record - 1]
        if part := target.part:
            wanted = (2 * wanted)[part.start : part.start + part.length]
            wanted = other_strand(wanted) if part.reverse else wanted
        assert strings[target.string] == wanted
