"""The keyboard of free spelling, which writes one message at a time."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from acquisition.matrix import keys_of
from speller.evaluation.typist import Typist
from speller.keyboard.comfort import Comfort
from speller.keyboard.effect import Effect
from speller.keyboard.initial_state import InitialState
from speller.keyboard.keyboard import Keyboard
from speller.keyboard.keys import Action
from speller.keyboard.layout import parse_layout, read_layout
from speller.paradigm.schedulers import has_few_keys


def opened(layout="talking", language="en", **details):
    layout = read_layout(layout, language)
    return Keyboard(InitialState(layout, language, in_messages=True, **details))


def press(keyboard, *wanted):
    """Labels or actions. Those that are not on show are looked for on the other pages."""
    for each in wanted:
        for _ in keyboard.layout.pages:
            if (cell := cell_of(keyboard, each)) is not None:
                break
            keyboard.press(cell_of(keyboard, Action.MORE) or cell_of(keyboard, Action.PAGE), 0.99)
        effect = keyboard.press(cell, 0.99)
    return effect


def cell_of(keyboard, wanted):
    names = [(key.action, "_" if key.text == " " else key.label) for key in keyboard.keys]
    return next((cell for cell, name in enumerate(names) if wanted in name), None)


def test_a_message_is_in_sentence_case_and_leaves_the_screen_when_spoken():
    keyboard = opened(names=("Zoë", "Will"))
    press(keyboard, *"SO_I_WILL_ASK_Z", "Zoë", ".", *"ON_MONDAY")
    effect = press(keyboard, Action.SPEAK)
    assert effect.finished == keyboard.said == "So I will ask Zoë. On Monday"
    assert keyboard.message == ""
    press(keyboard, "G")
    assert (keyboard.message, keyboard.said) == ("G", "")


def test_words_are_offered_as_they_will_be_printed():
    keyboard = opened()
    press(keyboard, "I", "'", "I'm", *"THAN", "thank")
    assert keyboard.message == "I'm thank "


def test_capitals_follow_the_language():
    turkish, german = opened(language="tr"), opened(language="de")
    assert press(turkish, *"İYİ", Action.SPEAK).finished == "İyi"
    assert press(german, *"DAS_WASSER", Action.SPEAK).finished == "Das Wasser"


def test_a_name_keeps_its_capital_beside_an_apostrophe_and_gives_none_to_an_everyday_word():
    names = ("Ali", "Anne", "Luz")
    for language, message in ("tr", "Ben Ali'ye"), ("fr", "Le lit d'Anne"), ("es", "Sin luz"):
        keyboard = opened(language=language, names=names)
        keys = keyboard.layout.upper(message).replace(" ", "_")
        assert press(keyboard, *keys, Action.SPEAK).finished == message


def test_capitals_that_were_typed_outlast_those_of_a_german_noun():
    keys = *"MEIN_", Action.SHIFT, "P", Action.SHIFT, "C", Action.SPEAK
    assert press(opened(language="de"), *keys).finished == "Mein PC"


def test_a_spanish_exclamation_is_offered_its_closing_mark():
    keyboard = opened(language="es", text="¡Hola ", n_unspoken=6)
    assert cell_of(keyboard, "!") is not None


def test_speak_never_repeats_what_was_put_away_unspoken():
    keyboard = opened()
    assert press(keyboard, *"PIN", Action.ENTER, Action.SPEAK).spoken == ""
    press(keyboard, *"GO", Action.SPEAK, *"UP", Action.NEW_MESSAGE)
    assert press(keyboard, Action.SPEAK).spoken == "go"


def test_shift_turns_the_case_of_one_letter():
    keyboard = opened()
    press(keyboard, Action.SHIFT, *"IP_", Action.SHIFT, *"BO")
    assert keyboard.message == "ip Bo"


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("AT_5.OK", "At 5. Ok"),
        ("AT_5._OK", "At 5. Ok"),
        ("AT_5.30,OK", "At 5.30, ok"),
        ((*"5?", "I"), "5? I"),
        ((*"5.", Action.WORD), "5. I "),
        ((*"2.", Action.SHIFT, "A"), "2.a"),
        ((*"JO5", Action.SHIFT, *".LI@"), "Jo5.li@"),
    ],
)
def test_a_mark_after_a_number_gets_its_space_from_the_next_word(keys, message):
    keyboard = opened()
    press(keyboard, *keys)
    assert keyboard.message == message


def test_an_address_gets_no_spaces_or_capitals():
    keyboard = opened()
    press(keyboard, *"TO_JO", Action.SHIFT, *".LI@NHS.UK/I_OR")
    assert keyboard.message == "To jo.li@nhs.uk/i or"


@pytest.mark.parametrize(
    ("typed", "mark"), [("HOW_ARE_YOU_", "?"), ("I_AM_OK_", "."), ("YES_", ","), ("HI,IS_IT_", "?")]
)
def test_the_likely_mark_takes_the_place_of_a_second_space(typed, mark):
    keyboard = opened()
    space = cell_of(keyboard, "_")
    press(keyboard, *typed)
    assert keyboard.press(space, 0.99) == Effect(erased=1, typed=f"{mark} ")
    assert keyboard.keys[space].label == "_"


def test_a_sign_joins_a_completed_word_but_not_a_space_that_was_typed():
    keyboard = opened()
    press(keyboard, *"AS", "Ask", *"/HI_@")
    assert keyboard.message == "Ask/hi @"


def test_a_ready_phrase_stays_apart_from_the_draft():
    keyboard = opened()
    assert press(keyboard, *"MY_H", "“No”") == Effect(spoken="No", finished="No")
    assert (keyboard.text, keyboard.said) == ("My h", "No")
    press(keyboard, Action.DELETE)
    assert (keyboard.text, keyboard.said) == ("My h", "")


def test_delete_goes_on_from_a_deleted_word():
    keyboard = opened(text="Old. Left over", n_unspoken=9)
    press(keyboard, *"_AND_THAN", "thank", Action.DELETE_WORD)
    assert keyboard.message == "Left over and "
    press(keyboard, Action.DELETE)
    assert keyboard.message == "Left over and"
    press(keyboard, *[Action.DELETE_WORD] * 4, Action.DELETE)
    assert keyboard.text == "Old. "


def test_delete_brings_back_what_was_cleared():
    keyboard = opened()
    assert press(keyboard, *"GO_ON", Action.CLEAR) == Effect(erased=5)
    assert keyboard.prior()[cell_of(keyboard, Action.DELETE)] > 0.02
    assert press(keyboard, Action.DELETE).typed == "Go on"


def test_new_message_and_enter_put_it_away_unspoken():
    keyboard = opened()
    assert press(keyboard, *"GO", Action.NEW_MESSAGE) == Effect(typed=" ", finished="Go")
    assert press(keyboard, *"UP_", Action.ENTER) == Effect(erased=1, typed="\n", finished="Up")
    assert keyboard.message == ""
    press(keyboard, Action.DELETE)
    assert keyboard.message == "Up "


def test_earlier_messages_are_said_again_without_touching_the_draft():
    long = "Please put the radio on in the kitchen"
    keyboard = opened(earlier=("One", "Two", "Three", long))
    press(keyboard, *"GO", Action.SPEAK, "H")
    assert press(keyboard, "↺ Go").spoken == "Go"
    assert press(keyboard, Action.OLDER, "↺ Please put the radio on…").spoken == long
    assert (keyboard.message, keyboard.said) == ("H", long)


def test_a_wrong_turn_of_the_page_is_one_key_from_the_letters():
    keyboard = opened()
    first = keyboard.matrix
    for keys in (Action.PAGE, Action.PAGE), (Action.MORE, Action.PAGE):
        press(keyboard, *keys)
        assert keyboard.matrix == first


def test_comfort_has_limits_and_outlasts_other_keys():
    keyboard = opened()
    assert press(keyboard, *[Action.DIMMER] * 9, Action.SLOWER, Action.LOUDER).spoken == "Louder"
    press(keyboard, "A", Action.PAUSE)
    keyboard.wake()
    assert keyboard.comfort == Comfort(speed=-1, volume=1, brightness=-4)
    assert keyboard.comfort.level(Action.DIMMER) == (1, 5)


def test_a_long_look_away_leads_to_rest_and_a_key_puts_that_off():
    keyboard = opened(rest_after_s=100)
    for start_s in 0, 30, 60, 90:
        keyboard.pass_over(start_s)
    press(keyboard, Action.PAGE)
    for start_s in 120, 2000, 2030:  # With a carer's pause between.
        keyboard.pass_over(start_s)
    assert not keyboard.resting
    keyboard.pass_over(2060)
    assert set(keys_of(keyboard.matrix)) == {"", "☀ Wake", "⚠ Alarm"}


def test_a_layout_that_cannot_wake_never_rests_and_standard_keeps_its_capitals():
    keyboard = opened("standard", rest_after_s=1)
    for start_s in range(5):
        keyboard.pass_over(start_s)
    press(keyboard, *"AB")
    assert (keyboard.text, keyboard.message) == ("AB", None)


def test_a_switch_deletes_only_what_is_on_show():
    keyboard = opened(text="So", n_unspoken=2)
    assert keyboard.delete() == Effect(erased=1)
    press(keyboard, Action.PAUSE)
    assert keyboard.delete() == Effect()


@pytest.mark.parametrize("name", ["needs", "yes_no"])
def test_small_boards_flash_singly_and_always_have_the_alarm(name):
    layout = read_layout(name)
    for page in layout.pages:
        assert has_few_keys(layout.labels(page))
        assert page[-1].action is Action.ALARM
    assert press(opened(name), "“Yes”") == Effect(spoken="Yes", finished="Yes")


def test_a_layout_in_small_letters_gets_capitals_too():
    keyboard = Keyboard(InitialState(parse_layout("h i\n_ [speak]"), "en", in_messages=True))
    assert press(keyboard, *"hi_i", Action.SPEAK).finished == "Hi I"


def test_the_typist_finds_the_signs_behind_more():
    keyboard = opened()
    typist = Typist(keyboard, "AT 3:15, MAIL JO@HOME")
    for _ in range(typist.patience):
        if (cell := typist.aim()) is not None:
            keyboard.press(cell, 1.0)
    assert keyboard.said == "At 3:15, mail jo@home"


def test_the_initial_state_is_kept_whole():
    opening = InitialState(
        read_layout("talking"),
        "en",
        in_messages=True,
        earlier=("Hi",),
        comfort=Comfort(-1, 2, -3),
        rest_after_s=9,
    )
    assert InitialState.from_json(json.loads(json.dumps(opening.to_json()))) == opening


@settings(max_examples=60)
@given(
    st.lists(
        st.tuples(st.sampled_from([*Action, "I", ".", "_", "@"]), st.booleans()),
        min_size=10,
        max_size=30,
    )
)
def test_another_application_gets_just_the_text_of_this_run(presses):
    keyboard, elsewhere = opened(text="Old ", earlier=("Hi",)), ""
    for wanted, undo in presses:
        cell = cell_of(keyboard, wanted)
        if cell is None:
            cell = cell_of(keyboard, Action.MORE) or cell_of(keyboard, Action.PAGE) or 24
        effects = [keyboard.press(cell, 0.9), *([keyboard.undo()] if undo else [])]
        for effect in effects:
            assert effect.erased <= len(elsewhere)
            elsewhere = elsewhere[: len(elsewhere) - effect.erased] + effect.typed
        assert keyboard.text == "Old " + elsewhere
        assert "\n" not in keyboard.message
        assert keyboard.prior().sum() == pytest.approx(1)
