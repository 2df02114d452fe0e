from dataclasses import asdict

import click

from speller.cli.options import common_options
from speller.runs.options import Options


@click.command()
@common_options
@click.pass_obj
def doctor(options: Options) -> None:
    """Check the installation, and say how to mend it."""
    from acquisition.errors import SpellerError
    from speller.cli.terminal import Terminal
    from speller.installation import examine

    terminal = Terminal(options.json)
    findings = []
    for finding in examine(options.settings, options.data()):
        findings.append(finding)
        state, style = ("ok  ", "") if finding.ok else ("FAIL", "red")
        if finding.advice:
            state, style = "note", "yellow"
        terminal.say(f"{state}  {finding.subject}: {finding.detail}", style)
    terminal.emit({"checks": [asdict(finding) for finding in findings]})
    if failed := [finding.subject for finding in findings if not finding.ok]:
        raise SpellerError(f"Mend these as the lines above say: {', '.join(failed)}.")
