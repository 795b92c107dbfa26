"""Adds a folder to the user's PATH, or removes it: `python user_path.py add|remove FOLDER`.

The installer ships and runs this, because NSIS would cut a PATH off at 1,023 characters.
"""

import ntpath
import sys


def without_folder(path: str, folder: str) -> str:
    """The PATH with every other entry exactly as it was."""
    return ";".join(entry for entry in path.split(";") if not _same(entry, folder))


def with_folder(path: str, folder: str) -> str:
    """The PATH with the folder in it, such that removing it gives back the same text."""
    if any(_same(entry, folder) for entry in path.split(";")):
        return path
    return f"{path};{folder}" if path else folder


def _same(entry: str, folder: str) -> bool:
    return ntpath.normcase(entry.strip('"')).rstrip("\\") == ntpath.normcase(folder).rstrip("\\")


if sys.platform == "win32":
    import winreg

    def _change(action: str, folder: str) -> None:
        with winreg.CreateKey(winreg.HKEY_CURRENT_USER, "Environment") as key:
            try:
                old, kind = winreg.QueryValueEx(key, "Path")
            except FileNotFoundError:
                old, kind = "", winreg.REG_EXPAND_SZ
            new = {"add": with_folder, "remove": without_folder}[action](old, folder)
            if new == old:
                return
            if new:
                winreg.SetValueEx(key, "Path", 0, kind, new)
            else:
                winreg.DeleteValue(key, "Path")

    if __name__ == "__main__":
        _change(*sys.argv[1:])
