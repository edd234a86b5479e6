"""The command line. Commands import what they need when they run, so that `--help` is quick."""

import io
import sys
from importlib.metadata import version
from typing import Annotated

import typer

from noisygate.cli.app import app
from noisygate.cli.check import check
from noisygate.cli.convert import convert
from noisygate.cli.fit import calibrate, fit
from noisygate.cli.infer import infer, repeat_answer_flags
from noisygate.cli.pool import pool
from noisygate.cli.score import score
from noisygate.cli.terminal import report_error
from noisygate.errors import NoisyGateError

__all__ = ["main"]

commands = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (app, infer, score, calibrate, fit, pool, convert, check):
    commands.command()(command)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"noisygate {version('noisygate')}")
        raise typer.Exit


@commands.callback()
def _options(
    _version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version and exit."),
    ] = False,
) -> None:
    """Draw which skills each question needs, and see what the answers say about a learner."""


def main(arguments: list[str] | None = None) -> None:
    """Run a command and exit: with 0 on success, 1 on bad input, and 2 on wrong usage."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        # Windows would otherwise write redirected results in a code page that lacks most names.
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        commands(repeat_answer_flags(sys.argv[1:] if arguments is None else arguments), prog_name="noisygate")
    except (NoisyGateError, OSError) as error:
        report_error(error)
        sys.exit(1)
