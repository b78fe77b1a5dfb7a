"""The `odmgm` command. It imports the heavy packages only once there is work, so that help is instant."""

import sys
from pathlib import Path
from types import SimpleNamespace
from typing import Annotated, Literal

import typer

from dashboard.advice import MODEL_ADVICE, NULL_ADVICE, ROBUST_ADVICE, STATISTIC_ADVICE

command = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)


def _advice(advice: dict[str, str]) -> str:
    return " ".join(f"{name}: {text.rstrip('.')}." for name, text in advice.items())


Names = Annotated[
    list[str] | None, typer.Option(metavar="A,B", help="Columns to treat so, whatever was guessed.")
]


@command.callback(invoke_without_command=True)
def start(context: typer.Context) -> None:
    """Which classes can each row of a mixed table be excluded from? With no command, opens the dashboard."""
    if context.invoked_subcommand is None:
        app()


@command.command()
def app(
    file: Annotated[
        Path | None, typer.Argument(exists=True, dir_okay=False, help="A table or project to open.")
    ] = None,
    port: Annotated[
        int | None, typer.Option(min=1, max=65535, help="By default the first free one from 8501.")
    ] = None,
    browser: Annotated[bool, typer.Option(help="Open it in your browser.")] = True,
    address: Annotated[
        str | None,
        typer.Option(help="Listen here, not on loopback alone. There is no login: see the docs first."),
    ] = None,
    allow_host: Annotated[
        list[str] | None, typer.Option(help="A name by which others reach this machine.")
    ] = None,
) -> None:
    """Open the dashboard."""
    from dashboard.launch import serve

    serve(file, port, browser, address, allow_host or [])


@command.command("test")
def run_test(
    table: Annotated[Path, typer.Argument(help="A table, or a saved project.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder for the results.")],
    class_column: Annotated[
        str | None,
        typer.Option("--class", metavar="COL", help="Without it, the table is screened within itself."),
    ] = None,
    cases: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Test these rows, not the table's own.")
    ] = None,
    id_column: Annotated[
        str | None, typer.Option("--id", metavar="COL", help="The column that names the rows.")
    ] = None,
    discrete: Names = None,
    continuous: Names = None,
    ignore: Names = None,
    log: Annotated[
        list[str] | None, typer.Option(metavar="A,B", help="Model these columns' logarithms.")
    ] = None,
    sqrt: Annotated[
        list[str] | None, typer.Option(metavar="A,B", help="Model these columns' square roots.")
    ] = None,
    graphs: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Use these graphs; do not learn them.")
    ] = None,
    search: Annotated[Literal["stepwise", "forest"] | None, typer.Option(help="Default: stepwise.")] = None,
    penalty: Annotated[
        str | None, typer.Option(help="bic (default), aic, or the cost of one parameter.")
    ] = None,
    model: Annotated[
        Literal["inhomogeneous", "homogeneous", "main-effects"] | None,
        typer.Option(help=_advice(MODEL_ADVICE)),
    ] = None,
    statistic: Annotated[
        Literal["deviance", "combined"] | None, typer.Option(help=_advice(STATISTIC_ADVICE))
    ] = None,
    robust: Annotated[bool | None, typer.Option(help=ROBUST_ADVICE)] = None,
    null: Annotated[
        Literal["calibrated", "model"] | None,
        typer.Option(help=f"{_advice(NULL_ADVICE)} Default: calibrated, but model for screening."),
    ] = None,
    alpha: Annotated[
        float | None, typer.Option(help="Exclude where p is at most this. Default: 0.05.")
    ] = None,
    adjust: Annotated[bool | None, typer.Option(help="For screening: Benjamini-Hochberg adjustment.")] = None,
    seed: Annotated[int | None, typer.Option(help="Default: 0.")] = None,
    workers: Annotated[
        int | None, typer.Option(min=1, help="Processes. By default several where that pays.")
    ] = None,
    sheet: Annotated[str | None, typer.Option(help="The workbook's sheet.")] = None,
    encoding: Annotated[str | None, typer.Option(help="Such as utf-8 or cp1252.")] = None,
    separator: Annotated[str | None, typer.Option(help="A character, or tab.")] = None,
    decimal: Annotated[str | None, typer.Option(help="point or comma.")] = None,
    thousands: Annotated[str | None, typer.Option(help="comma, point, space, apostrophe or none.")] = None,
    header_row: Annotated[int | None, typer.Option(min=0, help="Counted from 1; 0 for no header.")] = None,
    footer_rows: Annotated[int | None, typer.Option(min=0, help="Rows to leave out at the end.")] = None,
    missing: Annotated[
        list[str] | None, typer.Option(metavar="A,B", help="More entries that mean missing.")
    ] = None,
    not_missing: Annotated[
        list[str] | None, typer.Option(metavar="A,B", help="Markers to keep, such as NA.")
    ] = None,
    match_case: Annotated[
        list[str] | None, typer.Option(metavar="A,B", help="Columns where Aa is not AA.")
    ] = None,
    ignore_case: Annotated[
        list[str] | None, typer.Option(metavar="A,B", help="Columns where Aa is AA.")
    ] = None,
) -> None:
    """Test every row against every class, and write the results and a report."""
    flags = SimpleNamespace(**locals())
    from dashboard.batch import printable, run
    from odmgm_core.errors import ODMGMError

    try:
        run(flags)
    except ODMGMError as error:
        typer.echo(f"Error: {printable(str(error))}", err=True)
        raise typer.Exit(1) from None


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")  # A console may lack the letters of a column's name.
    command(prog_name="odmgm")
