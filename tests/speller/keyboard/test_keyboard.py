import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from acquisition.matrix import keys_of
from speller.keyboard.effect import Effect
from speller.keyboard.initial_state import InitialState
from speller.keyboard.keyboard import Keyboard
from speller.keyboard.layout import parse_layout, read_layout
from tests.speller.keyboard.pressing import press

DELETE, SPEAK, PAGE = "⌫ Delete", "♫ Speak", "⇄ Page"
PAUSE, WAKE, ALARM = "☾ Pause", "☀ Wake", "⚠ Alarm"


def opened(layout="talking", language="en", **details):
    return Keyboard(InitialState(read_layout(layout), language, **details))


def chance(keyboard, label):
    return keyboard.prior()[keys_of(keyboard.matrix).index(label)]


def test_delete_takes_back_a_whole_completion():
    keyboard = opened()
    press(keyboard, *"YEST")
    before = keyboard.matrix
    assert press(keyboard, "YESTERDAY") == Effect(typed="ERDAY ")
    assert press(keyboard, DELETE) == Effect(erased=6, retracts=True)
    assert (keyboard.text, keyboard.matrix) == ("YEST", before)


def test_a_completion_brings_its_apostrophe_and_a_mark_joins_its_word():
    keyboard = opened(text="IT DOESN")
    press(keyboard, "DOESN'T", PAGE, "?", PAGE, "3", ".", PAGE, "5")
    assert keyboard.text == "IT DOESN'T? 3.5"


def test_the_prior_of_delete_follows_the_doubt():
    sure, unsure = opened(), opened()
    press(sure, "T", probability=0.999)
    press(unsure, "T", probability=0.6)
    assert chance(sure, DELETE) < 0.03
    assert chance(unsure, DELETE) == pytest.approx(0.4, abs=0.03)


def test_a_deleted_key_is_expected_again_only_if_the_deletion_was_doubtful():
    fresh, sure, unsure = opened(), opened(), opened()
    for keyboard, probability in ((sure, 0.999), (unsure, 0.6)):
        press(keyboard, "W", DELETE, probability=probability)
    assert chance(sure, "W") < chance(fresh, "W") < chance(unsure, "W")


def test_keys_that_keep_being_deleted_give_way_to_a_rare_one():
    fresh, keyboard = opened(text="THAN"), opened(text="THAN")
    press(keyboard, *["THANK", DELETE, "THANKS", DELETE] * 2, probability=0.999)
    assert chance(keyboard, "THANK") < chance(fresh, "THANK") / 2
    assert chance(keyboard, "_") > chance(fresh, "_")


def test_even_a_letter_that_seemed_certain_gives_way_once_deleted():
    keyboard = Keyboard(InitialState(parse_layout("Q U A\nI _ [delete]", "small"), "en", text="Q"))
    assert chance(keyboard, "U") > 0.85
    press(keyboard, "U", DELETE, probability=0.999)
    assert chance(keyboard, "U") < 0.3


def test_speak_says_what_is_new_or_else_repeats():
    keyboard = opened(text="OLD ")
    assert press(keyboard, *"GO", SPEAK) == Effect(typed=" ", spoken="go")
    assert press(keyboard, SPEAK) == Effect(spoken="go")
    assert press(keyboard, *"ON", SPEAK).spoken == "on"


def test_a_sentence_survives_a_restart():
    first = opened()
    press(first, *"GO", SPEAK, *"TO_BE")
    second = opened(text=first.text, n_unspoken=first.n_unspoken)
    assert press(second, "D", SPEAK).spoken == "to bed"
    assert press(opened(text="GO "), DELETE) == Effect(erased=1)


def test_a_ready_phrase_is_said_at_once_and_leaves_the_sentence_whole():
    keyboard = opened()
    assert press(keyboard, *"MY_LE", PAGE, "“Yes”").spoken == "Yes"
    assert press(keyboard, "G", SPEAK).spoken == "my leg"
    assert keyboard.text == "YES MY LEG "


def test_at_rest_only_waking_and_the_alarm_work():
    keyboard = opened(text="SO")
    press(keyboard, PAUSE)
    assert set(keys_of(keyboard.matrix)) == {"", WAKE, ALARM}
    assert keyboard.attending <= 0.001
    assert press(keyboard, "") == Effect()
    assert press(keyboard, ALARM) == Effect(alarm=True)
    assert keyboard.resting
    press(keyboard, WAKE, "N")
    assert (keyboard.resting, keyboard.text) == (False, "SON")


def test_a_rest_survives_a_restart_where_it_can_be_left():
    assert opened(resting=True).resting
    assert not opened("standard", resting=True).resting


def test_attention_is_likeliest_in_mid_word():
    keyboard, attending = opened(), []
    for label in ("O", "_", SPEAK, PAUSE):
        press(keyboard, label)
        attending.append(keyboard.attending)
    assert (np.diff(attending) < 0).all()


def test_with_no_language_all_keys_are_alike():
    keyboard = opened("standard", "none", learn=True)
    press(keyboard, *"AB_AB_A")
    assert keyboard.prior() == pytest.approx(np.full(36, 1 / 36))


def test_a_word_that_was_passed_over_makes_room():
    keyboard = opened(text="THANK ", n_unspoken=6)
    assert chance(keyboard, "YOU") > 0.5
    assert chance(keyboard, "Y") < 0.2
    keyboard = opened(text="W")
    before = {row[0] for row in keyboard.matrix[:4]}
    press(keyboard, "H")
    after = {row[0] for row in keyboard.matrix[:4]}
    assert before & {row[0] for row in opened(text="WH").matrix[:4]} > before & after


def test_own_words_are_learnt_unless_retracted_or_not_wanted():
    keyboard, private = opened(learn=True), opened()
    for each in (keyboard, private):
        press(each, *"QUZ_", *[DELETE] * 4, *"XOLANI_KNITS", SPEAK)
    assert private.learnt()["triples"] == []
    stored = json.dumps(keyboard.learnt())
    assert "quz" not in stored
    later = opened(learnt=json.loads(stored))
    press(later, "XOLANI", "KNITS")
    assert later.text == "XOLANI KNITS "


def test_a_name_is_offered_with_its_accents():
    keyboard = opened(names=("Zoë Müller",))
    press(keyboard, "Z", "ZOË", "MÜLLER")
    assert keyboard.text == "ZOË MÜLLER "


def test_names_follow_the_turkish_letter_cases():
    keyboard = opened("turkish", "none", names=("İpek", "Işık", "Ali"))  # noqa: RUF001
    press(keyboard, "İPEK", "IŞIK", "ALİ")
    assert press(keyboard, "♫ Konuş").spoken == "ipek ışık ali"  # noqa: RUF001


def test_the_text_carries_over_to_a_smaller_layout():
    keyboard = opened()
    press(keyboard, "Z")
    keyboard.use(parse_layout("a [delete]"))
    press(keyboard, "a", DELETE, DELETE)
    assert keyboard.text == ""
    assert keyboard.prior().sum() == pytest.approx(1)


@settings(max_examples=25)
@given(
    st.sampled_from([("talking", "en"), ("turkish", "none"), ("standard", "en")]),
    st.lists(
        st.tuples(st.integers(0, 48), st.floats(0, 1), st.booleans()), min_size=5, max_size=25
    ),
)
def test_any_presses_keep_the_keyboard_sound(kind, presses):
    keyboard = opened(*kind, text="A B", learn=True)
    elsewhere, shape = keyboard.text, list(map(len, keyboard.matrix))
    for cell, probability, undo in presses:
        before = keyboard.text, keyboard.resting, keyboard.learnt()
        effects = [keyboard.press(cell % sum(shape), probability)]
        if undo:
            effects.append(keyboard.undo())
            assert (keyboard.text, keyboard.resting, keyboard.learnt()) == before
        for effect in effects:
            elsewhere = elsewhere[: len(elsewhere) - effect.erased] + effect.typed
        assert elsewhere == keyboard.text
        assert list(map(len, keyboard.matrix)) == shape
        prior = keyboard.prior()
        assert prior.sum() == pytest.approx(1)
        assert prior.min() >= 0
        assert prior[[bool(label) for label in keys_of(keyboard.matrix)]].min() > 5e-4


def test_what_is_offered_does_not_depend_on_who_looked():
    watched, unwatched = opened(), opened()
    for keyboard in watched, unwatched:
        press(keyboard, *"WIN")
        for _ in range(2):
            keyboard.undo()
            if keyboard is watched:
                keyboard.prior()
        press(keyboard, "I")
    assert watched.matrix == unwatched.matrix
    np.testing.assert_array_equal(watched.prior(), unwatched.prior())
