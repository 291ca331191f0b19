"""The `combinat` command: finds the subcommand, adds the common options, and reports errors."""

import dataclasses
import importlib
import inspect
import io
import os
import sys
import warnings
from collections.abc import Callable, Sequence
from typing import Annotated, Any

import typer

from combinat import __version__
from combinat.cli.report import Format, Report, render
from combinat.support.errors import (
    CombinatError,
    DecodingError,
    InputError,
    InputWarning,
    LimitError,
)
from combinat.support.limits import LIMITS, flag, limits
from combinat.support.markup import printable

__all__ = ["COMMANDS", "main"]

COMMANDS = (
    "capacity",
    "gf",
    "count",
    "automaton",
    "costs",
    "rank",
    "unrank",
    "sample",
    "scan",
    "extremal",
    "verify",
    "prove",
    "explore",
    "check",
    "codes",
    "encode",
    "transmit",
    "decode",
    "bounds",
    "plot poles",
    "plot capacity",
    "plot redundancy",
    "paper tables",
    "paper audit",
)

_GROUPS = {
    "plot": "Draw a figure. Needs the extra `plot`.",
    "paper": "Recompute what arXiv:2602.05072 prints and claims.",
}

_EXIT_STATUS = {DecodingError: 1, InputError: 2, LimitError: 3}


def _parameter(name: str, annotation: Any, default: Any) -> inspect.Parameter:
    keyword = inspect.Parameter.KEYWORD_ONLY
    return inspect.Parameter(name, keyword, annotation=annotation, default=default)


def _common_parameters() -> list[inspect.Parameter]:
    as_json = typer.Option("--json", help="Print one JSON object; short for --format json.")
    form = typer.Option("--format", help="The form of the output.", case_sensitive=False)
    parameters = [
        _parameter("as_json", Annotated[bool, as_json], False),
        _parameter("form", Annotated[Format, form], Format.TEXT),
    ]
    for name, (default, subject) in LIMITS.items():
        option = typer.Option(flag(name), metavar="N", help=subject, rich_help_panel="Limits on")
        parameters.append(_parameter(f"limit_{name}", Annotated[int, option], default))
    return parameters


def _command(run: Callable[..., Report]) -> Callable[..., None]:
    """Spread each parameter that is a dataclass of options, and print the report."""
    own = inspect.signature(run).parameters.values()
    groups: dict[str, Any] = {
        p.name: p.annotation for p in own if dataclasses.is_dataclass(p.annotation)
    }
    spread = [
        member.replace(kind=inspect.Parameter.KEYWORD_ONLY)
        for p in own
        for member in (
            inspect.signature(p.annotation).parameters.values() if p.name in groups else [p]
        )
    ]

    def command(as_json: bool, form: Format, **values: Any) -> None:
        if as_json and form not in (Format.TEXT, Format.JSON):
            raise InputError(f"--json and --format {form} ask for different things")
        if values.get("certificate") == "-":
            raise InputError("--certificate needs a file name; standard output holds the report")
        bounds = {name: values.pop(f"limit_{name}") for name in LIMITS}
        for name, group in groups.items():
            values[name] = group(*(values.pop(member.name) for member in dataclasses.fields(group)))
        with limits(**bounds):
            report = run(**values)
        stream = sys.stderr if report.aside else sys.stdout
        print(render(report, Format.JSON if as_json else form), file=stream, flush=True)
        raise typer.Exit(report.status)

    parameters = [*spread, *_common_parameters()]
    command.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    command.__doc__ = run.__doc__
    return command


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"combinat {__version__}")
        raise typer.Exit


def _application(arguments: Sequence[str]) -> typer.Typer:
    settings: dict[str, Any] = {"no_args_is_help": True, "rich_markup_mode": "markdown"}
    app = typer.Typer(
        add_completion=False,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
        **settings,
    )

    @app.callback()
    def overview(
        version: Annotated[
            bool, typer.Option("--version", callback=_print_version, help="Print the version.")
        ] = False,
    ) -> None:
        """Exact counts, certified capacities and codes for constrained words.

        Exit status: 0 done, 1 false or rejected, 2 bad input, 3 a limit or undecided.
        """

    groups = {name: typer.Typer(help=text, **settings) for name, text in _GROUPS.items()}
    for name, group in groups.items():
        app.add_typer(group, name=name)
    # Loading only the command that was asked for keeps start-up short.
    asked = [name for name in COMMANDS if list(arguments[: name.count(" ") + 1]) == name.split()]
    for name in asked or COMMANDS:
        module = importlib.import_module(f"combinat.cli.commands.{name.replace(' ', '_')}")
        parent = groups.get(name.split()[0], app)
        parent.command(name.split()[-1])(_command(module.run))
    return app


def _show_warning(message: Warning | str, *details: Any, **more: Any) -> None:
    print(f"warning: {printable(str(message))}", file=sys.stderr)


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = sys.argv[1:] if arguments is None else arguments
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", InputWarning)
            warnings.showwarning = _show_warning
            _application(arguments)(list(arguments), prog_name="combinat")
    except SystemExit as stop:
        if not isinstance(stop.__context__, BrokenPipeError):
            return int(stop.code or 0)
        # Python flushes standard output again at exit, which would complain a second time.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except CombinatError as error:
        print(f"error: {printable(str(error))}", file=sys.stderr)
        return _EXIT_STATUS[type(error)]
    except MemoryError:
        print("error: out of memory; lower the limits to be refused sooner", file=sys.stderr)
        return 3
    except KeyboardInterrupt:
        return 130
    return 0
