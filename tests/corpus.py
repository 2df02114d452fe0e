"""Real EEG, for the tests and benchmarks that are given a corpus."""

from acquisition.recordings.recording import read_recording


def runs_of(person, task):
    return [read_recording(path) for path in sorted(person.glob(f"eeg/*task-{task}*.vhdr"))]
