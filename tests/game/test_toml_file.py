import pytest

from bci.errors import InputError
from game.content.toml_file import load_level, load_timings


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_level_as_people_type_it(tmp_path, encoding):
    text = '```toml\r\nname =\xa0"Constelação"\r\nsky = "Teal"\r\nstar_spacing = "2.5"\r\n```'
    (path := tmp_path / "level.toml").write_bytes(text.encode(encoding))
    level = load_level(path)
    assert (level.name, level.sky, level.star_spacing) == ("Constelação", "teal", 2.5)


@pytest.mark.parametrize(
    ("text", "cause"), [("# nothing\n", "empty"), ('flight_seconds = "1.000"', "flight_seconds")]
)
def test_an_unclear_protocol_is_refused(tmp_path, text, cause):
    (path := tmp_path / "protocol.toml").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=cause):
        load_timings(path)


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ('difficulty = "tough"', "difficulty is 'tough'; use easy, medium, hard"),
        ("[gates]\nhold_seconds = 99", "gates.hold_seconds is 99; use 1 to 20"),
        ("[gates]\nhold = 3", "gates.hold is not a setting; use stars_between, speed"),
        ('[gates]\nsky = "teal"', "gates.sky is under the wrong heading"),
        ("gates = 3", "gates is a heading; write [gates]"),
    ],
)
def test_a_mistake_names_the_file_the_key_and_what_is_allowed(tmp_path, text, advice):
    (path := tmp_path / "mine.toml").write_text(f'name = "Mine"\n{text}', encoding="utf-8")
    with pytest.raises(InputError) as refusal:
        load_level(path)
    assert f"{path}: {advice}" in str(refusal.value)


def test_a_quoted_number_under_a_heading(tmp_path):
    (path := tmp_path / "mine.toml").write_text('name = "A"\n[gates]\nspeed = "70"', "utf-8")
    assert load_level(path).gates.speed == 70
