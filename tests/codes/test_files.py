import base64
import random
import re
import textwrap
import tracemalloc
import zlib
from pathlib import Path

import pytest

from combinat import decode_file, encode_file, make_code
from combinat.codes.catalogue import CODES
from combinat.storage import container

FROZEN = Path(__file__).parent / "format-1"
FROZEN_DATA = b"A nanopore drops the symbol after a long run.\n" + bytes(9) + bytes([255] * 9)
DATA = random.Random(0).randbytes(700)
FORMS = {"lines": "-n 64 -k 3", "fasta": "-n 50 -k 3 --alphabet dna"}


@pytest.fixture(params=FORMS)
def encoded(request, cli):
    """The text of an encoded file, after the channel."""
    Path("data").write_bytes(DATA)
    assert cli(f"encode data -o sent {FORMS[request.param]}").status == 0
    assert cli("transmit sent -o got -k 3 -p 0.5 --seed 1 --json").json["deletions"] > 10
    return Path("got").read_text()


def decode(cli, content):
    Path("in").write_bytes(content.encode() if isinstance(content, str) else content)
    return cli("decode in -o out")


def assert_refused(cli, content, status, message):
    Path("out").write_text("precious")
    run = decode(cli, content)
    assert run.status == status and re.search(message, run.err), run.err
    assert Path("out").read_text() == "precious"
    Path("out").unlink()
    assert decode(cli, content).status == status
    assert not [path for path in Path().iterdir() if "out" in path.name]


def codewords(text):
    """The header's part of the file, and then each codeword with its name, if it has one."""
    if text.startswith(">"):
        return ["", *re.findall(r">[^>]*", text)]
    return ["", *re.findall(r"(?:#.*\n)*[01]+\n", text)]


def test_there_is_a_frozen_file_for_every_code():
    assert {path.name.split(".")[0] for path in FROZEN.iterdir()} == set(CODES)


@pytest.mark.parametrize("path", sorted(FROZEN.iterdir()), ids=lambda path: path.name)
def test_files_of_format_1_still_decode(path, tmp_path):
    result = decode_file(path, tmp_path / "out")
    assert (tmp_path / "out").read_bytes() == FROZEN_DATA
    assert (result.corrected == 0) == path.name.startswith(("constrained", "rll", "paper-rll"))


@pytest.mark.parametrize("size", [0, 1, 6, 7, 8, 500])
@pytest.mark.parametrize("alphabet", ["binary", "dna", "aB>", "aA"])
def test_any_size_and_alphabet_round_trips(cli, monkeypatch, size, alphabet):
    monkeypatch.setattr(container, "_BATCH_SYMBOLS", 512)
    Path("data").write_bytes(DATA[:size])
    report = cli(f"encode data -o sent -n 60 -k 3 --alphabet {alphabet} --json").json
    assert report["codewords"] == max(-(-8 * size // report["message_bits"]), 1)
    deletions = cli("transmit sent -o got -k 3 -p 1 --json").json["deletions"]
    report = cli("decode got -o out --json").json
    assert (report["bytes"], report["corrected"]) == (size, deletions)
    assert Path("out").read_bytes() == DATA[:size]


EDITS = {
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "mark": lambda text: "\ufeff" + text,
    "utf-16": lambda text: text.encode("utf-16"),
    "lower": str.lower,
    "upper": str.upper,
    "blank lines": lambda text: "\n" + text.replace("\n", " \n\n"),
    "no final newline": str.rstrip,
    "comment": lambda text: "# run 7\n" + text,
    "wrapped": lambda text: re.sub(
        "(?m)^[ACGT]+$", lambda line: "\n".join(textwrap.wrap(line[0], 17)), text
    ),
}


@pytest.mark.parametrize("edit", EDITS)
def test_an_editor_does_no_harm(cli, encoded, edit):
    assert decode(cli, EDITS[edit](encoded)).status == 0
    assert Path("out").read_bytes() == DATA


def test_damage_is_named_and_nothing_is_written(cli, encoded):
    parts = codewords(encoded)
    last = len(parts) - 1
    flipped = parts[5][:-2] + parts[5][-2:].translate(str.maketrans("01ACGT", "10CGTA"))
    for changed, message in (
        ([*parts[:5], *parts[6:]], "codeword 5 is lost"),
        ([*parts[:6], *parts[5:]], "codeword 5 is repeated"),
        ([*parts[:5], parts[6], parts[5], *parts[7:]], "codeword 5 is lost, or out of order"),
        ([*parts[:5], parts[5][:-12] + "\n", *parts[6:]], "codeword 5 is cut"),
        ([*parts[:5], flipped, *parts[6:]], "codeword 5 is cut, or damaged"),
        (parts[:-1], f"codeword {last} is lost"),
        ([*parts, parts[-1]], f"codeword {last} is repeated"),
    ):
        assert_refused(cli, "".join(changed), 1, message)


def test_the_hash_decides_when_the_marks_are_gone(cli, encoded):
    parts = codewords(re.sub(r" crc:\w+", "", encoded))
    assert decode(cli, "".join(parts)).status == 0
    assert_refused(cli, "".join([*parts[:5], parts[6], parts[5], *parts[7:]]), 1, "SHA-256")


def test_too_many_deletions(cli):
    Path("data").write_bytes(DATA)
    cli("encode data -o sent --code checksum -n 128 -k 3 -t 1 --parameter guarded=9")
    cli("transmit sent -o got -k 3 -p 1")
    assert_refused(cli, Path("got").read_text(), 1, "codeword 1 .* beyond the code's guarantee")


def stored_set(text):
    return "code=constrained set=" + base64.b32encode(zlib.compress(text)).decode()


POWERS = b'{"alphabet": "01", "patterns": ["0^{9999}"], "rules": []}'


@pytest.mark.parametrize(
    ("old", "new", "status", "message"),
    [
        ("format=1", "format=2", 2, "upgrade"),
        (r"code=\S+", "code=turbo", 2, "no known code"),
        (r" n=\d+", " n=99999999999", 3, "--max-block-length"),
        (r" n=\d+", " n=-1", 2, "damaged at 'n'"),
        (r" n=\d+", "", 2, "damaged at 'n'"),
        (" k=3", " k=999999999", 3, "--max-pattern-length"),
        (" k=3", " k=3 t=99999", 3, "--max-deletions"),
        (r"alphabet=\S+", "alphabet=zz", 2, "damaged at 'alphabet'"),
        (r"bytes=\d+", "bytes=" + "9" * 20, 1, "is lost"),
        (r"bytes=\d+", "bytes=699", 1, "padding"),
        (r"sha256=\w+", "sha256=" + "0" * 64, 1, "SHA-256"),
        (r"code=\S+", stored_set(bytes(60_000_000)), 3, "--max-symbols"),
        (r"code=\S+", stored_set(POWERS), 2, "has a power"),
        (r"code=\S+", "code=constrained set=!", 2, "damaged at 'set'"),
        (r"code=\S+", "code=extremal cut=999999999", 3, "--max-states"),
        ("combinat", "something", (1, 2), "header"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_hostile_headers(cli, encoded, old, new, status, message):
    status = status[encoded[0] == "#"] if isinstance(status, tuple) else status
    assert_refused(cli, re.sub(old, new, encoded, count=1), status, message)


@pytest.mark.parametrize("name", sorted(set(CODES) - {"constrained"}))
def test_any_number_in_a_header_meets_a_limit_or_an_error(cli, name):
    text = next(FROZEN.glob(f"{name}.*")).read_text()
    for field in re.findall(r" (?!format|sha256)\w+=\d+\b", text.splitlines()[0]):
        for value in (0, 1, 10**19):
            changed = text.replace(field, f"{field.partition('=')[0]}={value}", 1)
            run = decode(cli, changed)
            assert run.status in (1, 2, 3) or Path("out").read_bytes() == FROZEN_DATA


def test_the_input_is_never_overwritten(cli):
    Path("data").write_bytes(DATA)
    assert cli("encode data -o data -n 64 -k 3").status == 2
    assert Path("data").read_bytes() == DATA


def test_memory_does_not_grow_with_the_file(tmp_path, monkeypatch):
    monkeypatch.setattr(container, "_BATCH_SYMBOLS", 1 << 15)
    code, peaks = make_code("even-follower", n=1024, k=6), []
    for size in (1, 30_000, 300_000):
        (tmp_path / "data").write_bytes(random.Random(size).randbytes(size))
        tracemalloc.start()
        encode_file(tmp_path / "data", tmp_path / "sent", code)
        decode_file(tmp_path / "sent", tmp_path / "out")
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
        assert (tmp_path / "out").read_bytes() == (tmp_path / "data").read_bytes()
    assert peaks[2] < peaks[1] + 150_000
