"""Settings declared once, with their meaning and limits, and read from TOML with clear errors."""

import functools
import json
import re
import textwrap
import tomllib
import types
import typing
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypeVar

import attrs

from bristolbay.world.arrays import ReadOnlyDict
from bristolbay.world.errors import InputError, unknown
from bristolbay.world.io.files import read_text

if TYPE_CHECKING:
    import cattrs

T = TypeVar("T")


class SettingError(ValueError):
    """Raised by a validator: ``key`` is dotted, from the table being checked."""

    def __init__(self, key: str, cause: str) -> None:
        super().__init__(cause)
        self.key = key


def setting(doc: str, default: Any = attrs.NOTHING, least: float = 0, most: float = 1e15) -> Any:
    """A field with a description. Its number, or each of its numbers, must be within limits."""

    def within_limits(_: object, field: "attrs.Attribute[Any]", value: Any) -> None:
        if isinstance(value, Mapping):
            value = tuple(value.values())
        for number in value if isinstance(value, tuple) else [value]:
            if type(number) in (int, float) and not least <= number <= most:
                bound = f"least {least:,.10g}" if number < least else f"most {most:,.10g}"
                raise SettingError(field.name, f"must be at {bound}, not {number:,.10g}")

    if callable(default):
        default = attrs.Factory(default)
    return attrs.field(
        default=default, converter=_read_only, validator=within_limits, metadata={"doc": doc}
    )


def _read_only(value: object) -> object:
    return ReadOnlyDict(value) if type(value) is dict else value


def read_toml(path: Path, newest_format: int) -> dict[str, Any]:
    """A TOML file's tables, without its ``format`` key."""
    text = read_text(path).replace("\N{NO-BREAK SPACE}", " ")  # As pasted from a web page.
    if not text.strip():
        raise InputError(f"{path}: is empty")
    try:
        data = tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        hint = '; quotes must be straight, like "this"' if re.search("[“”]", text) else ""
        raise InputError(f"{path}: is not valid TOML: {error}{hint}") from None
    require_format(data.pop("format", 1), newest_format, str(path))
    return data


def require_format(found: object, newest: int, source: str) -> None:
    """Refuse a file from a later release."""
    if type(found) is not int or found < 1:
        raise InputError(f"{source}: format must be a whole number such as 1, not {found!r:.20}")
    if found > newest:
        raise InputError(
            f"{source}: has format {found!r}, and this release reads up to {newest}; "
            "upgrade bristolbay"
        )


def merged(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """``base`` with ``changes`` laid over it, table by table. ``false`` removes a table."""
    result = dict(base)
    for key, value in changes.items():
        earlier = result.get(key)
        if isinstance(earlier, Mapping) and value is False:
            del result[key]
        elif isinstance(earlier, Mapping) and isinstance(value, Mapping):
            result[key] = merged(earlier, value)
        else:
            result[key] = value
    return result


def structure(data: Any, kind: type[T], source: str) -> T:
    """Build attrs classes from tables, or name the first key that is wrong."""
    converter = _converter()  # Outside the try: its failure is no fault of the file.
    try:
        return converter.structure(data, kind)
    except Exception as error:
        faults = list(_faults(error, []))
        # A misspelt key also leaves a key missing; the misspelling is the one to report.
        keys, cause = min(faults, key=lambda fault: not fault[1].startswith("unknown key"))
        raise InputError(": ".join(filter(None, [source, ".".join(keys), cause]))) from None


def _faults(error: BaseException, keys: list[str]) -> Iterator[tuple[list[str], str]]:
    import cattrs

    for note in getattr(error, "__notes__", []):
        if isinstance(note, cattrs.AttributeValidationNote):
            keys = [*keys, note.name]
        elif isinstance(note, cattrs.IterableValidationNote) and isinstance(note.index, str):
            keys = [*keys, note.index]
    if isinstance(error, BaseExceptionGroup):
        for inner in error.exceptions:
            yield from _faults(inner, keys)
    elif isinstance(error, cattrs.ForbiddenExtraKeysError):
        yield keys, unknown("key", min(error.extra_fields), attrs.fields_dict(error.cl))
    elif isinstance(error, SettingError):
        yield [*keys, error.key], str(error)
    else:
        yield keys, "is missing" if isinstance(error, KeyError) else str(error)


@functools.cache
def _converter() -> "cattrs.Converter":
    """A converter that never coerces: ``"3"`` is not a number, and 2.5 is not a whole one."""
    import cattrs
    from cattrs.cols import homogenous_tuple_structure_factory, mapping_structure_factory
    from cattrs.gen import make_dict_structure_fn

    converter = cattrs.Converter(forbid_extra_keys=True)

    def number(value: Any, kind: type) -> Any:
        if type(value) not in (int, float) or not abs(value) < 1e300:  # NaN is not less.
            raise ValueError(f"must be a number, not {value!r:.40}")
        if kind is int and value != int(value):
            raise ValueError(f"must be a whole number, not {value}")
        return kind(value)

    def exactly(value: Any, kind: type) -> Any:
        if not isinstance(value, kind):
            wanted = "true or false" if kind is bool else "text in quotes"
            raise ValueError(f"must be {wanted}, not {value!r:.40}")
        return value

    def one_of(value: Any, kind: type) -> Any:
        if value not in typing.get_args(kind):
            raise ValueError(unknown("value", value, typing.get_args(kind)))
        return value

    def only_tables(build: Any) -> Any:
        def hook(value: Any, kind: type) -> Any:
            if not isinstance(value, Mapping):
                raise ValueError(f"must be a table of settings, not {value!r:.40}")
            return build(value, kind)

        return hook

    def listed(kind: type) -> Any:
        build = homogenous_tuple_structure_factory(kind, converter)
        return lambda value, _: build(value if isinstance(value, list | tuple) else [value], kind)

    for kind, hook in {int: number, float: number, bool: exactly, str: exactly}.items():
        converter.register_structure_hook(kind, hook)
    origin: Any = typing.get_origin
    converter.register_structure_hook_func(lambda kind: origin(kind) is Literal, one_of)
    converter.register_structure_hook_factory(
        attrs.has, lambda kind: only_tables(make_dict_structure_fn(kind, converter))
    )
    converter.register_structure_hook_factory(
        lambda kind: origin(kind) is dict,
        lambda kind: only_tables(mapping_structure_factory(kind, converter)),
    )
    converter.register_structure_hook_factory(
        lambda kind: origin(kind) is tuple and typing.get_args(kind)[-1] is ..., listed
    )
    return converter


def as_tables(settings: Any) -> dict[str, Any]:
    """The inverse of ``structure``."""
    return attrs.asdict(settings, filter=lambda field, value: field.init and value is not None)


def differing_keys(old: Any, new: Mapping[str, Any], prefix: str = "") -> Iterator[str]:
    """The dotted keys of ``new`` whose values ``old`` lacks."""
    for name, value in new.items():
        key, before = f"{prefix}.{name}".lstrip("."), old.get(name)
        if isinstance(value, Mapping):
            yield from differing_keys(before if isinstance(before, Mapping) else {}, value, key)
        elif before != (tuple(value) if isinstance(value, list) else value) and before != value:
            yield key


def as_toml(settings: Any) -> str:
    """TOML with each setting's description above its first use."""
    return "\n".join(_toml_lines(settings, [], set())) + "\n"


def _toml_lines(settings: Any, keys: list[str], described: set[object]) -> Iterator[str]:
    def comment(field: "attrs.Attribute[Any]") -> list[str]:
        seen = (type(settings), field.name) in described
        described.add((type(settings), field.name))
        doc = "" if seen else field.metadata.get("doc", "")
        return textwrap.wrap(doc, 98, initial_indent="# ", subsequent_indent="# ")

    inner = []
    for field in _settings_of(type(settings)):
        value, place = getattr(settings, field.name), [*keys, field.name]
        if attrs.has(type(value)):
            inner.append((field, place, value))
        elif isinstance(value, dict) and any(attrs.has(type(each)) for each in value.values()):
            inner += [(field, [*place, name], each) for name, each in value.items()]
        elif value is not None:
            yield from comment(field)
            yield f"{field.name} = {_toml_value(value)}"
    for field, place, value in inner:
        yield from ["", *comment(field), f"[{'.'.join(map(_toml_key, place))}]"]
        yield from _toml_lines(value, place, described)


def _settings_of(kind: Any) -> list[Any]:
    return [field for field in attrs.fields(kind) if field.init]


def _toml_key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else _toml_value(key)


def _toml_value(value: object) -> str:
    if isinstance(value, dict):
        pairs = (f"{_toml_key(key)} = {_toml_value(each)}" for key, each in value.items())
        return f"{{ {', '.join(pairs)} }}" if value else "{}"
    if isinstance(value, tuple | list):
        return f"[{', '.join(map(_toml_value, value))}]"
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e16:
        return f"{int(value):_}"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def described(kind: Any, prefix: str = "") -> Iterator[tuple[str, str, str]]:
    """Every dotted key under an attrs class, with its default in Markdown and its description."""
    for field in _settings_of(kind):
        key, inner = prefix + field.name, field.type
        if isinstance(inner, types.UnionType):
            inner = typing.get_args(inner)[0]
        if typing.get_origin(inner) is dict and attrs.has(typing.get_args(inner)[1]):
            key, inner = f"{key}.NAME", typing.get_args(inner)[1]
        simple = isinstance(field.default, str | int | float | tuple)
        otherwise = "required" if field.default is attrs.NOTHING else ""
        yield key, f"`{_toml_value(field.default)}`" if simple else otherwise, field.metadata["doc"]
        if attrs.has(inner):
            yield from described(inner, f"{key}.")
