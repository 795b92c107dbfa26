"""The parts of the Windows build that need neither NSIS, Wine nor a network."""

import io
import re
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from tools.windows import guide, host, notices, packages, pictures, runtime
from tools.windows.user_path import with_folder, without_folder
from tools.windows.warm_up import modules_used

BIN = r"C:\Users\João\Neurorocket\bin"


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")


def names(folder):
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}


def embeddable(machine=b"\x64\x86", inside=""):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        archive.writestr(f"{inside}python.exe", b"MZ" + bytes(200) + b"PE\0\0" + machine)
        archive.writestr(f"{inside}python314._pth", "python314.zip\n.\n#import site\n")
    return data.getvalue()


@given(st.text(alphabet='ab;%\\" ç'))
def test_the_path_comes_back_exactly_as_it_was(path):
    added = with_folder(path, BIN)
    assert added.startswith(path)
    assert with_folder(added, BIN) == added
    assert without_folder(added, BIN) == path


def test_the_folder_is_known_however_it_is_written_and_a_longer_one_is_kept():
    assert without_folder(f'"{BIN.upper()}\\";{BIN}2', BIN) == f"{BIN}2"


@pytest.mark.parametrize("inside", ["", "cp314/"])
def test_an_embeddable_python_finds_only_our_packages(tmp_path, inside):
    runtime.unpack_python(embeddable(inside=inside), tmp_path)
    assert runtime.python_version(tmp_path) == "3.14"
    paths = (tmp_path / "python314._pth").read_text(encoding="utf-8").split()
    assert paths == ["python314.zip", ".", r"Lib\site-packages"]


@pytest.mark.parametrize("data", [b"no zip", embeddable(machine=b"\x4c\x01")], ids=["text", "x86"])
def test_a_wrong_python_is_refused(tmp_path, data):
    with pytest.raises(host.SetupError, match="64-bit"):
        runtime.unpack_python(data, tmp_path)


def test_a_missing_program_is_named_by_its_package(monkeypatch):
    monkeypatch.setattr(host, "find", lambda name: name if name == "wine" else None)
    with pytest.raises(host.SetupError, match=r"sudo apt install nsis$"):
        host.require({"wine": "wine wine64", "makensis": "nsis"})


def test_pruning_keeps_what_runs_and_all_that_is_under_the_lgpl(tmp_path):
    kept = {"pygame/tests/a.py", "brainflow/lib/a32.dll", "mne/__init__.pyi", "numpy/testing/a.py"}
    dropped = {"scipy/tests/tests/a.py", "brainflow/lib/a.so", "bin/a", "scipy/a.lib"}
    write(tmp_path, dict.fromkeys(kept | dropped | {"a-1.dist-info/direct_url.json"}, ""))
    packages.prune(tmp_path)
    assert names(tmp_path) == kept


def test_no_package_ships_without_its_licence(tmp_path):
    record = "a/OFL.txt,,\na/copying.py,,\n"
    files = {"a-1.dist-info/METADATA": "Name: a\nVersion: 1\n", "a-1.dist-info/RECORD": record}
    write(tmp_path, files | {"a/OFL.txt": "The terms", "a/copying.py": "code"})
    assert list(notices.package_licences(tmp_path)) == [("a 1", "--- a/OFL.txt ---\n\nThe terms")]
    (tmp_path / "a/OFL.txt").unlink()
    with pytest.raises(host.SetupError, match="a has no licence"):
        list(notices.package_licences(tmp_path))


def test_every_link_and_picture_of_the_guide_works_offline(tmp_path):
    guide.write_guide(host.ROOT, tmp_path)
    pages = {page: page.read_text(encoding="utf-8") for page in tmp_path.rglob("*.html")}
    assert "<table>" in pages[tmp_path / "docs/therapist-guide.html"]
    for page, text in pages.items():
        for file, anchor in re.findall(r'(?:href|src)="(?!https?:)([^"#]*)#?([^"]*)"', text):
            target = (page.parent / file).resolve() if file else page
            assert target.is_file(), (page.name, file)
            assert not anchor or f'id="{anchor}"' in pages[target], (page.name, file, anchor)


def test_a_broken_link_stops_the_build(tmp_path):
    write(tmp_path, {"docs/therapist-guide.md": "[Gone](gone.md)"})
    with pytest.raises(host.SetupError, match=r"gone\.md"):
        guide.write_guide(tmp_path, tmp_path / "out")


def test_the_icon_has_small_and_large_sizes(tmp_path):
    pictures.write_icon(tmp_path / "a.ico")
    with Image.open(tmp_path / "a.ico") as icon:
        assert {(16, 16), (256, 256)} <= icon.info["sizes"]


def test_the_warm_up_finds_late_imports(tmp_path):
    write(tmp_path, {"a/__init__.py": "", "a/b.py": "def fit():\n    from scipy import signal"})
    assert modules_used(tmp_path / "a") == {"a", "a.b", "scipy", "scipy.signal"}
