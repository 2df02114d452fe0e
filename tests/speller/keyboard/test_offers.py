"""Phrases, offensive words, and the journal that keeps what was offered."""

import pytest

from acquisition.errors import SpellerError
from acquisition.matrix import keys_of
from speller.keyboard.initial_state import InitialState
from speller.keyboard.journal import Journal, read_offers
from speller.keyboard.keyboard import Keyboard
from speller.keyboard.layout import read_layout
from speller.language.installing import model_folder
from speller.language.offensive import is_unasked_offence
from speller.language.prediction import Guess
from tests.speller.keyboard.pressing import press

TALKING = read_layout("talking")


def opened(text="", guess=None, journal=None, **details):
    model_folder("en").mkdir(parents=True, exist_ok=True)
    opening = InitialState(TALKING, "en", text, n_unspoken=99, **details)
    return Keyboard(opening, None, lambda _: guess and Guess(guess, {}, None), journal)


def test_a_likely_phrase_is_one_key_and_one_deletion():
    keyboard = opened("I ", {"want": 0.8, "want to go": 0.5, "am": 0.1, "am here": 0.001})
    assert "AM HERE" not in keys_of(keyboard.matrix)
    press(keyboard, "W", "WANT TO GO")
    assert keyboard.text == "I WANT TO GO "
    press(keyboard, "⌫ Delete")
    assert keyboard.text == "I W"


def test_an_obscenity_is_offered_only_once_it_is_begun():
    guess = {"shit": 0.5, "some": 0.4, "some shit": 0.39}
    for text in ("OH ", "OH S", "OH SH"):
        assert not any("SHIT" in key for key in keys_of(opened(text, guess).matrix))
    assert "SHIT" in keys_of(opened("OH SHI", guess).matrix)
    assert "FUCK" not in keys_of(opened("WHAT THE F").matrix)


def test_format_1_offers_and_deletes_as_it_did():
    keyboard = opened("WHAT THE F", {"fridge": 1.0}, format=1)
    assert "FUCK" in keys_of(keyboard.matrix)
    assert "FRIDGE" not in keys_of(keyboard.matrix)
    press(keyboard, "⚠ Alarm", "⌫ Delete")
    assert keyboard.text == "WHAT THE "


@pytest.mark.parametrize("word", ["assist", "cocktail", "title", "spices", "japan", "scunthorpe"])
def test_an_innocent_word_is_offered(word):
    assert not is_unasked_offence(word, "")


@pytest.fixture
def journalled(tmp_path):
    path, journal = tmp_path / "run_eeg.vhdr", Journal(pytest.fail)
    keyboard = opened("A ", {"quince": 0.9, "quince pie": 0.8}, journal)
    prior = keyboard.prior()  # The first offer comes before the recording does.
    journal.begin(path)
    press(keyboard, "QUINCE PIE")
    return path, prior


def test_recorded_offers_stand_in_for_the_model_until_a_replay_strays(journalled):
    path, prior = journalled
    keyboard = opened("A ")
    keyboard.use_recorded(InitialState(TALKING, "en"), read_offers(path))
    assert keyboard.prior().tolist() == prior.tolist()
    assert '"typed": "QUINCE PIE "' in path.with_name("run_keyboard.jsonl").read_text()
    press(keyboard, "B")
    assert "QUINCE" not in keys_of(keyboard.matrix)


def test_a_journal_may_be_cut_short_but_not_damaged(journalled):
    path, _ = journalled
    file = path.with_name("run_keyboard.jsonl")
    whole, offers = file.read_bytes(), read_offers(path)
    file.write_bytes(whole + b'{"step": 1, "af')
    assert read_offers(path) == offers
    file.write_bytes(whole.replace(b'"ending": ', b'"ending": -1'))
    with pytest.raises(SpellerError, match="line 1 is damaged"):
        read_offers(path)


def test_a_journal_that_cannot_be_written_stops_nobody(tmp_path):
    notices = []
    journal = Journal(notices.append)
    journal.begin(tmp_path / "gone" / "run_eeg.vhdr")
    keyboard = opened(journal=journal)
    press(keyboard, "H", "I")
    assert (keyboard.text, len(notices)) == ("HI", 1)


def test_the_page_key_is_as_likely_as_the_letters_behind_it():
    keyboard = Keyboard(InitialState(read_layout("talking6"), "en", "AMA", n_unspoken=3))
    before = Keyboard(InitialState(read_layout("talking6"), "en", "TH", n_unspoken=2))
    page = keys_of(keyboard.matrix).index("⇄ Page")
    assert keyboard.prior()[page] > 5 * before.prior()[page]
