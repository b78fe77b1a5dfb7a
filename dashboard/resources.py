"""Folders that lie at the top of a checkout, and inside this package once it is installed."""

from pathlib import Path


def resource(folder: str) -> Path:
    package = Path(__file__).parent
    return package / folder if (package / folder).is_dir() else package.parent / folder
