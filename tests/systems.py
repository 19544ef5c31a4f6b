"""What some systems cannot do."""

import os

import pytest

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals, modes or file names")


def link(path, target):
    """A symbolic link. Windows gives that right to few users, and Wine makes none without saying so."""
    try:
        path.symlink_to(target)
    except OSError:
        if os.name == "posix":
            raise
    if not path.is_symlink():
        pytest.skip("this system makes no symbolic links")
