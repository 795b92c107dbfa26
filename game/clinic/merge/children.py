"""Merges the children's records: who is who, their details and settings, and their places."""

import json
from collections import defaultdict
from collections.abc import Collection, Mapping

from bci.language import _
from game.clinic.children.links import SAME_CHILD, Links
from game.clinic.history.edits import History, combine, first, heads
from game.clinic.history.fields import NAMESAKE, Row, rivals, standing, unnumbered
from game.clinic.history.store import new_edit
from game.clinic.merge.places import Places, Twin
from game.clinic.merge.records import Records
from game.clinic.scores.assessments import REMOVED
from game.clinic.storage.audit import log
from game.clinic.storage.rows import put, rows
from game.clinic.storage.saves import Saves

_BLANK_TWIN = {"birth_date": None, "notes": "", "settings": "{}", "nickname": "", "code": ""}


class Children:
    """Merges children, inside one transaction, once the studies and the audit log are merged.

    A child keeps the id that this station first gave them, whatever it is elsewhere.
    """

    def __init__(self, saves: Saves, other: Saves, notes: list[str]) -> None:
        self._saves, self._notes = saves, notes
        self.records, self.places = Records(saves, other, "players"), Places(saves, other)
        self.id_here: dict[str, str] = {}  # by any id, on either station, of a child who stays
        self.erased: list[frozenset[str]] = []  # the ids of each who still has a record somewhere
        self.added = 0
        self._bases: dict[str, Row] = {}
        self._histories: dict[str, History] = {}
        self._twins: set[str] = set()

    @property
    def leaving(self) -> set[str]:
        """The records here that are erased, or joined to another. `merge` deletes none."""
        return self.records.ours.keys() - self._bases.keys()

    def merge(self, just_linked: Collection[str]) -> None:
        """Merges the children's facts. For those `just_linked`, this station's value is shown."""
        links, enrolments = Links(self._saves), []
        for ids in links.children(self.records.ours | self.records.theirs):
            if links.erased(min(ids)):
                self.erased.append(ids)
                continue
            own, twins = self.places.share_out(ids)
            key = self._gather(ids - {one for twin in twins for one in twin.ids})
            if key in just_linked:
                self._prefer_ours(key)
            for twin in twins:
                self._gather_twin(key, twin)
            holders = [(key, place) for place in own] + [(twin.id, twin.place) for twin in twins]
            enrolments.append((ids, [place | {"player_id": one} for one, place in holders]))
        self._write()
        for ids, places in enrolments:
            self.places.write(ids, places)

    def _gather(self, ids: Collection[str], key: str | None = None) -> str:
        """Makes one record of all those with these ids, and returns its id here."""
        ours, theirs, twins = self.records.ours, self.records.theirs, self.places.twin_ids
        found = sorted(one for one in ids if one in ours or one in theirs)
        # Of two that the other station joined, the one that it kept.
        key = key or min(found, key=lambda one: (one in twins, one not in ours, one not in theirs))
        histories = {one: self.records.both_histories(one) for one in found}
        for one in found if key not in twins else ():
            if one in twins:  # it was only ever a stand-in
                for field in ("name", NAMESAKE, "archived"):
                    histories[one].pop(field, None)
        self._bases[key] = ours.get(key) or theirs[key]
        self._histories[key] = combine(*histories.values())
        self.id_here |= dict.fromkeys(found, key)
        return key

    def _gather_twin(self, child: str, twin: Twin) -> None:
        self._twins.add(twin.id)
        if twin.id in self.places.twin_ids:
            self._gather(twin.ids, twin.id)
            return
        name = unnumbered(standing("name", self._histories[child]["name"]))
        self._bases[twin.id] = self._bases[child] | _BLANK_TWIN | {"id": twin.id, "archived": 1}
        self._histories[twin.id] = {"name": {first(name)}}
        log(self._saves, SAME_CHILD, twin.id, player_id=child)

    def _prefer_ours(self, key: str) -> None:
        for field, ours in self.records.our_history(key).items():
            edits = self._histories[key][field]
            if len(rivals(field, edits)) > 1:
                shown = heads(ours)[0]
                edits.add(new_edit(self._saves, shown.value, edits, [shown.id]))

    def _write(self) -> None:
        ours = self.records.ours
        merged = self.records.named_apart(self._bases, self._histories, last=self._twins)
        for key, row in ours.items():  # a name may pass from one record to another
            if key not in merged or merged[key]["name"] != row["name"]:
                ours[key] = row | {"name_key": f"\n{key}"}
                put(self._saves, "players", row, ours[key])
        for key, row in merged.items():
            put(self._saves, "players", ours.get(key), row | {"name_key": row["name"].casefold()})
            self.records.save_history(key, self._histories[key])
            if not (row["demo"] or key in self._twins):
                self.added += key not in ours
                self._tell_of_name(ours.get(key), row)
        self._tell_of_codes(merged)
        for key in sorted(self.leaving & self.id_here.keys() - self.places.twin_ids):
            message = _("The other station joined {name} and {other}. They are one here too.")
            names = {"name": merged[self.id_here[key]]["name"], "other": ours[key]["name"]}
            self._notes.append(message.format(**names))

    def _tell_of_name(self, here: Row | None, row: Row) -> None:
        old = (here or self.records.theirs[row["id"]])["name"]
        if old == row["name"]:
            return
        if here:
            message = _("{name} is now called {new}.")
        else:
            message = _(
                "Nothing shows that {name} is the child of that name here, so they were added as "
                "{new}. If they are one child, join the two records."
            )
        self._notes.append(message.format(name=old, new=row["name"]))

    def _tell_of_codes(self, merged: dict[str, Row]) -> None:
        holders = defaultdict(list)
        for key, row in merged.items():
            if row["code"] and key not in self._twins:
                holders[row["code"].casefold()].append(row)
        for one, *others in holders.values():
            for other in others:
                before = (self.records.ours.get(row["id"], {}).get("code") for row in (one, other))
                if [*before] != [one["code"], other["code"]]:
                    message = _("{new} and {name} have one participant code. Change one of them.")
                    self._notes.append(message.format(new=other["name"], name=one["name"]))


def merge_scores(saves: Saves, other: Saves, id_here: Mapping[str, str]) -> list[str]:
    """Returns notes. Use it once the children and the audit log are merged."""
    ours, theirs = rows(saves, "assessments"), rows(other, "assessments")
    removed = {row[0] for row in saves.query("SELECT detail FROM audit WHERE action = ?", REMOVED)}
    # One spelling keeps a trend whole, and every station must pick the same.
    spelling = {
        column: {
            word.casefold(): word
            for word in sorted(
                (row[column] for row in (*ours.values(), *theirs.values())), reverse=True
            )
        }
        for column in ("scale", "timepoint")
    }
    gone = 0
    for key, row in (theirs | ours).items():
        if row["player_id"] not in id_here:
            continue
        if key in removed:
            gone += key in ours
            saves.query("DELETE FROM assessments WHERE id = ?", key)
            continue
        # An event that either does not list came after the score, or a therapist admitted it.
        known = {*json.loads(row["known"])} & {*json.loads(theirs.get(key, row)["known"])}
        new = row | {"player_id": id_here[row["player_id"]], "known": json.dumps(sorted(known))}
        new |= {column: spelling[column][row[column].casefold()] for column in spelling}
        put(saves, "assessments", ours.get(key), new)
    message = _("Scores that were removed at the other station, and now here too: {count}.")
    return [message.format(count=gone)] if gone else []
