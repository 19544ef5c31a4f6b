"""A journal of finished trials in Optuna's own format, from which an interrupted job resumes."""

import json
import math
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

from optim.core.errors import InputError

if TYPE_CHECKING:
    import optuna

JOURNAL_FILE = "journal.log"
_FORMAT = 1
_DIFFERENCES_SHOWN = 4


class Journal:
    """Holds one Optuna study for each stage of a job. Only finished trials are written.

    `problem` is a flat description of everything that the trials depend on. A journal that was written for
    another is refused. The caller must hold the lock of the folder.
    """

    def __init__(self, path: Path, problem: Mapping[str, Any]) -> None:
        import optuna
        from optuna.storages.journal import JournalFileBackend

        optuna.logging.set_verbosity(optuna.logging.WARNING)
        self.path, self._problem = path, dict(problem)
        self._studies: dict[str, optuna.Study] = {}
        try:
            _drop_torn_line(path)
            lock: Any = _AlreadyLocked()
            self._storage = optuna.storages.JournalStorage(JournalFileBackend(str(path), lock))
            for study in self._storage.get_all_studies():
                if "seafit" in study.user_attrs:
                    self._refuse_other_problem(study.user_attrs["seafit"])
                elif optuna.load_study(study_name=study.study_name, storage=self._storage).trials:
                    self.refuse(f"seafit did not write its study {study.study_name!r}")
        except InputError:
            raise
        except (ValueError, KeyError, TypeError, AttributeError, AssertionError, RecursionError):
            raise InputError(
                f"{path}: the journal is damaged. Run without --resume to start again."
            ) from None

    def past(self, stage: str, directions: int = 1) -> list["optuna.trial.FrozenTrial"]:
        """The trials of this stage so far, in order. Call it before `add`."""
        import optuna

        study = optuna.create_study(
            storage=self._storage, study_name=stage, directions=["minimize"] * directions, load_if_exists=True
        )
        if "seafit" not in study.user_attrs:
            study.set_user_attr("seafit", {"format": _FORMAT, "problem": self._problem})
        self._studies[stage] = study
        return study.get_trials(deepcopy=False)

    def add(self, stage: str, trial: "optuna.trial.FrozenTrial") -> None:
        self._studies[stage].add_trial(trial)

    def refuse(self, difference: str) -> NoReturn:
        raise InputError(
            f"{self.path}: this journal belongs to another problem: {difference}. Undo the change, or run "
            "without --resume to start again."
        )

    def _refuse_other_problem(self, header: Mapping[str, Any]) -> None:
        if header["format"] > _FORMAT:
            raise InputError(f"{self.path}: a newer seafit wrote this journal. Upgrade seafit.")
        then, now = header["problem"], self._problem
        # The dotted keys come first: a changed setting also changes whatever was computed from it.
        keys = sorted(then.keys() | now.keys(), key=lambda key: (key.startswith("the "), key))
        differences = [
            f"{key} was {then.get(key, 'unset')} and is now {now.get(key, 'unset')}"
            for key in keys
            if not agrees(then.get(key), now.get(key))
        ]
        if differences:
            more = len(differences) - _DIFFERENCES_SHOWN
            self.refuse(
                "; ".join(differences[:_DIFFERENCES_SHOWN]) + (f"; and {more} more" if more > 0 else "")
            )


def agrees(then: Any, now: Any) -> bool:
    """Equal, but for the rounding in which two machines may differ."""
    if isinstance(then, float) and isinstance(now, float):
        return math.isclose(then, now, rel_tol=1e-9, abs_tol=1e-24)
    return bool(then == now)


class _AlreadyLocked:
    """Optuna's own lock is a file that a killed process leaves behind. The folder's lock is not."""

    def acquire(self) -> bool:
        return True

    def release(self) -> None:
        pass


def _drop_torn_line(path: Path) -> None:
    """A kill or a power cut can spoil the last line. Optuna would append to it, and spoil the next too."""
    if not path.exists():
        return
    with path.open("r+b") as stream:
        content = stream.read()
        end = content.rfind(b"\n") + 1
        start = content.rfind(b"\n", 0, max(end - 1, 0)) + 1
        try:
            json.loads(content[start:end])
        except ValueError:
            end = start
        stream.truncate(end)
