"""A module whose map is a plain value, which its two buffers only carry in and out.

PyTorch's ecosystem leaves buffers uninitialised, averages them, shards them and replaces them. So
no call computes with them. When they have changed, they are read as a state: a whole and valid one
gives the module its map, an average of its own leaves that alone, and anything else raises.
"""

import dataclasses
from collections.abc import Callable
from typing import Any

import numpy as np
import torch
from torch import Tensor

from wht._arrays import Array
from wht.torch import _modes, _on_arrays, _on_core, _operators
from wht.torch._definition import DRIFT, ROUNDING, VALUES, Definition

_CPU = torch.device("cpu")
_SIGNS = {"rotation": _on_arrays.rotation_signs, "kac_rotation": _on_arrays.kac_signs}
_ADVICE = "Give it a whole state with load_state_dict, or call its reset_parameters"

Pair = tuple[Tensor, Tensor]
# What an operator gets: a map's values and, for a rotation, the signs that follow from them.
Operands = tuple[Tensor, Tensor | None]


class _Preset(Tensor):
    """A buffer on `meta`, or one that a loader has just made of it. Loaders give a buffer that
    their checkpoint lacks its memory by ``empty_like``, which leaves this one initialised."""

    content: Array

    @classmethod
    def __torch_function__(
        cls, function: Any, types: Any, args: tuple[Any, ...] = (), kwargs: Any = None
    ) -> Any:
        with torch._C.DisableTorchFunctionSubclass():
            result = function(*args, **kwargs or {})
        if function is torch.empty_like and args and not result.is_meta:
            # A module that several layers share is asked once for each of them.
            return _preset(result.copy_(torch.from_numpy(args[0].content)), args[0].content)
        return result


def _preset(tensor: Tensor, content: Array) -> Tensor:
    preset = tensor.as_subclass(_Preset)
    preset.content = content
    return preset


def _new_buffer(content: Array, device: torch.device) -> Tensor:
    # A tensor of inference mode would not count its changes.
    with torch.inference_mode(False):
        tensor = torch.tensor(content, device=device)
        return _preset(tensor, content) if tensor.is_meta and type(tensor) is Tensor else tensor


def _has_values(tensor: Tensor) -> bool:
    return not (tensor.is_meta or _modes.is_symbolic(tensor))


def _read(tensor: Any) -> Array:
    with _modes.unwatched():
        whole = (tensor.full_tensor() if _modes.is_distributed(tensor) else tensor).detach().cpu()
        _on_core.address_of(whole)
        return np.array((whole.double() if whole.is_floating_point() else whole).clone().numpy())


def _marks(buffers: Pair) -> tuple[Any, ...]:
    """What changes when the buffers do. A write to ``.data`` shows only in the memory itself."""
    options, values = buffers
    is_plain = type(options) is Tensor and options.is_cpu
    return (
        options.is_inference() or options._version,
        values.is_inference() or values._version,
        is_plain and _on_core.memory_of(options),
    )


def new_operands(definition: Definition, device: torch.device, with_signs: bool) -> Operands:
    values = torch.tensor(definition.values, device=device)
    unpack = _SIGNS.get(definition.kind) if with_signs else None
    return values, None if unpack is None else unpack(values, definition.dim)


class Reading:
    """Buffers as they were last seen, the map that they meant, and tensors of its own for that."""

    def __init__(self, buffers: Pair, definition: Definition, options: Array | None = None) -> None:
        self.buffers, self.marks, self.definition = buffers, _marks(buffers), definition
        self.device = _CPU if _modes.is_symbolic(buffers[0]) else buffers[0].device
        self._operands: dict[tuple[torch.device, bool], Operands] = {}
        # A compiled program cannot ask for these, and reads them as attributes.
        self.on_host = self.operands(_CPU, False)
        self.on_device = self.operands(self.device, self.device != _CPU)
        with _modes.unwatched():
            seen = definition.options if options is None else options.tolist()
            self.options = torch.tensor(
                seen, dtype=torch.int64, device=_CPU if self.device.type == "meta" else self.device
            )

    def is_of(self, buffers: Pair) -> bool:
        return buffers[0] is self.buffers[0] and buffers[1] is self.buffers[1]

    def operands(self, device: torch.device, with_signs: bool) -> Operands:
        if (device, with_signs) not in self._operands:
            with _modes.unwatched():
                made = new_operands(self.definition, device, with_signs)
            self._operands[device, with_signs] = made
        return self._operands[device, with_signs]


class CarriedMap(torch.nn.Module):
    dim: int
    options: Tensor
    _kind: str

    def __init__(self, definition: Definition) -> None:
        super().__init__()
        self.dim, self._built = definition.dim, definition
        self._start()
        self._carry(definition, torch.empty(0).device)

    def _start(self) -> None:
        # The reading of the module's own buffers, and of others that have taken their place.
        self._own: Reading | None = None
        self._lent: Reading | None = None
        self._last_saved: tuple[str, Tensor] | None = None

    def reset_parameters(self) -> None:
        """Makes this the map that it was built as."""
        self._carry(self._built, self.options.device)

    def _names(self) -> tuple[str, str]:
        return "options", VALUES[self._kind][0]

    def _pair(self) -> Pair:
        options, values = self._buffers["options"], self._buffers[VALUES[self._kind][0]]
        if options is None or values is None:
            raise RuntimeError(f"a buffer of {type(self).__name__} is None. {_ADVICE}")
        return options, values

    def _carry(self, definition: Definition, device: torch.device) -> None:
        """Makes this the module's map, and its buffers say so exactly."""
        contents = np.array(definition.options, np.int64), definition.values
        for name, content in zip(self._names(), contents, strict=True):
            old = self._buffers.get(name)
            is_there = old is not None and old.device == device and _has_values(old)
            is_there = is_there and not isinstance(old, _Preset)
            found = _read(old) if is_there else None
            if found is None or found.dtype != content.dtype or not np.array_equal(found, content):
                self._buffers[name] = _new_buffer(content, device)
        self._own, self._lent = Reading(self._pair(), definition), None

    def _reading(self, buffers: Pair) -> Reading:
        """The map that these buffers mean. They are read only if they have changed."""
        own, lent = self._own, self._lent
        is_own = own is not None and own.is_of(buffers)
        last = own if is_own else lent if lent is not None and lent.is_of(buffers) else None
        if last is not None and last.marks == _marks(buffers):
            return last
        if own is not None and not any(map(_has_values, buffers)):
            return own
        try:
            if not all(map(_has_values, buffers)):
                raise ValueError("one of them has no values")
            options = _read(buffers[0])
            definition = self._meaning(options, _read(buffers[1]), DRIFT, last or own)
        except ValueError as error:
            text = f"the buffers of {type(self).__name__} are no valid state: {error}. {_ADVICE}"
            raise RuntimeError(text) from None
        reading = Reading(buffers, definition, options)
        self._own, self._lent = (reading, lent) if is_own else (own, reading)
        return reading

    def _meaning(
        self, options: Array, values: Array, tolerance: int, last: Reading | None
    ) -> Definition:
        if last is None:
            return Definition.from_state(self._kind, self.dim, options, values)
        known = last.definition
        is_same = options.tolist() == known.options and np.array_equal(values, known.values)
        if is_same or known.is_averaged_in(options, tolerance):
            return known
        return Definition.from_state(self._kind, self.dim, options, values)

    def _settle(self) -> Definition:
        """Keeps the map that the buffers mean, whatever becomes of them next."""
        buffers = self._pair()
        definition = self._reading(buffers).definition
        if not _modes.is_symbolic(buffers[0]):
            self._carry(definition, buffers[0].device)
        return definition

    def _current_reading(self) -> Reading:
        options, values = self._pair()
        if _Preset in (type(options), type(values)) and not options.is_meta:
            self._settle()
        return self._reading(self._pair())

    def _traced_reading(self, options: Tensor) -> Reading:
        """A traced program keeps the map that it was traced with. It checks that in each run."""
        own = self._own
        if own is None:
            raise RuntimeError(f"{type(self).__name__} has no state. {_ADVICE}")
        if torch.compiler.is_dynamo_compiling():
            seen = own.options.to(options.device)
        else:
            own = self._reading(own.buffers)
            seen = torch.tensor(_read(own.options), device=options.device)
        if not (options.is_meta or _modes.is_in_onnx_export()):
            is_averaged = (options[0] % 2 == 0) & ((options[0] - seen[0]).abs() <= DRIFT)
            text = f"the buffers of a wht module have changed since it was traced. {_ADVICE}"
            torch._assert_async((options == seen).all() | is_averaged, text)
        return own

    def __setattr__(self, name: str, value: Any) -> None:
        super().__setattr__(name, value)
        own = self.__dict__.get("_own")
        if own is None or name not in self._names():
            return
        # Loaders set one buffer after the other. If the two are no state, the next call says so.
        pairs = zip(map(self._buffers.get, self._names()), own.buffers, strict=True)
        if all(new is not old and not isinstance(new, _Preset) for new, old in pairs):
            self._try_to_settle()

    def _try_to_settle(self) -> Definition | None:
        try:
            return self._settle()
        except RuntimeError:
            return None

    def _apply(self, fn: Callable[[Tensor], Tensor], recurse: bool = True) -> Any:
        definition = self._try_to_settle()
        super()._apply(fn, recurse)  # type: ignore[no-untyped-call]
        if definition is not None:
            self._carry(definition, self.options.device)
        return self

    def _save_to_state_dict(self, destination: Any, prefix: str, keep_vars: bool) -> None:
        self._settle()
        super()._save_to_state_dict(destination, prefix, keep_vars)
        keys, last = [prefix + name for name in self._names()], self._last_saved
        if last is not None and last[0] != keys[0] and destination.get(last[0]) is last[1]:
            # Several layers share this module, and safetensors refuses tensors that share memory.
            destination.update({key: destination[key].clone() for key in keys})
        elif not keep_vars:
            self._last_saved = keys[0], destination[keys[0]]

    def _load_from_state_dict(
        self, state: dict[str, Any], prefix: str, metadata: dict[str, Any], *rest: Any
    ) -> None:
        keys, errors = [prefix + name for name in self._names()], rest[-1]
        given = [state[key] for key in keys if key in state]
        if given and all(isinstance(each, Tensor) and _has_values(each) for each in given):
            try:
                if len(given) < len(keys):
                    raise ValueError(f"it must have both of {keys}")
                definition = self._meaning(_read(given[0]), _read(given[1]), ROUNDING, self._own)
            except ValueError as error:
                errors.append(f"the state of {prefix}{type(self).__name__} is refused: {error}")
                return
            takes_device = metadata.get("assign_to_params_buffers")
            self._carry(definition, (given[0] if takes_device else self.options).device)
            state = state | dict(zip(keys, self._pair(), strict=True))
        elif not given and metadata.get("assign_to_params_buffers") and self.options.is_meta:
            # The rest of the model is leaving `meta`.
            self._carry(self._settle(), _CPU)
        super()._load_from_state_dict(state, prefix, metadata, *rest)
        self._try_to_settle()

    def __getstate__(self) -> dict[str, Any]:
        definition, state = self._try_to_settle(), super().__getstate__()  # type: ignore[no-untyped-call]
        for name in ("_own", "_lent", "_last_saved"):
            del state[name]
        state["_buffers"] = {
            name: tensor.detach() if isinstance(tensor, _Preset) else tensor
            for name, tensor in self._buffers.items()
        }
        fields = {"_built": self._built, "_given": definition}
        return dict(state) | {
            key: value and dataclasses.astuple(value) for key, value in fields.items()
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        given, built = state.get("_given"), state.get("_built")
        # Older pickles have only the buffers, and two attributes that repeat them.
        dropped = ("_given", "_built", "_choices", "_values_name")
        kept = {key: value for key, value in state.items() if key not in dropped}
        super().__setstate__(kept)  # type: ignore[no-untyped-call]
        self._start()
        if given is not None:
            self._carry(Definition(*given), self.options.device)
        definition = self._try_to_settle() if built is None else Definition(*built)
        if definition is not None:
            self._built = definition

    def _replicate_for_data_parallel(self) -> Any:
        self._settle()
        return super()._replicate_for_data_parallel()  # type: ignore[no-untyped-call]


def _checked_values(options: Tensor, values: Tensor, kind: str, own: list[int]) -> Tensor:
    dim, *choices = own
    try:
        if Definition.from_state(kind, dim, _read(options), _read(values)).choices != tuple(
            choices
        ):
            raise ValueError("its options differ from those of the module that is called")
    except ValueError as error:
        raise RuntimeError(f"a member of the ensemble is refused: {error}") from None
    return values.clone()


# Under `vmap` a module may be lent a batch of states, which only an operator can read.
_operators.LIBRARY.define(
    "checked_values(Tensor options, Tensor values, str kind, int[] own) -> Tensor"
)
_operators.LIBRARY.impl("checked_values", _checked_values, "CompositeExplicitAutograd")
torch.library.register_fake(
    "wht::checked_values", lambda _, values, *rest: torch.empty_like(values), lib=_operators.LIBRARY
)
torch.library.register_vmap(
    "wht::checked_values",
    lambda info, dims, *arguments: (
        _operators.one_by_one(
            torch.ops.wht.checked_values, info.batch_size, (*dims[:2], None, None), *arguments
        ),
        0,
    ),
    lib=_operators.LIBRARY,
)
