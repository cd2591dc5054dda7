"""Locks that a forked process can take, whichever thread held them at the fork."""

import os
import threading
import weakref
from typing import Protocol


class _Renewable(Protocol):
    def renew(self) -> None: ...


_TO_RENEW: "weakref.WeakSet[_Renewable]" = weakref.WeakSet()


def renew_after_fork(owner: _Renewable) -> None:
    """A child has only the thread that forked, so it must forget what the others had begun."""
    _TO_RENEW.add(owner)


def _renew_all() -> None:
    for owner in list(_TO_RENEW):
        owner.renew()


os.register_at_fork(after_in_child=_renew_all)


class Lock:
    """Use it as `with lock.current:`, which an interrupt cannot leave locked."""

    def __init__(self) -> None:
        self.current = threading.RLock()
        renew_after_fork(self)

    def renew(self) -> None:
        self.current = threading.RLock()
