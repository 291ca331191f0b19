"""A regular expression in Python's syntax, followed by its derivatives (Antimirov, 1996).

A *task* is a tuple of the parts that must still match, in order. A state is a set of tasks.
"""

import re
from collections.abc import Hashable
from importlib import import_module
from typing import Any

from proofs_check.certificates.budget import afford
from proofs_check.certificates.fields import Rejected, record, require
from proofs_check.certificates.watchers import Rule, Watcher
from proofs_check.certificates.wording import name

_parser, _compiler = import_module("re._parser"), import_module("re._compiler")

Task = tuple[Any, ...]


def _task(tree: Any, flags: int, alphabet: str) -> Task:
    parts: list[Any] = []
    for item in tree:
        match str(item[0]), item[1]:
            case "LITERAL" | "NOT_LITERAL" | "ANY" | "IN", _:
                matcher = _compiler.compile(_parser.SubPattern(_parser.State(), [item]), flags)
                parts.append(("symbol", frozenset(filter(matcher.match, alphabet))))
            case "SUBPATTERN", (_, added, removed, inner):
                parts += _task(inner, (flags | added) & ~removed, alphabet)
            case "BRANCH", (_, choices):
                parts.append(("either", tuple(_task(one, flags, alphabet) for one in choices)))
            case "MAX_REPEAT" | "MIN_REPEAT", (least, most, body):
                bound = None if most == _parser.MAXREPEAT else most
                parts.append(("repeat", least, bound, _task(body, flags, alphabet)))
            case "AT", place if str(place).removesuffix("_STRING") in ("AT_BEGINNING", "AT_END"):
                parts.append(("anchor", "END" in str(place)))
            case kind, _:
                raise Rejected(f"the regex has a part that is not supported: {kind}")
    return tuple(parts)


def regex_rule(rule: dict[str, Any], alphabet: str) -> Rule:
    text = record(rule, "the rule", "type", "regex")["regex"]
    require(isinstance(text, str) and len(text) <= 10**5, "a regex must be a short string")
    try:
        tree = _parser.parse(text)
        whole = _task(tree, tree.state.flags, alphabet)
    except (re.error, OverflowError, RecursionError):
        raise Rejected("the regex cannot be read") from None
    is_avoided, work = rule["type"] == "avoid-regex", 0

    def unfolded(tasks: frozenset[Task], at_start: bool, at_end: bool) -> set[Task]:
        """With all that they can become without reading a symbol."""
        nonlocal work
        seen, pending = set(tasks), list(tasks)
        for task in pending:
            work += 1 + len(text) // 20
            afford(work // 4, "the regex")
            match task:
                case ("either", choices), *rest:
                    found = [(*choice, *rest) for choice in choices]
                case ("repeat", least, most, body), *rest:
                    again = "repeat", max(least - 1, 0), most and most - 1, body
                    found = [(*rest,)] * (least == 0) + [(*body, again, *rest)] * (most != 0)
                case ("anchor", is_end), *rest if at_end if is_end else at_start:
                    found = [(*rest,)]
                case _:
                    found = []
            pending += [new for new in found if new not in seen]
            seen.update(found)
        return seen

    def step(state: tuple[frozenset[Task], bool], symbol: str) -> Hashable | None:
        tasks = unfolded(*state, at_end=False)
        if is_avoided and () in tasks:
            return None
        after = {t[1:] for t in tasks if t and t[0][0] == "symbol" and symbol in t[0][1]}
        return frozenset(after | {whole} if is_avoided else after), False

    def accepts(state: tuple[frozenset[Task], bool]) -> bool:
        return bool((() in unfolded(*state, at_end=True)) != is_avoided)

    verb = "have no substring that matches" if is_avoided else "match, as a whole,"
    return Watcher(
        (frozenset([whole]), True), step, accepts, 4000
    ), f"{verb} the regex {name(text)}"
