"""Locks that a forked process can take, whichever thread held them at the fork."""

import os
import threading
from contextlib import AbstractContextManager


class Lock:
    """A reentrant lock for each process. Use it as `with lock.current:`."""

    def __init__(self) -> None:
        self._by_process: dict[int, AbstractContextManager[bool]] = {}

    @property
    def current(self) -> AbstractContextManager[bool]:
        locks, process = self._by_process, os.getpid()
        return locks.get(process) or locks.setdefault(process, threading.RLock())
