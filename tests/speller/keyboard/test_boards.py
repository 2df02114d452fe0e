import json
from pathlib import Path

import pytest
import wordfreq

from acquisition.errors import UsageError
from acquisition.matrix import keys_of
from speller.evaluation.typist import Typist, typable
from speller.keyboard import boards
from speller.keyboard.initial_state import InitialState
from speller.keyboard.keyboard import Keyboard
from speller.keyboard.keys import Action
from speller.keyboard.layout import Layout, parse_layout, read_copy_layout, read_layout
from speller.language.alphabets import alphabets
from speller.language.printing import everyday_lines
from speller.language.word_models import load_language, predicted_languages
from speller.stimulus.lettering import missing_from_font
from tests.speller.keyboard.pressing import press

COMPLETE = ["cs", "de", "es", "fr", "pt", "tr"]
FOR_TALKING = ["talking", "talking6", "needs", "yes_no"]
IN_SYLLABLES = {"bn", "hi", "ja", "ko", "ta", "zh"}
RIGHT_TO_LEFT = {"ar", "fa", "he", "ur"}
MEASURING = Path(__file__).parents[2] / "benchmarks" / "sentences"


@pytest.fixture(scope="module", autouse=True)
def _forget_the_models():
    yield
    load_language.cache_clear()


def opened(language, layout=None, **details):
    layout = layout or read_layout("talking", language)
    return Keyboard(InitialState(layout, language, in_messages=True, **details))


def typed(language, sentence):
    """The text, and the keys that it took."""
    keyboard, keys = opened(language), []
    typist = Typist(keyboard, *typable([sentence], keyboard.layout, language, "The sentence"))
    while (cell := typist.aim()) is not None:
        keys.append(keyboard.keys[cell])
        keyboard.press(cell, 0.99)
    return keyboard.text.strip(), keys


def test_every_alphabetic_left_to_right_language_of_wordfreq_is_there():
    listed = set(wordfreq.available_languages())
    assert set(predicted_languages()) == listed - IN_SYLLABLES - RIGHT_TO_LEFT


@pytest.mark.parametrize("language", alphabets())
def test_a_board_has_its_alphabet_and_the_font_has_the_board(language):
    layout, english = read_layout("talking", language), read_layout("talking")
    assert [len(row) for row in layout.matrix] == [6] * 6
    assert sum(key.action is Action.WORD for key in layout.pages[0]) >= 4
    letters = {layout.lower(letter) for letter in layout.letters}
    assert letters == set(alphabets()[language].letters)
    alarm = [key.action for key in english.pages[0]].index(Action.ALARM)
    assert all(page[alarm].action is Action.ALARM for page in layout.pages)
    labels = [key.label for page in layout.pages for key in page]
    assert not missing_from_font([*labels, *letters])
    assert Layout.from_json(json.loads(json.dumps(layout.to_json()))) == layout


def test_the_font_check_finds_what_is_missing():
    assert missing_from_font(["A क", "ğ"]) == "क"


@pytest.mark.parametrize("language", alphabets())
def test_no_label_is_missing_stale_or_twice_on_a_page(language):
    keys = [key for name in FOR_TALKING for page in read_layout(name).pages for key in page]
    titles = {key.title for key in keys if key.label and key.action is not Action.TYPE}
    phrases = {key.text for key in keys if key.action is Action.PHRASE}
    wanted = titles | {"Space", "Wake"} if language in COMPLETE else phrases
    assert set(boards.labels_in(language)) == wanted
    for name in FOR_TALKING:
        for page in read_layout(name, language).pages:
            labels = [key.label for key in page if key.label]
            assert len(set(labels)) == len(labels)


@pytest.mark.parametrize(
    ("language", "sentence"),
    [
        ("es", "¿Dónde está el niño?"),
        ("pt", "Você não está com a avó."),
        ("fr", "J'ai mal à l'épaule et au cœur."),
        ("de", "Die Straße ist schön und groß."),
        ("tr", "İyi ki ışığı söndürdün."),
        ("tr", "Irmak çok güzel."),
        ("cs", "Můžeš mi přinést čaj?"),
        ("it", "Non c'è più l'acqua."),
        ("el", "Θέλω τους φίλους μας."),
        ("ru", "Я ещё не знаю."),
        ("vi", "Tôi muốn uống nước."),
    ],
)
def test_accents_and_capitals_cost_nothing_in_known_words(language, sentence):
    text, keys = typed(language, sentence)
    assert text == sentence
    assert not {key.action for key in keys} & {Action.PAGE, Action.DELETE}


@pytest.mark.parametrize(
    ("language", "sentence"),
    [
        ("es", "¡Kíñü, ven!"),
        ("de", "Ößäü"),
        ("fr", "Peux-tu voir ÿœç?"),
        ("tr", "Ğîwı"),
        ("vi", "Ỵẵf"),
    ],
)
def test_any_word_can_be_spelt_exactly(language, sentence):
    assert typed(language, sentence)[0] == sentence


def test_an_unlisted_form_gets_its_accents_from_its_stem_and_ending():
    word = "düzeltebilirsiniz"
    assert word not in load_language("tr").words(("<s>", "<s>"), "duzelt", 1000)
    text, keys = typed("tr", word)
    assert text.lower() == word
    assert len(keys) < len(word)


def test_no_word_is_made_up_beside_a_listed_one():
    keyboard = opened("de")
    press(keyboard, *"KONNEN")
    offers = {key.text for key in keyboard.keys if key.action is Action.WORD}
    assert offers == {"Können", "Könnens", ""}


@pytest.mark.parametrize(("language", "text"), [("fr", "L'"), ("fr", "Qu'"), ("it", "L'")])
def test_after_an_elision_only_words_that_join_it_are_offered(language, text):
    keyboard = opened(language, text=text, n_unspoken=len(text))
    offers = [key.text for key in keyboard.keys if key.action is Action.WORD]
    assert all(offer.startswith(text) for offer in offers)
    assert not {"L'e", "L'il"} & set(offers)


def test_the_page_key_leads_to_the_accents_only_in_a_word():
    keyboard = opened("es")
    press(keyboard, "⇄ Página")
    assert "“Sí”" in keys_of(keyboard.matrix)
    keyboard = opened("es")
    press(keyboard, "A", "⇄ Página", "Ñ")
    offers = [key.text for key in keyboard.keys if key.action is Action.WORD]
    assert "Años" in offers
    assert all(offer.startswith("Añ") for offer in offers)


def test_wake_and_space_have_their_own_labels():
    keyboard = opened("de")
    press(keyboard, "A", "␣ Leer", "☾ Pause", "☀ Weiter")
    assert (keyboard.text, keyboard.resting) == ("A ", False)
    keyboard = opened("none", parse_layout("A [space Ara] [pause Mola / Uyan]"))
    press(keyboard, "A", "␣ Ara", "☾ Mola", "☀ Uyan")
    assert keyboard.layout.cells_for("a a") == (0, 1, 0)


@pytest.mark.parametrize(
    ("word", "before", "printed"),
    [
        ("essen", "wir", "essen"),
        ("essen", "das", "Essen"),
        ("lieblingspullover", "mein", "Lieblingspullover"),
        ("schnell", "sehr", "schnell"),
    ],
)
def test_german_nouns_have_capitals(word, before, printed):
    assert read_layout("talking", "de").printed(word, before) == printed


def test_an_obscenity_is_offered_only_once_begun():
    keyboard = opened("fr", text="Oh ", n_unspoken=3)
    press(keyboard, *"PU")
    assert "putain" not in keys_of(keyboard.matrix)
    press(keyboard, "T")
    assert "putain" in keys_of(keyboard.matrix)


@pytest.mark.parametrize(
    ("language", "text", "cues"),
    [("es", "año 2", "AÑO_2"), ("de", "Maß", "MAẞ"), ("tr", "iyi ı", "İYİ_I"), ("ru", "ёж", "ЁЖ")],
)
def test_a_copy_run_takes_the_letters_of_its_language(language, text, cues):
    layout = read_copy_layout("standard", language, text)
    assert [len(row) for row in layout.matrix] == [6] * 6
    assert "".join(keys_of(layout.matrix)[cell] for cell in layout.cells_for(text)) == cues
    assert read_copy_layout("standard", language, "BRAIN_WAVE") == read_layout("standard")


def test_another_language_is_told_so_and_can_use_its_own_layout():
    with pytest.raises(UsageError, match=r"no board .* for Armenian.*keyboard\.spell_layout"):
        read_layout("talking", "hy")
    with pytest.raises(UsageError, match=r"no language 'qq'.* es, "):
        read_layout("talking", "qq")
    keyboard = opened("hy", parse_layout("Ա Ն Ի _ [word] [speak]"), names=("Անի",))
    press(keyboard, "Ա", "Անի")
    assert keyboard.text == "Անի "


@pytest.mark.parametrize("language", COMPLETE)
def test_the_measuring_sentences_are_in_no_model(language):
    def bare(lines):
        return {"".join(filter(str.isalpha, line.casefold())) for line in lines}

    measuring = bare((MEASURING / f"{language}.txt").read_text("utf-8").splitlines())
    assert len(measuring) == 12
    assert not measuring & bare([*everyday_lines(language), *boards.labels_in(language).values()])
