"""Ways to alter a certificate."""

import copy

NONSENSE = [None, True, -7, 2.5, "", "x", "1e5", [], [[]], {}, {"type": []}, 10**30]


def paths(value, prefix=()):
    """Every field; of a list, the first and last entries."""
    if isinstance(value, dict):
        keys = list(value)
    elif isinstance(value, list) and value:
        keys = sorted({0, len(value) - 1})
    else:
        return
    for key in keys:
        yield (*prefix, key)
        yield from paths(value[key], (*prefix, key))


def lookup(data, path):
    for key in path:
        data = data[key]
    return data


def forged(data, path, change):
    """A copy with the field at `path` replaced by `change`, or by `change(old value)`."""
    data = copy.deepcopy(data)
    parent = lookup(data, path[:-1])
    parent[path[-1]] = change(parent[path[-1]]) if callable(change) else change
    return data


def malformed(data):
    """Copies with one field of the wrong kind, missing, or added."""
    for path in paths(data):
        old = lookup(data, path)
        for value in NONSENSE:
            if type(value) is not type(old) or (isinstance(old, dict) and value != old):
                yield forged(data, path, value)
        if isinstance(old, dict):
            yield forged(data, path, {**old, "remark": "and more"})
            for key in old:
                yield forged(data, path, {k: v for k, v in old.items() if k != key})
