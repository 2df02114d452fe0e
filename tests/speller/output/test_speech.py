import shutil
import subprocess
import sys
from threading import Event

import numpy as np
import psutil
import pytest

from speller.keyboard.effect import Effect
from speller.output import engines, speech
from speller.output.speech import Speech, voices
from tests.desktop import eventually

ESPEAK = shutil.which("espeak-ng")
MOODY_ENGINE = """
[ "$1" = --voices ] && exit
read -r words
case "$words" in
  hang) echo $$ > {0}/pid; exec /bin/sleep 60;;
  crash) exit 3;;
esac
printf '%s\\n' "$words" >> {0}/said
"""


@pytest.fixture
def said(programs, tmp_path):
    programs("espeak-ng", MOODY_ENGINE.format(tmp_path))
    for name in "said", "pid":
        (tmp_path / name).touch()
    return lambda: (tmp_path / "said").read_text("utf-8").splitlines()


def hung_engine(tmp_path):
    return psutil.Process(int(eventually((tmp_path / "pid").read_text)))


def test_espeak_speaks_in_the_chosen_voice_and_pace(settings, sound, notices):
    def heard(text, **changes):
        sound.write_bytes(b"")
        speaker = Speech(settings.output.model_copy(update=changes), notices.append, Event())
        speaker.choose_voice()
        speaker.say(text)
        return np.fromfile(sound, "<i2")

    usual = heard("--version")
    assert len(usual) > 8000
    assert usual.std() > 500
    assert len(heard("--version", words_per_min=80)) > 1.5 * len(usual)
    assert not np.array_equal(heard("--version", voice="turk"), usual)
    assert not notices
    assert np.array_equal(heard("--version", voice="Turkisch"), usual)
    assert "The nearest are: Turkish" in notices[0]
    assert "English (America)" in voices()


def test_a_program_that_cannot_be_started_stops_no_typing(outputs, said, notices, monkeypatch):
    monkeypatch.setattr(sys, "executable", "/no/such/python")
    voice = outputs()
    voice.perform(Effect(spoken="hello"))
    voice.close()
    assert "espeak-ng failed" in notices[0]


def test_no_sound_device_is_told(outputs, sound, notices, tmp_path):
    (tmp_path / "alsa.conf").write_text("")
    outputs().perform(Effect(spoken="hello"))
    assert "cannot play sound" in eventually(lambda: notices)[0]


def test_no_voice_is_told_once(outputs, programs, notices):
    opened = outputs()
    for _ in range(3):
        opened.perform(Effect(spoken="hello"))
    opened.close()
    assert len(notices) == 1
    assert "apt install espeak-ng" in notices[0]
    assert voices() == []


def test_words_keep_their_order_past_a_hang_and_a_crash(outputs, said, notices, monkeypatch):
    monkeypatch.setattr(speech, "_START_S", 2)
    opened = outputs()
    for words in "one", "hang", "crash", "Ağrı $HOME\n'[[x]]'", "three":  # noqa: RUF001
        opened.perform(Effect(spoken=words))
    assert "three" not in said()
    eventually(lambda: len(said()) == 3)
    assert said() == ["one", "Ağrı $HOME '[ [x]]'", "three"]  # noqa: RUF001
    assert ["did not finish" in each for each in notices] == [True, False]


def test_speech_can_be_off(outputs, said):
    opened = outputs(speech=False)
    opened.perform(Effect(spoken="one"))
    opened.close()
    assert not said()


def test_words_are_in_no_process_list_and_closing_ends_them(outputs, said, notices, tmp_path):
    opened = outputs()
    opened.perform(Effect(spoken="hang"))
    engine = hung_engine(tmp_path)
    assert "hang" not in engine.parent().cmdline()
    assert "hang" not in engine.environ().values()
    opened.close()
    assert not engine.is_running()
    assert not notices


def test_the_engine_does_not_outlive_a_killed_speller(said, tmp_path):
    script = (
        "from threading import Event; from speller.output.programs import run_program;"
        "run_program(['espeak-ng'], 60, Event(), 'hang')"
    )
    with subprocess.Popen([sys.executable, "-c", script]) as speller:
        engine = hung_engine(tmp_path)
        speller.kill()
    eventually(lambda: not engine.is_running())


def test_the_language_chooses_a_voice_unless_one_is_named(settings, programs, notices, tmp_path):
    asked = tmp_path / "asked"
    programs("espeak-ng", f'[ "$1" = --voices ] && exec {ESPEAK} "$1"\necho "$7" > {asked}')

    def voice_of(language, voice=""):
        output = settings.output.model_copy(update={"voice": voice})
        speaker = Speech(output, notices.append, Event(), language)
        speaker.choose_voice()
        speaker.say("12")
        return asked.read_text().strip()

    assert [voice_of(code) for code in ("fr", "sh", "en")] == ["roa/fr", "zls/hr", ""]
    assert voice_of("fr", "Turkish") == "trk/tr"
    assert not notices
    assert voice_of("zu") == ""
    assert "No voice for Zulu" in notices[0]
    assert "install a voice" in notices[0]


def test_the_other_systems_voices_are_found_by_language():
    macos = "Eddy (French (France)) fr_FR # Salut\nAmélie fr_CA # Salut\nThomas fr_FR # Salut\n"
    assert engines.MACOS.voice_for(macos, "fr") == "Thomas"
    windows = "voice #409;9 Zira - English\r\nvoice # Odd\r\nvoice #C0A Helena - Spanish\r\n"
    assert engines.WINDOWS.voice_for(windows, "es") == "Helena - Spanish"
    assert engines.WINDOWS.voice_for(windows, "de") is None
    assert list(engines.WINDOWS.voices_in(windows))[:2] == ["Zira - English", "Odd"]


def test_the_other_systems_lists_are_understood():
    macos = "Bad News            en_US    # Hello.\nEddy (English (UK)) en_GB    # Hello!\n"
    assert list(engines.MACOS.voices_in(macos).values()) == ["Bad News", "Eddy (English (UK))"]
    name = "Microsoft Zira Desktop - English (United States)"
    assert engines.WINDOWS.voices_in(f"voice {name}\r\n") == {name: name}


def test_the_volume_follows_the_setting_and_the_persons_keys(settings, sound, notices):
    def peak(percent, loudness):
        sound.write_bytes(b"")
        output = settings.output.model_copy(update={"volume_percent": percent})
        Speech(output, notices.append, Event()).say("hello", loudness)
        return np.fromfile(sound, "<i2")[100:].max()

    assert peak(50, 0.5) < 0.7 * peak(50, 1.0) < 0.5 * peak(50, 2.0)
