"""What a waveform gives."""

import pickle
from contextlib import suppress
from typing import TYPE_CHECKING, Any, NamedTuple, Optional, Union

from numpy.typing import ArrayLike

from .._binding.arguments import Array
from .._binding.library import Error
from .._inspirals.track import Stop

if TYPE_CHECKING:
    from .emitter import Emitter
    from .path import WavePath


class Course(NamedTuple):
    """The elements, and the phases that grow uniformly in t, at times `t` in seconds."""

    t: Array
    p: Array
    e: Array
    x: Array
    w_r: Array
    w_theta: Array
    w_phi: Array


class _Samples(NamedTuple):
    t: Array
    plus: Array
    cross: Array


class Waveform(_Samples):
    """(t, plus, cross), with t in seconds. `stop` is None unless the inspiral ended early."""

    stop: Optional[Stop] = None
    _emitter: Union["Emitter", bytes, None] = None  # bytes in a pickle, until it is needed

    def _open(self) -> "Emitter":
        if isinstance(self._emitter, bytes):
            self._emitter = pickle.loads(self._emitter)
        if self._emitter is None or isinstance(self._emitter, bytes):
            raise Error(
                "this waveform has only its samples: it was pickled by release 1.1, or with a "
                "force that cannot be pickled"
            )
        return self._emitter

    def trajectory(self, t: Optional[ArrayLike] = None) -> Course:
        """The elements and phases at the waveform's times, or at others, up to the end."""
        return self._open().course(self.t if t is None else t)

    @property
    def path(self) -> Optional["WavePath"]:
        """What makes further waveforms of this inspiral. The kludge has none."""
        return self._open().path

    def __getstate__(self) -> dict[str, Any]:
        """The samples can be stored and opened even where the forces cannot."""
        state = dict(vars(self))
        emitter = state.pop("_emitter", None)
        with suppress(pickle.PicklingError, AttributeError, TypeError):
            is_stored = emitter is None or isinstance(emitter, bytes)
            state["_emitter"] = emitter if is_stored else pickle.dumps(emitter, protocol=4)
        return state
