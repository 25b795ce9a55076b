import shlex

import click
import pytest

from tui.commands.root import msls as root

NAMES = root.list_commands(click.Context(root))


def command_of(name):
    return root.get_command(click.Context(root), name) if name else root


@pytest.mark.parametrize("name", ["", *NAMES])
def test_every_option_is_explained(name):
    options = [each for each in command_of(name).params if isinstance(each, click.Option)]
    assert [each.opts for each in options if not (each.hidden or each.help)] == []


@pytest.mark.parametrize("name", ["", *NAMES])
def test_the_help_ends_in_examples_that_parse(msls, name):
    ran = msls(*name.split(), "--help")
    lines = ran.out.partition("\n  Example")[2].splitlines()
    examples = [shlex.split(line)[1:] for line in lines if line.split()[:1] == ["msls"]]
    assert examples
    for arguments in examples:
        called = arguments.pop(0) if arguments else ""
        assert called == name or not name
        command_of(called).make_context(called, arguments)  # raises on a wrong option or value
