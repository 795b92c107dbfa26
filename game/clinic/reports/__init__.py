"""HTML reports that stand alone: no script, and nothing fetched."""

from game.clinic.reports.player import write_handout, write_player_report
from game.clinic.reports.study import write_study_report

__all__ = ["write_handout", "write_player_report", "write_study_report"]
