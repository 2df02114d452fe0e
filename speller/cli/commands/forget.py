import click

from speller.cli.options import common_options
from speller.runs.options import Options


@click.command()
@click.option("--yes", is_flag=True, help="Do not ask.")
@common_options
@click.pass_obj
def forget(options: Options, yes: bool) -> None:
    """Delete a person: their recordings, models, text, words and notes."""
    from acquisition.errors import UsageError
    from speller.cli.terminal import Terminal
    from speller.people.housekeeping import delete_person
    from speller.people.locks import claim_person

    if options.person_id is None:
        raise UsageError("Say whom to delete, with --person ID.")
    person = options.person()
    person.require_folder()
    with claim_person(person):
        if not yes:
            question = f"Delete all of {person.folder}? It cannot be brought back."
            click.confirm(question, abort=True, err=True)
        delete_person(person)
    Terminal(options.json).say(f"Deleted {person.folder}")
