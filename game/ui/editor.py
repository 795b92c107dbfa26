"""Text under edit: its caret, its selection and its undo history. It draws nothing."""

from collections import deque
from typing import Literal

_MOST_UNDOS = 200

Streak = Literal["typing", "erasing"]
_State = tuple[str, int, int]


class Editor:
    """The selection lies between the anchor and the caret."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.anchor = self.caret = len(text)
        self._past: deque[_State] = deque(maxlen=_MOST_UNDOS)
        self._future: deque[_State] = deque()
        self._streak: Streak | None = None

    @property
    def selection(self) -> tuple[int, int]:
        """Its start and end, which are both the caret while nothing is selected."""
        return min(self.anchor, self.caret), max(self.anchor, self.caret)

    @property
    def selected(self) -> str:
        return self.text[slice(*self.selection)]

    def select(self, anchor: int, caret: int) -> None:
        self.anchor, self.caret, self._streak = anchor, caret, None

    def move(self, caret: int, *, extend: bool = False) -> None:
        """Moves the caret, and either takes the selection's end along or drops the selection."""
        self.select(self.anchor if extend else caret, caret)

    def replace(self, start: int, end: int, text: str, streak: Streak | None = None) -> None:
        """Edits in one streak are undone together. Moving the caret or a space ends a streak."""
        if streak is None or streak != self._streak:
            self._past.append((self.text, self.anchor, self.caret))
        self._future.clear()
        self.text = self.text[:start] + text + self.text[end:]
        self.move(start + len(text))
        self._streak = None if text.isspace() else streak

    def undo(self) -> bool:
        """Undoes the last edit, and says whether there was one."""
        return self._travel(self._past, self._future)

    def redo(self) -> bool:
        """Redoes the last undone edit, and says whether there was one."""
        return self._travel(self._future, self._past)

    def _travel(self, source: deque[_State], behind: deque[_State]) -> bool:
        if not source:
            return False
        behind.append((self.text, self.anchor, self.caret))
        self.text, anchor, caret = source.pop()
        self.select(anchor, caret)
        return True
