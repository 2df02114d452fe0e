from acquisition.recordings.recording import companion


def edit(path, suffix, change, encoding="utf-8"):
    """Change the text of another file of the recording at `path`."""
    file = companion(path, suffix)
    file.write_bytes(change(file.read_text("utf-8")).encode(encoding))
