"""A study as a folder: one HTML page, and the sheets behind it."""

from collections.abc import Iterator
from importlib.metadata import version
from pathlib import Path

import platformdirs
from markupsafe import Markup

from acquisition.errors import SpellerError
from speller.comparison import sheets, summary
from speller.comparison.plots import LEVEL, draw_curves, draw_pairs, draw_spread
from speller.comparison.statistics import Ranking, accuracy_bounds, rankings
from speller.comparison.study import Study
from speller.report import page

_PAGE = "comparison.html"
_MOST_BANDS = 3  # More would hide each other.
_UNBROKEN = Markup('<span style="white-space: nowrap">{}</span>')


def default_folder() -> Path:
    """Not the working folder, which may be a data set."""
    return platformdirs.user_data_path("speller", appauthor=False) / "comparison"


def check_replaceable(folder: Path) -> None:
    """Call this before a long study too."""
    try:
        if folder.is_file():
            raise SpellerError(f"{folder} is a file. Name a folder for the page and the sheets.")
        sheets.check_replaceable(folder)
    except OSError as error:
        raise SpellerError(f"Cannot use {folder}: {error.strerror}. Choose another.") from error
    page.check_replaceable(folder / _PAGE)


def write_study(folder: Path | str, study: Study) -> Path:
    """Replaces an earlier study's files, and no others. Returns the page."""
    check_replaceable(folder := Path(folder))
    ranked = rankings(study)
    sheets.write_sheets(folder, study, ranked)
    parts = [_overview(study), _repetitions(study), *map(_tests, ranked), _people(study)]
    blocks = [page.section(*part) for part in parts]
    title = f"Methods compared: {study.group}" if any(study.group) else "Methods compared"
    page.write_page(folder / _PAGE, title, summary.population(study), blocks)
    return folder / _PAGE


def _overview(study: Study) -> Iterator[Markup]:
    yield page.heading("Overview")
    if study.simulated:
        yield page.warning(summary.simulation_label(study))
    if study.notices:
        yield page.warning("Not everything could be used. The end of this page says what.")
    headings, rows = summary.overview(study)
    headings = [heading.replace(" at ", " at\N{NO-BREAK SPACE}") for heading in headings]
    yield page.table(headings, [[_UNBROKEN.format(name), *cells] for name, *cells in rows])
    yield from map(page.note, summary.legend(study))
    aucs = {
        method: [x.auc for x in results.values() if x.auc is not None]
        for method, results in study.measures.items()
    }
    if aucs := {method: values for method, values in aucs.items() if values}:
        caption = "Single flashes. A dot is a person and the bar is the mean. Chance is 0.5."
        yield page.figure(draw_spread(aucs, "AUC"), caption)


def _repetitions(study: Study) -> Iterator[Markup]:
    curves = {method: mean.repetitions for method, mean in summary.means(study).items()}
    letters = {m: [100 * x.letter_accuracy for x in curve] for m, curve in curves.items()}
    bits = {m: [x.bits_per_min for x in curve] for m, curve in curves.items()}
    bounds = {m: 100 * accuracy_bounds(study.measures[m].values()) for m in [*curves][:_MOST_BANDS]}
    which = f" of the best {_MOST_BANDS}" if len(curves) > _MOST_BANDS else ""
    yield page.heading("By repetition")
    yield page.figure(
        draw_curves(letters, "Letters right, %", bounds),
        "Letter accuracy. Every method gets the same flashes, with no language model and no early "
        "stopping. A tie is wrong. A selection with fewer repetitions keeps its last answer. "
        f"The bands are the 95% confidence intervals{which}, over people, or over the letters "
        "of a single person.",
    )
    yield page.figure(
        draw_curves(bits, "Bits a minute"),
        "Bit rate. As Wolpaw and others (2002) define it, at the pace of the recorded flashes.",
    )


def _tests(ranking: Ranking) -> Iterator[Markup]:
    yield page.heading(f"Tests: {ranking.measure}")
    yield page.paragraph(str(ranking))
    if len(ranking.pairs) * 2 * 0.5**ranking.n_people >= LEVEL:
        yield page.warning(
            f"With so few people no pair can reach p < {LEVEL}, however much they differ. "
            "Compare fewer methods, or more people."
        )
    if ranking.friedman is None:
        return
    first, *others = ranking.mean_ranks
    rows = [[first, f"{ranking.mean_ranks[first]:.1f}", "", ""]]
    for method in others:
        pair = ranking.between(first, method)
        gain = pair.difference if pair.better == method else -pair.difference
        rank = ranking.mean_ranks[method]
        rows.append([method, f"{rank:.1f}", f"{gain:+.3f}", f"{pair.corrected_p:.2g}"])
    yield page.table(["Method", "Mean rank", f"Difference from {first}", "Corrected p"], rows)
    yield page.figure(
        draw_pairs(ranking),
        "Every pair. A plus means that the row's method is better than the column's, and a minus "
        f"that it is worse: p < {LEVEL} by Wilcoxon's signed-rank test, with Holm's correction "
        f"for {len(ranking.pairs)} pairs. An empty square is no proof that the two are equal.",
    )


def _people(study: Study) -> Iterator[Markup]:
    rows = []
    for person, protocol in study.protocols.items():
        own = {method: each[person] for method, each in study.measures.items() if person in each}
        best = max(own, key=lambda method: own[method].mean_letter_accuracy)
        name = f"{person} (simulated)" if person in study.simulated else person
        accuracy = summary.percent(own[best].mean_letter_accuracy)
        rows.append([name, protocol, str(own[best].n_letters), best, accuracy])
    yield page.heading("People")
    headings = ["Person", "Protocol", "Letters tested", "Best method", "Letters over repetitions"]
    yield page.table(headings, rows)
    yield from map(page.warning, study.notices)
    overruled = {"model": {"method"}, "decoder": {"adapt", "rest_guard"}}
    tables = study.settings.model_dump(include={"model", "decoder"}, exclude=overruled)
    used = (f"{table}.{key} = {value}" for table in tables for key, value in tables[table].items())
    yield page.note(f"Measured by speller {version('speller')}, with {', '.join(used)}.")
