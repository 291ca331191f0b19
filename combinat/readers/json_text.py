"""Reading any JSON that a user gives us."""

import json
from typing import Any

from combinat.support.errors import InputError

__all__ = ["parse_json"]


def parse_json(text: str, source: str, **hooks: Any) -> Any:
    """A repeated key is refused. `hooks` go to `json.loads`."""

    def distinct(pairs: list[tuple[str, object]]) -> dict[str, object]:
        if len(dict(pairs)) < len(pairs):
            raise InputError(f"{source}: an object repeats a key, so a value would be lost")
        return dict(pairs)

    try:
        return json.loads(text, object_pairs_hook=distinct, **hooks)
    except json.JSONDecodeError as error:
        raise InputError(f"{source}, line {error.lineno}: not valid JSON ({error.msg})") from None
    except InputError:
        raise
    except (RecursionError, ValueError):
        raise InputError(f"{source}: the JSON is nested too deeply, or has a huge number") from None
