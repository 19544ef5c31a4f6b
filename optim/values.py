"""Where release 1.0 kept the classes that public functions return. Its users' imports and pickles name these."""

import sys

from optim.core import errors, measured, records, sea_state, spectrum

for _module in (errors, measured, records, sea_state, spectrum):
    sys.modules[_module.__name__.replace("optim.core", __name__)] = _module
