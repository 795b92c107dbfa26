"""The parts of the Windows build that need neither NSIS, Wine nor a network."""

import io
import json
import re
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from tools.windows import __main__ as commands
from tools.windows import guide, host, installer, libraries, notices, packages, pictures, runtime
from tools.windows.upgrade import is_kept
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


@pytest.fixture
def environment(tmp_path):
    """A conda environment for Windows, in outline. Its SQLite has no licence file, as in life."""
    dlls = "ffi-8 libbz2 libcrypto-3-x64 libexpat liblzma libmpdec-4 libssl-3-x64 tk86t"
    owners = {
        "python": "python.exe pythonw.exe python.pdb python3.dll python313.dll DLLs/_ssl.pyd "
        "DLLs/_tkinter.pyd DLLs/_testcapi.pyd Lib/os.py Lib/test/a.py Lib/site-packages/pip/a.py",
        "libraries": " ".join(["zlib.dll", *(f"Library/bin/{n}.dll" for n in dlls.split())]),
        "libsqlite": "Library/bin/sqlite3.dll",
        "vc14_runtime": "msvcp140.dll vcruntime140.dll concrt140.dll",
        "ucrt": "ucrtbase.dll",
    }
    for name, files in owners.items():
        cache = tmp_path / "cache" / name
        record = {"name": name, "version": "1", "files": files.split()}
        record["extracted_package_dir"] = str(cache)
        write(tmp_path / "conda", {f"conda-meta/{name}.json": json.dumps(record)})
        write(tmp_path / "conda", dict.fromkeys(files.split(), ""))
        if name != "libsqlite":
            write(cache, {"info/licenses/LICENSE": f"The terms of {name}"})
    return tmp_path / "conda"


@pytest.fixture
def python(environment, tmp_path, monkeypatch):
    """The folder that would be shipped from that environment."""
    monkeypatch.setattr(notices, "_launcher_licence", lambda: "A download")
    runtime.copy_python(environment, tmp_path / "python")
    runtime.add_visual_cpp(environment, tmp_path / "python")
    return tmp_path / "python"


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


def test_conda_forges_python_stands_alone_without_what_the_game_never_runs(python):
    shipped = names(python)
    assert {"pythonw.exe", "_ssl.pyd", "libssl-3-x64.dll", "msvcp140.dll", "Lib/os.py"} <= shipped
    assert not [name for name in shipped if re.search("test|tk|pip|pdb|ucrt", name)]
    assert runtime.python_version(python) == "3.13"
    paths = (python / "python313._pth").read_text(encoding="utf-8").split()
    assert paths == ["Lib", ".", r"Lib\site-packages"]


def test_a_library_that_conda_forge_renames_stops_the_build(environment, tmp_path):
    (environment / "Library/bin/libexpat.dll").unlink()
    with pytest.raises(host.SetupError, match="libexpat"):
        runtime.copy_python(environment, tmp_path / "python")


@pytest.mark.parametrize("command", ["installer", "test-windows"])
def test_without_micromamba_the_commands_say_how_to_get_it(monkeypatch, capsys, command):
    monkeypatch.setattr(host, "find", lambda name: None if name == "micromamba" else name)
    assert commands.main([command]) == 2
    assert re.match(r"Missing: micromamba.* Get it .* PATH", capsys.readouterr().err)


def test_the_notices_hold_the_licences_of_what_is_shipped_and_no_others(python, environment):
    write(python / runtime.SITE_PACKAGES, {"brainflow/lib/simpleble-c.dll": ""})
    text = notices.notices(python, environment)
    for words in ("terms of python", "terms of libraries", "terms of vc14_runtime", "a blessing"):
        assert words in text
    assert "Extract, isolate, or separate SimpleBLE" in text
    assert "terms of ucrt" not in text
    assert "Extended Module Player" not in text


@pytest.mark.parametrize("name", ["new.dll", "Lib/site-packages/brainflow/lib/New.DLL"])
def test_a_dll_with_no_licence_stops_the_build(python, environment, name):
    write(python, {name: ""})
    with pytest.raises(host.SetupError, match=f"No licence text is shipped for {name}"):
        notices.notices(python, environment)


def test_a_conda_package_that_loses_its_licence_stops_the_build(python, environment, tmp_path):
    (tmp_path / "cache/vc14_runtime/info/licenses/LICENSE").unlink()
    with pytest.raises(host.SetupError, match=r"msvcp140\.dll"):
        notices.notices(python, environment)


def test_a_wheel_must_still_give_the_licence_that_it_is_trusted_for(tmp_path):
    write(tmp_path, {"numpy.libs/libscipy_openblas64_-1.dll": ""})
    ((title, _),) = libraries.library_licences(tmp_path, {"numpy": "Name: OpenBLAS"}, ())
    assert title == "OpenBLAS, in NumPy"
    with pytest.raises(host.SetupError, match="OpenBLAS"):
        list(libraries.library_licences(tmp_path, {"numpy": "NumPy's own terms"}, ()))


def test_every_listed_licence_text_is_there_with_its_source_and_none_is_spare():
    listed = {name for library in libraries.listed() for name in library.texts}
    others = {"libraries.toml", "terms.txt", "MIT.txt", "BSD-3-Clause.txt"}
    assert names(libraries.TEXTS) == listed | others
    assert all(library.source or library.given_by for library in libraries.listed())


def test_an_upgrade_may_add_to_an_answer_but_neither_lose_nor_change_any_of_it():
    old = {"sessions": [{"stars": 3, "note": None}]}
    assert is_kept(old, {"sessions": [{"stars": 3, "note": None, "new": 1}, {}], "more": 2})
    for sessions in [], [{"stars": 3}], [{"stars": 4, "note": None}], None:
        assert not is_kept(old, {"sessions": sessions})


@pytest.mark.parametrize("released", ["no such setup.exe", str(installer.SETUP)], ids=["no", "own"])
def test_an_upgrade_needs_an_earlier_installer(capsys, released):
    assert commands.main(["test-windows", "--upgrade-from", released]) == 2
    assert "no earlier installer" in capsys.readouterr().err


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
