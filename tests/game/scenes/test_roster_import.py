from datetime import date

import openpyxl

from game.clinic.children.players import list_players


def test_the_console_offers_and_imports_a_workbook(sit_down, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Nome", "Nascimento"])
    book.active.append(["Conceição", date(2015, 3, 4)])
    (folder := tmp_path / "lists").mkdir()
    book.save(folder / "turma.xlsx")
    user = sit_down()
    user.unlock()
    user.click("Import a CSV file")
    user.go_to(folder)
    assert "turma.xlsx" in user.read()
    user.click_row()
    user.await_job()
    [child] = list_players(user.station.saves)
    assert (child.name, child.birth_date) == ("Conceição", date(2015, 3, 4))
