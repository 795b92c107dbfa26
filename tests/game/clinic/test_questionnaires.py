"""Scales, answers and goals, from the command line through merges, studies and exports."""

import csv
import re
from datetime import date, timedelta
from pathlib import Path

import openpyxl
import pytest

from bci.errors import InputError
from game.clinic.children.joining import join_players
from game.clinic.children.players import add_player, erase_player, require_player
from game.clinic.conflicts import list_conflicts
from game.clinic.export import export_bids
from game.clinic.measures.progress import player_progress
from game.clinic.merge import merge
from game.clinic.scores import goals
from game.clinic.scores.assessments import add_assessment, list_assessments
from game.clinic.scores.questionnaires import (
    add_questionnaire,
    list_questionnaires,
    remove_score,
    set_aside,
)
from game.clinic.scores.scales import find_scale, remove_scale, require_scale
from game.clinic.scores.wording import load_file, wordings
from game.clinic.storage.audit import read_log
from game.clinic.trial import studies
from game.clinic.trial.endings import close_study
from tests.game.clinic.stations import both_ways, holding
from tests.support import saved_flight

TODAY, BORN = date.today(), date(2016, 1, 2)
MANUAL = (Path(__file__).parents[3] / "docs" / "questionnaires.md").read_text(encoding="utf-8")
MORNINGS = re.search("```toml\n(.*?)```", MANUAL, re.DOTALL)[1]
ITEMS = "2,3,0,1,1,2,2,1,3,0,1,1,2,0,0,1,2,1,0,0,1,0,2,1,0,0"  # the subscales' sums: 15, 8 and 4
ASSESS = "players", "assess", "Ana", "--scale=snap iv"
WORDS = ("Gets dressed, alone", 'Says "atenção"', "Brushes teeth", "Finds 2 shoes")


@pytest.fixture
def define(tmp_path):
    def load(saves, text=MORNINGS):
        (path := tmp_path / "scale.toml").write_text(text, encoding="utf-8")
        return load_file(saves, path)[0]

    return load


def table(path, delimiter=","):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter=delimiter))


def test_snap_iv_is_the_mean_of_the_answered_items(cli, saves):
    add_player(saves, "Ana")
    whole = cli.json(*ASSESS, "--items", ITEMS)
    assert whole["subscales"] == {"inattention": 15 / 9, "hyperactivity": 8 / 9, "opposition": 0.5}
    gaps = cli.json(*ASSESS, "--items", "-,3,0,1,1,2,2,1,3,,?," + ITEMS[22:], "--rater=teacher")
    assert gaps["subscales"] == {"inattention": 13 / 8, "hyperactivity": None, "opposition": 0.5}
    assert gaps["missing"] == [1, 10, 11]
    assert "2 of 9 items missing" in gaps["unscored"]["hyperactivity"]
    assert len(gaps["assessments"]) == 5
    left = cli.json("players", "unassess", "Ana", whole["assessments"][0]["id"])
    assert [one["items"][:2] for one in left["questionnaires"]] == [[None, 3]]
    assert len(left["assessments"]) == 2


def test_bad_answers_and_totals_are_refused_and_save_nothing(cli, saves, tmp_path):
    ana = add_player(saves, "Ana")
    for option, words in {
        f"--items={ITEMS[:-2]}": "Item 26 of 26 has no answer",
        f"--items={ITEMS},1": "27 answers",
        f"--items=2,4{ITEMS[3:]}": "Item 2 is '4'",
        f"--items=1.5{ITEMS[1:]}": "Item 1 is '1.5'",
        f"--items={',' * 25}": "Every item is missing",
        "--score=410": "highest is 78",
        "--score=-1": "lowest is 0",
        "--rater=parent": "either --score",
    }.items():
        assert words in cli.refuses(*ASSESS, option)
    sheet = tmp_path / "scores.csv"
    sheet.write_text("Name,Date,SNAP-IV desatenção\nAna,2020-01-02,15\n", encoding="utf-8")
    assert "highest is 3" in cli.refuses("players", "import-scores", sheet)
    assert list_assessments(saves, ana.id) == list_questionnaires(saves, ana.id) == []
    for scale, score in (("SNAP-IV", 78), ("SNAP-IV", 1.4), ("BPA divided", -3), ("Conners", 90)):
        assert add_assessment(saves, ana.id, TODAY, scale, score).score == score


def test_a_total_that_an_earlier_release_let_in_still_merges(a, b):
    ana = add_player(a, "Ana")
    add_assessment(a, ana.id, TODAY, "SNAP-IV", 41)
    a.query("UPDATE assessments SET score = 410")
    merge(b, a.folder)
    assert [score.score for score in list_assessments(b, ana.id)] == [410]


def test_a_clinics_scale_reverses_and_prorates_and_is_never_rescored(a, define):
    define(a, MORNINGS.replace("[2]", "[3]"))
    scale, ana = define(a), add_player(a, "Ana")  # with no answers yet, it can be corrected
    results = add_questionnaire(a, ana.id, TODAY, scale, [5, 2, None, 1]).results
    assert (results["ready"].score, results["total"].score) == ((5 + 4) / 2 * 3, None)
    with pytest.raises(InputError, match="another name"):
        define(a, MORNINGS.replace("[2]", "[3]").replace("Gets", "Is"))
    with pytest.raises(InputError, match="has answers"):
        remove_scale(a, scale)
    assert wordings(a, define(a))["en"].items[0] == "Gets dressed"
    [trend] = player_progress(a, ana).trends
    assert (trend.title, trend.direction) == ("Mornings ready", "Higher is better.")


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"1-3"', '"1-5"', "lists item 5 wrongly"),
        ('"1-3"', '"3-1"', "not a list of items"),
        ("highest = 5", "highest = 1", "above lowest"),
        ("most_missing = 1", "most_missing = 3", "more items than"),
        (', "Finds both shoes"', "", "has 4 items, and this has 3"),
        ("wording.en", "wording.fr", "no language here"),
        ("Mornings", "snap-iv", "SNAP-IV is shipped"),
    ],
)
def test_a_wrong_definition_loads_nothing(a, define, old, new, words):
    with pytest.raises(InputError, match=words):
        define(a, MORNINGS.replace(old, new))
    assert not a.query("SELECT * FROM scales") + a.query("SELECT * FROM wordings")


def test_a_list_is_read_as_a_therapist_would_have_it(a, define, tmp_path):
    scale, quoted = define(a), ['"' + text.replace('"', '""') + '"' for text in WORDS]

    def read(name, lines=None):
        if lines:
            (tmp_path / name).write_text("\r\n".join(lines), encoding="cp1252", newline="")
        load_file(a, tmp_path / name, scale, "pt-BR")
        return wordings(a, scale)["pt-BR"]

    numbered = [f"{n}) {text}" for n, text in enumerate(WORDS, 1)]
    labels = [f"{n} = L{n}" for n in range(1, 6)]
    assert read("a.txt", ["A title", *labels, "", *numbered]).choices[-1] == "L5"
    book = openpyxl.Workbook()
    for row in [("Item", "Text"), *enumerate(WORDS, 1)]:
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    for lines in (
        WORDS,
        numbered,
        ["Text", *quoted],
        [f"{n};{t}" for n, t in enumerate(quoted, 1)],
    ):
        assert read("a.csv", lines).items == WORDS
    assert read("a.csv", [f"{n}.0,{text}" for n, text in enumerate(quoted, 1)]).items == WORDS
    assert read("a.xlsx").items == WORDS
    with pytest.raises(InputError, match="line 2: item 2 should start here"):
        read("a.txt", [numbered[0], "and a wrapped line", *numbered[1:]])
    with pytest.raises(InputError, match="more than a number and a text"):
        read("a.csv", [f"{n},{text},ready" for n, text in enumerate(quoted, 1)])


def test_goals_are_rated_corrected_and_retired(cli, saves, tmp_path):
    add_player(saves, "Ana")
    for number in range(5):
        cli.json("goals", "add", "Ana", f"<b>Goal</b> {number}")
    assert "Retire one first" in cli.refuses("goals", "add", "Ana", "A sixth")
    cli.json("goals", "rate", "Ana", "--ratings=1,2,3,4,5", "--day=2020-01-02")
    cli.json("goals", "retire", "Ana", 2)
    assert "Item 1 is '11'" in cli.refuses("goals", "rate", "Ana", "--ratings=11,1,1,1")
    cli.json("goals", "rate", "Ana", "--ratings=9,0,-,10")
    found = cli.json("goals", "rate", "Ana", "--ratings=8,-,-,-")["goals"]
    assert [[r["rating"] for r in g["ratings"]] for g in found] == [
        [1, 8],
        [3, 0],
        [4],
        [5, 10],
        [2],
    ]
    cli.json("goals", "form", "Ana", "--out", page := tmp_path / "f.html", "--language=pt-br")
    text = page.read_text(encoding="utf-8")
    assert ("&lt;b&gt;Goal&lt;/b&gt; 0" in text, "; 1<" in text, "Metas" in text) == (1, 0, 1)
    cli.json("report", "--player=Ana", "--out", page)
    assert "Goal: &lt;b&gt;Goal&lt;/b&gt; 1" in page.read_text(encoding="utf-8")


def test_two_stations_agree_through_removal_joining_and_erasure(a, b, define):
    ana, twin, scale = add_player(a, "Ana", BORN), add_player(b, "Ana", BORN), define(a)
    for days in (0, 1):
        add_questionnaire(a, ana.id, TODAY - timedelta(days), scale, [5, 2, 3, days + 1])
    for saves, child, text in ((a, ana, "Secret hope"), (a, ana, "Slip"), (b, twin, "Other wish")):
        goals.add_goal(saves, child.id, text)
    goals.rate_goals(a, goals.current_goals(a, ana.id), TODAY, [3, 4])

    def record(saves):
        child = require_player(saves, "Ana").id
        hoped = goals.list_goals(saves, child)
        return (
            [one.results["total"].score for one in list_questionnaires(saves, child)],
            len(list_assessments(saves, child)),
            {goal.text: (goal.retired, *(r.value for r in goal.ratings)) for goal in hoped},
            wordings(saves, require_scale(saves, "Mornings"))["en"].items[0],
        )

    def agreed():
        both_ways(a, b)
        assert both_ways(a, b) == ""
        assert record(a) == record(b)
        return record(a)

    hopes = {"Secret hope": (False, 3), "Slip": (False, 4), "Other wish": (False,)}
    assert agreed() == ([14, 13], 4, hopes, "Gets dressed")
    remove_score(b, list_assessments(b, twin.id)[0])
    hope, slip, wish = goals.list_goals(b, twin.id)
    goals.rate_goals(b, [hope], TODAY, [7])
    goals.remove_goal(b, slip)
    goals.retire_goal(b, wish)
    goals.rate_goals(a, [slip], TODAY - timedelta(1), [1])
    define(b, MORNINGS.replace("Gets dressed", "Dresses"))
    add_questionnaire(a, (again := add_player(a, "Aninha")).id, BORN, scale, [1, 5, 1, 1])
    goals.add_goal(a, again.id, "Third")
    merge(b, a.folder)
    join_players(a, ana, again, "One child")
    hopes = {"Secret hope": (False, 7), "Other wish": (True,), "Third": (False,)}
    assert agreed() == ([4, 13], 4, hopes, "Dresses")
    erase_player(b, require_player(b, "Ana"))
    both_ways(a, b)
    for saves in (a, b):
        assert not holding(saves.folder, "Secret hope", "Other wish")
        assert not saves.query("SELECT id FROM questionnaires UNION SELECT id FROM ratings")


def test_scales_that_clash_keep_their_own_scoring_and_a_removed_one_stays_away(a, b, define):
    ana, bia = add_player(a, "Ana"), add_player(b, "Bia")
    add_questionnaire(a, ana.id, TODAY, define(a), [1, 1, 1, 1])
    add_questionnaire(b, bia.id, TODAY, define(b, MORNINGS.replace("[2]", "[]")), [1, 1, 1, 1])
    spare = define(a, MORNINGS.replace("Mornings", "Spare"))
    assert "score Mornings differently" in both_ways(a, b)
    totals = [list_questionnaires(b, c.id)[0].results["total"].score for c in (ana, bia)]
    assert (totals, find_scale(b, "Spare")) == ([8, 4], spare)
    remove_scale(b, spare)
    both_ways(b, a)
    assert find_scale(a, "Spare") is find_scale(b, "Spare") is None
    a.query("UPDATE questionnaires SET answers = '[1, 9]'")
    with pytest.raises(InputError, match="damaged"):
        merge(b, a.folder)


def test_a_settled_conflict_keeps_both_sets_of_answers(a, define):
    ana, scale = add_player(a, "Ana"), define(a)
    first, last = (add_questionnaire(a, ana.id, TODAY, scale, [1, 1, 1, n]) for n in (1, 2))
    [conflict] = list_conflicts(a)
    conflict.choices[0].keep("Checked the paper")
    assert (set_aside(a, first), set_aside(a, last)) == (["total"], [])


def test_subscales_are_a_studys_outcomes_and_leave_without_words(cli, saves, define, tmp_path):
    scale, study = define(saves), studies.create_study(saves, "T", studies.CONTROLLED_ARMS, None)
    studies.enrol(saves, study, ana := add_player(saves, "Ana"))
    saved_flight(saves, ana, study)
    for when, answers in (("baseline", [1, 5, None, 1]), ("end", [4, 2, 4, 4])):
        add_questionnaire(saves, ana.id, TODAY, scale, answers, when, "parent")
    goals.add_goal(saves, ana.id, "Secret hope")
    goals.rate_goals(saves, goals.current_goals(saves, ana.id), TODAY, [6])
    close_study(saves, study)
    cli.json(*ASSESS, "--items", ITEMS, "--timepoint=end")
    assert "not in the study" in cli.err
    with pytest.raises(InputError, match="frozen"):
        remove_score(saves, list_assessments(saves, ana.id)[0])
    report = cli.json("report", "--study=T", "--out", tmp_path / "t.html")
    [row] = [row for row in report["outcomes"] if row["n"]]
    assert (row["scale"], row["change"], row["better"]) == ("Mornings ready", 9, "higher")
    cli.json("export", "--csv", (out := tmp_path / "out") / "t.csv", "--study=T")
    assert [row["answer"] for row in table(out / "t_items.csv")] == ["1", "5", "", "1", *"4244"]
    export_bids(saves, out / "bids")
    items = table(out / "bids" / "sourcedata" / "items.tsv", "\t")
    assert (len(items), items[2]["answer"], items[1]["reversed"]) == (34, "n/a", "true")
    assert [row["rating"] for row in table(out / "t_goals.csv")] == ["6"]
    assert not holding(out, "Secret hope", "Gets dressed", "Seldom")
    assert not re.search("Secret|dressed", str(read_log(saves)))
    cli.json("backup", backup := tmp_path / "backup.zip")
    cli.json("restore", backup, *(new := ("--saves", tmp_path / "new")))
    for command in (("players", "show", "Ana"), ("goals", "list", "Ana"), ("scales", "list")):
        assert cli.json(*command, *new) == cli.json(*command)
