"""Two children stay two, and a roster of any size is read or refused at once."""

from contextlib import closing
from functools import partial

import pytest

from game.clinic.children.players import find_by_code
from game.clinic.roster.names import import_roster
from game.clinic.storage.saves import Saves

BRIEF = 'site = "Cz"\nreward = [[12, 15]]\nbaseline_seconds = 10\nruns = 1\nrun_seconds = 10\n'
TWINS = "Name,Code,Class,Mother's name\nTwin Silva,T1,3B,Rita\nTwin Silva,T2,3B,Rita\n"


@pytest.fixture
def sheet(tmp_path):
    def write(text):
        (path := tmp_path / "sheet.csv").write_text(text, encoding="utf-8")
        return path

    return write


def test_one_name_with_two_codes_is_two_children_with_their_own_scores(cli, sheet):
    for _ in range(2):
        listed = cli.json("players", "import", sheet(TWINS))["players"]
        assert [player["name"] for player in listed] == ["Twin Silva", "Twin Silva (2)"]
        assert "Columns left out: Class, Mother's name." in cli.err
    scores = "Name,Code,Date,Scale,Score\nTwin Silva,{},2020-01-06,SNAP-IV,31\n"
    assert "Give the code: T1, T2" in cli.refuses(
        "players", "import-scores", sheet(scores.format(""))
    )
    assert "nobody has T3" in cli.refuses("players", "import-scores", sheet(scores.format("T3")))
    cli.json("players", "import-scores", sheet(scores.format("t2")))
    records = [cli.json("players", "show", player["name"]) for player in listed]
    assert [(one["code"], len(one["assessments"])) for one in records] == [("T1", 0), ("T2", 1)]


def test_another_code_in_another_file_is_not_guessed_at(cli, sheet):
    cli.json("players", "import", sheet("Name,Code\nTwin Silva,T1\nAna,A1\nAna,\n"))
    assert "taken as one child: Ana." in cli.err
    assert "with the code T1" in cli.refuses(
        "players", "import", sheet("Name,Code\nTwin Silva,T2\n")
    )
    assert "Ana has the code" in cli.refuses(
        "players", "import", sheet("Name,Code\nTwin Silva,A1\n")
    )


@pytest.mark.parametrize(
    ("typed", "warned"),
    [("Conceicao Lima", True), ("Konceição Lima", True), ("Lima Conceição", True), ("Bia", False)],
)
def test_a_session_warns_of_a_new_name_that_is_nearly_anothers(cli, tmp_path, typed, warned):
    cli.json("players", "add", "Conceição Lima")
    (training := tmp_path / "brief.toml").write_text(BRIEF, encoding="utf-8")
    cli.json("session", "--player", typed, "--source=sim", "--headless", "--training", training)
    assert ("a name like Conceição Lima" in cli.err) == warned


@pytest.mark.parametrize("code", ["P{}", "Ç-{}"])
def test_the_work_of_an_import_grows_only_as_its_rows(tmp_path, sheet, code):
    """Counted in the database's own steps, which no busy machine can change."""
    steps = []
    for rows in (200, 2000):
        with closing(Saves(tmp_path / str(rows))) as saves:
            ticks = []
            saves._db.set_progress_handler(partial(ticks.append, 1), 100)
            lines = (f"Child {n % (rows // 2)},{code.format(n)}\n" for n in range(rows))
            assert len(import_roster(saves, sheet("Name,Code\n" + "".join(lines))).added) == rows
            steps.append(len(ticks))
            assert find_by_code(saves, code.format(7).lower()).name == "Child 7"
    assert steps[1] < 11 * steps[0]


def test_endless_columns_and_keys_are_refused(cli, sheet):
    for cell in (",x", ","):
        wide = sheet("Name" + cell * 2_000_000 + "\nAna\n")
        assert "limit of 1024 columns" in cli.refuses("players", "import", wide)
    for key in ("a" + ".a" * 200_000 + " = 1", "[a" + " . 'a'" * 100_000 + "]"):
        assert "over 64 parts" in cli.refuses("players", "edit", "Ana", "--level", sheet(key))
