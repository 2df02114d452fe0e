"""The `speller` command."""

import atexit
import gc
import io
import os
import signal
import sys
import traceback

import click

from acquisition.errors import SpellerError, UsageError
from acquisition.text.printing import printable
from speller.cli.commands import (
    backup,
    calibrate,
    check,
    config,
    console,
    copy,
    demo,
    devices,
    doctor,
    download,
    evaluate,
    export,
    forget,
    icon,
    import_,
    replay,
    report,
    restore,
    results,
    spell,
    study,
    timing,
    train,
)
from speller.cli.options import common_options
from speller.live.signals import HANG_UP
from speller.runs.options import Options

_COMMANDS = [
    demo.demo,
    console.console,
    devices.devices,
    check.check,
    calibrate.calibrate,
    copy.copy,
    study.study,
    spell.spell,
    timing.timing,
    train.train,
    replay.replay,
    report.report,
    results.results,
    export.export,
    import_.import_,
    evaluate.evaluate,
    backup.backup,
    restore.restore,
    forget.forget,
    icon.icon,
    config.config,
    download.download,
    doctor.doctor,
]


class _Group(click.Group):
    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """In the order of use, each with its whole first sentence, which click would cut."""
        with formatter.section("Commands"):
            rows = self.commands.items()
            formatter.write_dl([(name, each.get_short_help_str(200)) for name, each in rows])

    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except click.ClickException as error:  # It may quote the name of a file.
            vars(error)["message"] = printable(error.message)
            raise


@click.group(
    cls=_Group, commands=_COMMANDS, context_settings={"help_option_names": ["-h", "--help"]}
)
@click.version_option(package_name="speller")
@common_options
def _speller() -> None:
    """Type with EEG: look at a key, and count its flashes. Start with `speller demo`.

    Flashing can provoke seizures in photosensitive people. This is not a medical device.
    """


def main() -> None:
    # The matrices are small: more threads only fight the window for cores, and change roundings.
    for library in ("OMP", "OPENBLAS", "MKL"):
        os.environ.setdefault(f"{library}_NUM_THREADS", "1")
    os.umask(0o077)  # Whatever is written is about somebody's EEG or words.
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # Tidy up, as after Ctrl-C.
    if signal.getsignal(HANG_UP) is not signal.SIG_IGN:  # As under nohup.
        signal.signal(HANG_UP, lambda *_: signal.raise_signal(signal.SIGTERM))
    if isinstance(sys.stdout, io.TextIOWrapper):  # Windows redirects in a code page with no ⌫.
        sys.stdout.reconfigure(errors="backslashreplace")
    atexit.register(gc.freeze)  # Collecting the libraries' objects would only delay the exit.
    options = Options()
    try:
        _speller(prog_name="speller", obj=options)
    except Exception as error:
        click.echo(printable(_described(error, options.debug)), err=True)
        sys.exit(2 if isinstance(error, UsageError) else 1)


def _described(error: Exception, debug: bool) -> str:
    if debug:
        return "".join(traceback.format_exception(error)).rstrip()
    if isinstance(error, SpellerError):
        return f"Error: {error}"
    if isinstance(error, OSError) and error.filename:
        return f"Error: Cannot use {error.filename}: {error.strerror}."
    return (
        f"Error: {type(error).__name__}: {error}. "
        "Run `speller doctor`, or run again with --debug for the details."
    )
