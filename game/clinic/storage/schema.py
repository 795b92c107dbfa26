"""The database's tables. `MIGRATIONS[n]` takes a save from version n to n + 1."""

import re
import sqlite3
from collections.abc import Iterator

_VERSION_1 = """
CREATE TABLE settings (key TEXT PRIMARY KEY, value TEXT NOT NULL);
CREATE TABLE players (
    id TEXT PRIMARY KEY,
    name TEXT NOT NULL,
    name_key TEXT NOT NULL UNIQUE,
    birth_date TEXT,
    archived INTEGER NOT NULL DEFAULT 0,
    notes TEXT NOT NULL DEFAULT '',
    settings TEXT NOT NULL DEFAULT '{}'
);
CREATE TABLE assessments (
    id TEXT PRIMARY KEY,
    player_id TEXT NOT NULL REFERENCES players ON DELETE CASCADE,
    day TEXT NOT NULL,
    scale TEXT NOT NULL,
    score REAL NOT NULL
);
CREATE TABLE studies (
    id TEXT PRIMARY KEY,
    name TEXT NOT NULL,
    arms TEXT NOT NULL,
    seed INTEGER NOT NULL,
    key TEXT NOT NULL,
    passphrase TEXT,
    unblinded TEXT,
    stratum TEXT NOT NULL DEFAULT '',
    enrolled INTEGER NOT NULL DEFAULT 0
);
CREATE TABLE enrolments (
    player_id TEXT PRIMARY KEY REFERENCES players ON DELETE CASCADE,
    study_id TEXT NOT NULL REFERENCES studies,
    stratum TEXT NOT NULL,
    position INTEGER NOT NULL,
    time TEXT NOT NULL
);
CREATE TABLE sessions (
    id TEXT PRIMARY KEY,
    player_id TEXT NOT NULL REFERENCES players ON DELETE CASCADE,
    study_id TEXT REFERENCES studies,
    number INTEGER NOT NULL,
    started TEXT NOT NULL,
    status TEXT NOT NULL DEFAULT 'interrupted',
    game TEXT NOT NULL,
    source TEXT NOT NULL,
    seed INTEGER NOT NULL,
    rate REAL NOT NULL,
    channels TEXT NOT NULL,
    setup TEXT NOT NULL,
    results TEXT NOT NULL DEFAULT '{}',
    answers TEXT NOT NULL DEFAULT '{}'
);
CREATE INDEX sessions_by_player ON sessions (player_id, started);
CREATE TABLE audit (
    id TEXT PRIMARY KEY,
    time TEXT NOT NULL,
    action TEXT NOT NULL,
    player_id TEXT,
    study_id TEXT,
    detail TEXT NOT NULL
)
"""

# `stratum` is a station's queue. `subgroup` is the clinical stratum that a child was enrolled in.
_VERSION_2 = """
ALTER TABLE players ADD nickname TEXT NOT NULL DEFAULT '';
ALTER TABLE players ADD code TEXT NOT NULL DEFAULT '';
ALTER TABLE players ADD demo INTEGER NOT NULL DEFAULT 0;
CREATE TABLE looks (
    player_id TEXT PRIMARY KEY REFERENCES players ON DELETE CASCADE,
    nickname TEXT NOT NULL,
    avatar TEXT NOT NULL,
    backdrop INTEGER NOT NULL
);
ALTER TABLE assessments ADD timepoint TEXT NOT NULL DEFAULT '';
ALTER TABLE assessments ADD rater TEXT NOT NULL DEFAULT '';
ALTER TABLE assessments ADD entered TEXT;
UPDATE assessments SET entered = logged.time FROM audit AS logged
    WHERE logged.action = 'add assessment' AND logged.detail = assessments.id;
ALTER TABLE studies ADD allocation TEXT NOT NULL DEFAULT 'fixed';
ALTER TABLE studies ADD strata TEXT NOT NULL DEFAULT '[]';
ALTER TABLE studies ADD treatment TEXT;
ALTER TABLE studies ADD guess_sessions TEXT;
ALTER TABLE studies ADD closed TEXT;
ALTER TABLE enrolments RENAME TO enrolments_1;
CREATE TABLE enrolments (
    player_id TEXT NOT NULL REFERENCES players ON DELETE CASCADE,
    study_id TEXT NOT NULL REFERENCES studies,
    stratum TEXT NOT NULL,
    position INTEGER NOT NULL,
    time TEXT NOT NULL,
    subgroup TEXT NOT NULL DEFAULT '',
    lot TEXT NOT NULL DEFAULT '',
    withdrawn TEXT,
    unblinded TEXT,
    PRIMARY KEY (player_id, study_id)
);
INSERT INTO enrolments (player_id, study_id, stratum, position, time) SELECT * FROM enrolments_1;
DROP TABLE enrolments_1;
CREATE TABLE erased_enrolments (
    study_id TEXT NOT NULL REFERENCES studies,
    stratum TEXT NOT NULL,
    position INTEGER NOT NULL,
    subgroup TEXT NOT NULL DEFAULT '',
    lot TEXT NOT NULL DEFAULT '',
    withdrawn TEXT,
    unblinded TEXT,
    PRIMARY KEY (study_id, stratum, position, lot)
);
WITH RECURSIVE dealt (study_id, stratum, position) AS (
    SELECT id, stratum, enrolled - 1 FROM studies WHERE enrolled > 0
    UNION SELECT study_id, stratum, position FROM enrolments
    UNION SELECT study_id, stratum, position - 1 FROM dealt WHERE position > 0
)
INSERT INTO erased_enrolments (study_id, stratum, position)
    SELECT * FROM dealt EXCEPT SELECT study_id, stratum, position FROM enrolments;
CREATE TRIGGER count_the_erased AFTER DELETE ON enrolments BEGIN
    INSERT OR REPLACE INTO erased_enrolments VALUES (
        old.study_id, old.stratum, old.position, old.subgroup, old.lot, old.withdrawn, old.unblinded
    );
END;
ALTER TABLE sessions ADD notes TEXT NOT NULL DEFAULT '{}';
ALTER TABLE sessions ADD excluded INTEGER NOT NULL DEFAULT 0;
ALTER TABLE sessions ADD flown_as TEXT NOT NULL DEFAULT '{}';
ALTER TABLE sessions ADD edited TEXT;
ALTER TABLE audit ADD who TEXT NOT NULL DEFAULT '';
ALTER TABLE audit ADD reason TEXT NOT NULL DEFAULT '';
UPDATE audit SET detail = without_paths(detail) WHERE action = 'change player'
"""

# `history/upgrade.py` fills these in. A moved session's owners outlast it, so that a station which
# has not heard of the move still erases it with the right child.
_VERSION_3 = """
CREATE TABLE history (
    kind TEXT NOT NULL,
    record TEXT NOT NULL,
    field TEXT NOT NULL,
    id TEXT NOT NULL,
    value TEXT NOT NULL,
    replaces TEXT NOT NULL,
    turn INTEGER NOT NULL,
    who TEXT NOT NULL,
    time TEXT NOT NULL,
    PRIMARY KEY (kind, record, field, id)
);
CREATE TRIGGER forget_a_player AFTER DELETE ON players BEGIN
    DELETE FROM history WHERE kind = 'players' AND record = old.id;
END;
CREATE TRIGGER forget_a_session AFTER DELETE ON sessions BEGIN
    DELETE FROM history WHERE kind = 'sessions' AND record = old.id AND field != 'owner';
END;
ALTER TABLE sessions ADD revision INTEGER NOT NULL DEFAULT 0;
ALTER TABLE sessions ADD checksums TEXT NOT NULL DEFAULT '{}';
ALTER TABLE assessments ADD known TEXT NOT NULL DEFAULT '[]';
ALTER TABLE studies ADD probes INTEGER NOT NULL DEFAULT 0;
ALTER TABLE enrolments ADD turn INTEGER NOT NULL DEFAULT 0;
ALTER TABLE enrolments ADD twin INTEGER NOT NULL DEFAULT 0;
CREATE INDEX players_by_code ON players (code COLLATE NOCASE);
CREATE INDEX assessments_by_player ON assessments (player_id);
ALTER TABLE assessments ADD questionnaire TEXT NOT NULL DEFAULT '';
ALTER TABLE assessments ADD better TEXT NOT NULL DEFAULT ''
    CHECK (better IN ('', 'higher', 'lower'));
CREATE TABLE scales (id TEXT PRIMARY KEY, definition TEXT, turn INTEGER NOT NULL);
CREATE TABLE wordings (
    scale TEXT NOT NULL,
    language TEXT NOT NULL,
    words TEXT NOT NULL,
    turn INTEGER NOT NULL,
    PRIMARY KEY (scale, language)
);
CREATE TABLE questionnaires (
    id TEXT PRIMARY KEY,
    player_id TEXT NOT NULL REFERENCES players ON DELETE CASCADE,
    day TEXT NOT NULL,
    definition TEXT NOT NULL,
    answers TEXT NOT NULL,
    timepoint TEXT NOT NULL,
    rater TEXT NOT NULL,
    entered TEXT NOT NULL
);
CREATE INDEX questionnaires_by_player ON questionnaires (player_id);
CREATE TABLE goals (
    id TEXT PRIMARY KEY,
    player_id TEXT NOT NULL REFERENCES players ON DELETE CASCADE,
    text TEXT NOT NULL,
    entered TEXT NOT NULL,
    retired INTEGER NOT NULL
);
CREATE INDEX goals_by_player ON goals (player_id);
CREATE TABLE ratings (
    id TEXT PRIMARY KEY,
    goal_id TEXT NOT NULL REFERENCES goals ON DELETE CASCADE,
    day TEXT NOT NULL,
    rating INTEGER NOT NULL CHECK (rating BETWEEN 0 AND 10),
    entered TEXT NOT NULL
);
CREATE INDEX ratings_by_goal ON ratings (goal_id)
"""

MIGRATIONS = (_VERSION_1, _VERSION_2, _VERSION_3)
VERSION = len(MIGRATIONS)

_LEVEL_CHANGE = re.compile(r"\blevel: (.*?) -> (.*?)(?=; \w+: |$)", re.DOTALL)


def without_paths(detail: str) -> str:
    """Puts `file` for a level's path in an audit entry, since a path may hold a child's name."""

    def shown(level: str) -> str:
        return level if level.isdecimal() else "file"

    return _LEVEL_CHANGE.sub(lambda m: f"level: {shown(m[1])} -> {shown(m[2])}", detail)


def statements(script: str) -> Iterator[str]:
    """Yields a script's statements. Running it whole would end the migration's transaction."""
    statement = ""
    for part in script.split(";"):
        statement += f"{part};"
        if sqlite3.complete_statement(statement):
            yield statement
            statement = ""
