"""Imports all that the game does, so that its bytecode is there for the first start.

The installer ships and runs this, since only the installed Python can make its own bytecode.
Compiling every package whole would take several times as long.
"""

import ast
from contextlib import suppress
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path


def modules_used(package: Path) -> set[str]:
    """A package's modules and those that they import, inside functions too."""
    names = set()
    for file in package.rglob("*.py"):
        parts = file.relative_to(package.parent).with_suffix("").parts
        names.add(".".join(parts).removesuffix(".__init__"))
        for node in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(node, ast.Import):
                names.update(alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
                names.add(node.module)
                # `from scipy import signal` names a module too.
                names.update(f"{node.module}.{alias.name}" for alias in node.names)
    return names


def _warm_up(package: str) -> None:
    spec = find_spec(package)
    if spec and spec.origin:
        for name in sorted(modules_used(Path(spec.origin).parent)):
            with suppress(Exception):  # a name that is no module, or one for another platform
                import_module(name)


if __name__ == "__main__":
    _warm_up("bci")
    _warm_up("game")
