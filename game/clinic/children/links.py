"""Which ids are one child's, and which children are erased. The audit log is the record of both."""

from collections.abc import Iterable

from game.clinic.storage.saves import Saves

ERASED = "erase player"  # the audit action, which also stops a merge from bringing them back
SAME_CHILD = "link player"  # the audit action; its detail is another id of the same child


class Links:
    """What one or more stations know. A child who was registered on two has an id from each."""

    def __init__(self, *stations: Saves) -> None:
        self._groups: dict[str, frozenset[str]] = {}
        self._erased: set[str] = set()
        sql = "SELECT action, player_id, detail FROM audit WHERE action IN (?, ?)"
        for saves in stations:
            for action, player_id, detail in saves.query(sql, ERASED, SAME_CHILD):
                if action == ERASED:
                    self._erased.add(player_id)
                else:
                    self.link(player_id, detail)

    def link(self, one: str, other: str) -> None:
        group = self.ids(one) | self.ids(other)
        self._groups |= dict.fromkeys(group, group)

    def ids(self, player_id: str) -> frozenset[str]:
        """Gives every id that this child has had."""
        return self._groups.get(player_id) or frozenset([player_id])

    def erased(self, player_id: str) -> bool:
        return not self._erased.isdisjoint(self.ids(player_id))

    def children(self, player_ids: Iterable[str]) -> list[frozenset[str]]:
        """Gives the ids of each different child among these, in their order."""
        return list(dict.fromkeys(map(self.ids, player_ids)))
