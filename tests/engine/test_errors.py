"""What an error tells the user to do."""

import pytest

from engine.errors import missing_extra


@pytest.mark.parametrize(
    ("mark", "command"),
    [
        ("pipx_metadata.json", "pipx inject msls pyserial"),
        ("uv-receipt.toml", 'uv tool install --force ".[serial]"'),
        ("pyvenv.cfg", "-m pip install pyserial"),
    ],
)
def test_a_missing_extra_names_the_command_for_this_install(tmp_path, monkeypatch, mark, command):
    (tmp_path / mark).touch()
    monkeypatch.setattr("sys.prefix", str(tmp_path))
    assert command in str(missing_extra("it is needed", "serial"))
