import csv
import io
import json
import pickle
from pathlib import Path

import matplotlib
import pytest
from matplotlib.ft2font import FT2Font

from acquisition.errors import SpellerError
from acquisition.matrix import STANDARD
from speller.keyboard.initial_state import InitialState, read_names
from speller.keyboard.keys import Action, Key
from speller.keyboard.layout import Layout, parse_layout, read_layout

BUILT_IN = ["talking", "standard", "turkish"]


def test_built_in_layouts_have_their_shapes():
    assert read_layout("standard") == Layout.of_matrix(STANDARD)
    assert list(map(len, read_layout("talking").matrix)) == [6] * 6
    assert list(map(len, read_layout("turkish").matrix)) == [7] * 7
    assert len(read_layout("turkish").letters) == 29


@pytest.mark.parametrize("name", BUILT_IN)
def test_the_font_has_every_label(name):
    font = FT2Font(str(Path(matplotlib.get_data_path(), "fonts/ttf/DejaVuSans.ttf")))
    keys = [key for page in read_layout(name).pages for key in page]
    labels = "".join(key.label + key.at_rest().label for key in keys)
    assert [sign for sign in labels if not font.get_char_index(ord(sign))] == []


def test_the_manual_shows_the_turkish_layout():
    manual = (Path(__file__).parents[3] / "docs/files.md").read_text("utf-8")
    example = next(block for block in manual.split("```") if "Ğ" in block)
    assert parse_layout(example) == read_layout("turkish")


def test_a_matrix_is_literal():
    matrix = (("[delete]", '"a b"', "_"), ("#", "Lamp on", ""))
    layout = Layout.of_matrix(matrix)
    assert layout.matrix == matrix
    assert not layout.has(Action.DELETE)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_file_reads_as_people_save_it(tmp_path, encoding):
    path = tmp_path / "mine.txt"
    text = '\r\n# Mine\r\nÉ\t“Ça va”  [Delete Effacer] \r\n" [ [space]\r\n\r\n\r\n'
    path.write_bytes(text.encode(encoding))
    layout = read_layout(path)
    assert layout.matrix == (("É", "“Ça va”", "⌫ Effacer"), ('"', "[", "_"))
    assert layout.pages[0][1] == Key(Action.PHRASE, "Ça va")


@pytest.mark.parametrize("delimiter", "\t;,")
def test_a_spreadsheet_reads_like_the_typed_layout(delimiter):
    rows = [["# Mine, new", "", ""], ["A", ",", "[page]"], ["Thank you", "", ";"], ["", "", ""]]
    rows += [["1", '"Yes"', "[page]"], ["[delete Sil]", "_", '"']]
    csv.writer(sheet := io.StringIO(), delimiter=delimiter, lineterminator="\n").writerows(rows)
    typed = 'A , [page]\n"Thank you" [none] ;\n\n1 "Yes" [page]\n[delete Sil] _ "'
    assert parse_layout(sheet.getvalue()) == parse_layout(typed)


def test_a_line_that_names_the_delimiter_is_no_row(tmp_path):
    (tmp_path / "mine.csv").write_bytes(b"sep=;\r\nA;B\r\nC;D\r\n")
    assert read_layout(tmp_path / "mine.csv") == parse_layout("A B\nC D")


@pytest.mark.parametrize("text", ["A B\nC D\n", "A [page]\nB C\n\n1 2\n3 [page]\n"])
def test_stray_empty_lines_start_no_page(text):
    assert parse_layout(text.replace("\n", "\n\n")) == parse_layout(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("A B\nC", r"line 2: this row has 1 keys.*\[none\]"),
        ("# x\nA [erase]", r"line 2: there is no key \[erase\].*\[delete\]"),
        ("A [delete", r"line 1: there is no key \[delete\."),
        ('A "Thank you', "line 1: .* no whole phrase"),
        ("A [page]\n\nB C", "line 3: there is no way off"),
        ("A [page]\nB C\n\nD [page]", "line 4: this page has 1 rows"),
        ("ABC", "line 1: a page needs two keys"),
        ("# nothing", "has no keys"),
        ("A " * 33, "the limit is 32"),
        ("A [page]\n\n" * 101, "the limit is 100"),
    ],
)
def test_an_error_names_its_line_and_the_fix(text, message):
    with pytest.raises(SpellerError, match=message):
        parse_layout(text)


def test_an_unknown_layout_lists_the_known():
    with pytest.raises(SpellerError, match="standard, talking, talking6, turkish"):
        read_layout("talkng")


@pytest.mark.parametrize("name", BUILT_IN)
def test_an_opening_survives_json_and_pickle(name):
    learnt = {"format": 1, "triples": [["<s> <s> tea", 2]]}
    opening = InitialState(read_layout(name), "en", "SO FA", ("Åsa",), learnt, True, 5, True)
    assert InitialState.from_json(json.loads(json.dumps(opening.to_json()))) == opening
    assert pickle.loads(pickle.dumps(opening)) == opening


@pytest.mark.parametrize(
    "damage", [{"format": 3}, {"layout": 3}, {"learnt": {"format": 1, "triples": [["a", 1]]}}]
)
def test_a_damaged_opening_is_refused(damage):
    with pytest.raises(SpellerError, match=r"damaged|Another version"):
        InitialState.from_json(InitialState(read_layout("standard"), "none").to_json() | damage)


def test_names_read_as_carers_write_them(tmp_path):
    path = tmp_path / "names.txt"
    path.write_text("# Family\nZoë,  Mary Ann ;Zoë\n\nDr. Okafor # Mondays\n", "utf-16")
    assert read_names(path) == ("Zoë", "Mary Ann", "Dr. Okafor")
    path.write_text("Zoë\n12345\n", "utf-8")
    with pytest.raises(SpellerError, match="line 2: '12345' is not a name"):
        read_names(path)
