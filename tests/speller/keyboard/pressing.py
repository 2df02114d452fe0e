"""Press a keyboard's keys by their labels."""

from acquisition.matrix import keys_of


def press(keyboard, *labels, probability=0.99):
    """Returns the last key's effect."""
    effect = None
    for label in labels:
        effect = keyboard.press(keys_of(keyboard.matrix).index(label), probability)
    return effect
