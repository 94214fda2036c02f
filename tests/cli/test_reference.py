"""`docs/commands.md` names every command, flag and variable, and none that is gone."""

import re
from pathlib import Path

import pytest
import typer
from impactbench.cli.main import app

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs/commands.md").read_text()
SECTIONS = dict(re.findall(r"^## ([a-z]+)\n(.*?)(?=^## )", PAGE, re.M | re.S))
COMMANDS = typer.main.get_command(app).commands


def options_of(command):
    parameters = COMMANDS[command].params
    return {flag: p for p in parameters for flag in (*p.opts, *p.secondary_opts) if flag.startswith("--")}


def test_every_command_has_a_section():
    assert list(SECTIONS) == list(COMMANDS)


@pytest.mark.parametrize("command", COMMANDS)
def test_a_section_has_its_commands_flags_and_no_others(command):
    assert set(re.findall(r"`(--[a-z][\w-]*)", SECTIONS[command])) == set(options_of(command))


@pytest.mark.parametrize("command", COMMANDS)
def test_the_defaults_that_are_numbers_are_the_commands_own(command):
    stated = dict(re.findall(r"^\| `(--[\w-]+)[^|]*\| ([^|]*) \|", SECTIONS[command], re.M))
    defaults = {flag: options_of(command)[flag].default for flag in stated}
    numbers = {flag: default for flag, default in defaults.items() if type(default) in (int, float)}
    assert stated and {flag: float(stated[flag]) for flag in numbers} == numbers


def test_every_environment_variable_is_named():
    files = [*ROOT.glob("[!._]*/*.py"), *ROOT.glob("monitor/*/*.py"), *ROOT.glob("sources/*/*.py")]
    used = {name for file in files for name in re.findall(r'"(IMPACTBENCH_[A-Z_]+)"', file.read_text())}
    assert used == set(re.findall(r"`(IMPACTBENCH_\w+)`", PAGE))
