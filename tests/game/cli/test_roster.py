from datetime import date, datetime

import openpyxl
import pytest
from openpyxl.utils.datetime import MAC_EPOCH

from tests.recordings import declare_size, write_zip

ROSTER = [
    {"name": "Conceição Araújo", "birth_date": "2015-03-04"},
    {"name": "João Sá", "birth_date": "2014-11-23"},
]


def sheet(tmp_path, text, encoding="utf-8"):
    (path := tmp_path / "roster.csv").write_bytes(text.encode(encoding))
    return path


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252", "cp850", "mac_roman"])
def test_a_brazilian_sheet_twice(cli, tmp_path, encoding):
    text = (
        "Alunos;;\r\n;;\r\nNome da mãe;Nome do aluno;Data de nascimento\r\n"
        "Rita;Conceição Araújo;04/03/2015\r\n;;\r\nLia; João Sá ;23/11/14\r\nTotal: 2;;\r\n"
    )
    for _ in range(2):
        assert cli.json("players", "import", sheet(tmp_path, text, encoding))["players"] == ROSTER
        assert (encoding in cli.err) == (not encoding.startswith("utf"))


@pytest.mark.parametrize(
    "day",
    [
        *("2015-03-04T00:00:00", "20150304", "42067", "4-Mar-15", "March 4th, 2015"),
        *("4 de março de 2015", "Wednesday, March 04, 2015", "2015/3/4 12:00 AM"),
    ],
)
def test_date_spellings(cli, tmp_path, day):
    path = sheet(tmp_path, f"First name\tSurname\tDOB\nConceição\tAraújo\t{day}\n")
    assert cli.json("players", "import", path)["players"] == ROSTER[:1]


def test_an_ambiguous_date_needs_the_option(cli, tmp_path):
    path = sheet(tmp_path, "name,birth_date\nJoão Sá,2014-11-23\nConceição Araújo,03/04/2015\n")
    message = cli.refuses("players", "import", path)
    assert "row 3" in message
    assert "--date-order" in message
    assert cli.json("players", "list")["players"] == []
    assert cli.json("players", "import", path, "--date-order", "mdy")["players"] == ROSTER


@pytest.mark.parametrize(
    ("rows", "encoding", "cause"),
    [
        ("Bia,31/02/2015", "utf-8", "row 3"),
        ("Ana,2015-01-02", "utf-8", "row 3"),
        ("Bia,2999-01-01", "utf-8", "row 3"),
        ("Sá, Bia,2015-01-01", "utf-8", "row 3"),
        ('"Bia,2015-01-01\nEva,2015-01-01', "utf-8", "row 3"),
        ("Bia,13/01/2015\nEva,01/13/2015\nLia,01/02/2015", "utf-8", "row 5"),
        ("Łukasz Dvořák,", "cp1250", "line 3"),
        ("Иван,", "cp1251", "line 3"),
    ],
)
def test_a_failed_import_changes_nothing(cli, tmp_path, rows, encoding, cause):
    path = sheet(tmp_path, f"name,birth_date\nAna,2015-01-01\n{rows}\n", encoding)
    assert cause in cli.refuses("players", "import", path)
    assert cli.json("players", "list")["players"] == []


def test_names_stay_text(cli, tmp_path):
    names = ["../x", "<script>", "=1+1", "CON", "Sá, Bia"]
    players = cli.json("players", "import", sheet(tmp_path, "\n".join(["Name", *names])))["players"]
    assert [player["name"] for player in players] == names


def workbook(tmp_path, sheets, name="roster.xlsx", epoch=None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    book.epoch = epoch or book.epoch
    for title, rows in sheets.items():
        page = book.create_sheet(title)
        page.sheet_state = "hidden" if title == "Hidden" else "visible"
        for row in rows:
            page.append(row)
    book.save(path := tmp_path / name)
    return path


@pytest.mark.parametrize("epoch", [None, MAC_EPOCH])
@pytest.mark.parametrize("day", [date(2015, 3, 4), datetime(2015, 3, 4, 9), "4 mar 2015", 42067])
def test_a_workbook_with_a_title_and_a_total(cli, tmp_path, epoch, day):
    rows = [[None, "Turma de 2026"], [], [None, "Nº", "Nome", "Nascimento"]]
    rows += [
        [None, 1, "Conceição\xa0Araújo ", day, "a remark"],
        [],
        [None, 2, "João Sá", "23/11/14"],
    ]
    path = workbook(tmp_path, {"A": [*rows, [None, "Total", "=COUNTA(C4:C6)"]]}, "a.csv", epoch)
    assert cli.json("players", "import", path)["players"] == ROSTER


def test_every_visible_sheet_of_children_is_imported(cli, tmp_path):
    header = ["Name", "Birth date"]
    sheets = {"Staff": [["Name"], ["Dr Rita"]], "Hidden": [header, ["Old", date(2001, 1, 1)]]}
    sheets |= {f"Class {n}": [header, [*child.values()]] for n, child in enumerate(ROSTER, 1)}
    assert cli.json("players", "import", workbook(tmp_path, sheets))["players"] == ROSTER
    assert "Class 1, Class 2." in cli.err
    assert "birth dates: Staff." in cli.err
    sheets["Class 2"] += [[], ["Bia", "soon"]]
    assert "(Class 2), row 4" in cli.refuses("players", "import", workbook(tmp_path, sheets))


def test_other_files_get_advice_that_fits(cli, tmp_path):
    def advice(content):
        (path := tmp_path / "a.xlsx").write_bytes(content)
        return cli.refuses("players", "import", path)

    def zipped(files):
        return write_zip(tmp_path / "z", files).read_bytes()

    for content in (b"\xd0\xcf\x11\xe0", zipped({"mimetype": "ods"}), b"<html><table>"):
        assert "save it as .xlsx with no password" in advice(content)
    assert "Unpack it" in advice(zipped({"roster.csv": "Name"}))
    assert "not a table" in advice(b"%PDF-1.4")
    assert "damaged workbook" in advice(workbook(tmp_path, {"A": [["Name"]]}).read_bytes()[:-200])


def test_the_limits_inside_a_small_file(cli, tmp_path):
    path = workbook(tmp_path, {"A": [["Name"], ["Ana"]]})
    declare_size(path, "xl/worksheets/sheet1.xml", 3 * 10**9)
    assert "limit of 50 MB" in cli.refuses("players", "import", path)
    assert "20000 rows" in cli.refuses("players", "import", sheet(tmp_path, "Name\n" * 20_001))
