"""From the raw parts of a request to Python values. This runs in a worker."""

import json
from collections.abc import Collection
from typing import Any
from urllib.parse import parse_qsl

import jiter
from python_multipart import FormParser
from python_multipart.exceptions import FormParserError
from python_multipart.multipart import Field, File, parse_options_header

from schemas.limits import MAX_BODY_BYTES, MAX_NESTING
from service.api.limits import MAX_JSON_VALUES
from service.errors import InputError, LimitError

TOO_DEEP = f"The JSON is nested past the limit of {MAX_NESTING} levels."
GATE_USAGE = "Send multipart/form-data, as with: curl -F export=@issues.csv -F policy=@shipwhen.toml"
GATE_PARTS = {b"export": "export", b"file": "export", b"policy": "policy"}


def parse_json(body: bytes) -> Any:
    """The value of a JSON body in UTF-8, or in the UTF-16 that Windows PowerShell writes."""
    if not body or body.isspace():
        raise InputError("The body is empty. Send a JSON object.")
    containers = body.count(b"[") + body.count(b"{")
    # Every value but the outermost follows a comma or a bracket, so they can be counted unparsed.
    if 1 + containers + body.count(b",") > MAX_JSON_VALUES:
        raise LimitError(f"The JSON is past the limit of {MAX_JSON_VALUES:,} values. Send less at a time.")
    try:
        if (encoding := json.detect_encoding(body)) != "utf-8":
            body = body.decode(encoding).encode()
        value = jiter.from_json(body, catch_duplicate_keys=True, cache_mode="none")
    except ValueError as error:
        if str(error).startswith("recursion limit"):
            raise LimitError(TOO_DEEP) from None
        raise InputError(f"The body is not valid JSON: {str(error)[:200]}.") from None
    if containers > MAX_NESTING:
        _check_nesting(value)
    return value


def _check_nesting(value: Any) -> None:
    level = [value] if isinstance(value, dict | list) else []
    for _ in range(MAX_NESTING):
        level = [
            child
            for parent in level
            for child in (parent.values() if isinstance(parent, dict) else parent)
            if isinstance(child, (dict, list))
        ]
    if level:
        raise LimitError(TOO_DEEP)


def parse_query(query: bytes, lists: Collection[str]) -> dict[str, Any]:
    """A query's options. Those named in `lists` may be repeated."""
    try:
        pairs = parse_qsl(query.decode(), keep_blank_values=True, errors="strict")
    except UnicodeDecodeError:
        raise InputError("The query is not UTF-8. Encode it as UTF-8, then percent-encode it.") from None
    options: dict[str, Any] = {}
    for name, value in pairs:
        if name in lists:
            options.setdefault(name, []).append(value)
        elif name in options:
            raise InputError("This takes one value. Give it once.", name[:100])
        else:
            options[name] = value
    return options


def parse_form(body: bytes, content_type: str) -> tuple[bytes, bytes]:
    """The export and the policy, each sent as a file or as a plain field."""
    kind, options = parse_options_header(content_type)
    if kind.lower() != b"multipart/form-data" or not options.get(b"boundary"):
        raise InputError(f"The body is not a form. {GATE_USAGE}")
    parts: dict[str, bytes] = {}

    # Refusing at the first stray part also keeps a body of a million parts from being read.
    def keep(given: bytes | None, content: bytes) -> None:
        name = GATE_PARTS.get(given or b"")
        if name is None:
            stray = (given or b"")[:100].decode(errors="replace")
            raise InputError("Unknown part. Choose from: export, policy.", stray)
        if name in parts:
            raise InputError("This part came twice. Send it once.", name)
        parts[name] = content

    def on_field(field: Field) -> None:
        keep(field.field_name, field.value or b"")

    def on_file(file: File) -> None:
        with file.file_object as content:
            content.seek(0)
            keep(file.field_name, content.read())

    try:
        parser = FormParser(
            "multipart/form-data",
            on_field,
            on_file,
            boundary=options[b"boundary"],
            config={"MAX_MEMORY_FILE_SIZE": MAX_BODY_BYTES},  # Never spill to disk: it may be read-only.
        )
        parser.write(body)
    except FormParserError:
        raise InputError(f"The form is malformed. {GATE_USAGE}") from None
    for name in ("export", "policy"):
        if name not in parts:
            raise InputError(f"This part is missing or cut short. {GATE_USAGE}", name)
    return parts["export"], parts["policy"]
