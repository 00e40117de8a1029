"""Frozen, validated parameter sets, and the wording of their errors."""

import re
from collections.abc import Mapping
from typing import Any, ClassVar, Self

from pydantic import BaseModel, ConfigDict, ValidationError

from hubflex.errors import InputError, suggest


class Parameters(BaseModel):
    """Keyword arguments, checked once and then frozen. A field's docstring is its manual entry."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        validate_default=True,
        arbitrary_types_allowed=True,
        use_attribute_docstrings=True,
    )

    def __init__(self, /, **values: Any) -> None:
        try:
            super().__init__(**values)
        except ValidationError as error:
            raise InputError(f"{type(self).__name__}: {_describe(error, type(self))}") from None

    def replace(self, **changes: Any) -> Self:
        """A validated copy with some fields changed."""
        given = {name: getattr(self, name) for name in self.model_fields_set}
        return type(self)(**{**given, **changes})


class Family(Parameters):
    """Parameters whose subclasses can be chosen by name: `{"type": "storage", ...}`."""

    type_name: ClassVar[str]

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        cls.type_name = re.sub(r"(?<=[a-z])(?=[A-Z])", "_", cls.__name__).lower()

    @classmethod
    def types(cls) -> dict[str, type[Self]]:
        """Every concrete subclass by its snake-case name. The latest of a name wins."""
        found: dict[str, type[Self]] = {}
        for member in cls.__subclasses__():
            if not member.__abstractmethods__:
                found[member.type_name] = member
            found |= member.types()
        return found

    @classmethod
    def from_mapping(cls, keys: Any) -> Self:
        """The member that `keys["type"]` names, built from the other keys."""
        if isinstance(keys, cls):
            return keys
        types = cls.types()
        if not isinstance(keys, Mapping) or "type" not in keys:
            raise InputError(f"needs a 'type' and its keys. {suggest('', types)}")
        name = keys["type"]
        if not isinstance(name, str) or name not in types:
            raise InputError(f"unknown type '{name}'. {suggest(name, types)}")
        return types[name](**{str(key): keys[key] for key in keys if key != "type"})


def _describe(error: ValidationError, owner: type[Parameters]) -> str:
    # A misspelt key also leaves one missing; the misspelling is the cause.
    fault = min(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
    where = ".".join(str(part) for part in fault["loc"])
    if fault["type"] == "extra_forbidden":
        return f"unknown key '{where}'. {suggest(where, owner.model_fields)}"
    if fault["type"] == "missing":
        return f"'{where}' is missing."
    if fault["type"] == "value_error":
        reason = str(fault["ctx"]["error"])
        return f"{where}: {reason}" if where else reason
    return f"{where}: {fault['msg'].replace('Input should', 'should')}, not {fault['input']!r:.60}."
