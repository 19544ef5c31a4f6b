"""What some systems cannot do."""

import os

import pytest

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals, modes or file names")


def link(path, target):
    """A symbolic link. Windows gives that right to few users, and Wine makes none without saying so."""
    path.unlink(missing_ok=True)
    try:
        path.symlink_to(target)
    except OSError:
        if os.name == "posix":
            raise
    if not path.is_symlink():
        pytest.skip("this system makes no symbolic links")


def import_or_skip(module):
    """Also where its own libraries do not load, as MIKE's do not under Wine."""
    try:
        return pytest.importorskip(module)
    except OSError as error:
        pytest.skip(f"{module} cannot load here: {error}")
