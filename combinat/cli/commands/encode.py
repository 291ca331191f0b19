import re
from typing import Annotated, Any

from typer import Option

from combinat.cli.channel_options import ChannelOptions
from combinat.cli.options import Deletions, Length, Source, Target, WordSet
from combinat.cli.report import Report
from combinat.codes.catalogue import CODES, make_code
from combinat.patterns.alphabets import alphabet_name
from combinat.storage.container import encode_file
from combinat.support.errors import InputError, shorten
from combinat.support.progress import stage


def run(
    source: Source,
    word_set: WordSet,
    options: ChannelOptions,
    target: Target,
    n: Length,
    name: Annotated[
        str, Option("--code", metavar="NAME", help=f"auto, {', '.join(CODES)}.")
    ] = "auto",
    t: Deletions = None,
    settings: Annotated[
        list[str] | None,
        Option("--parameter", metavar="NAME=VALUE", help="Fix one that the code would choose."),
    ] = None,
    joined: Annotated[
        bool, Option("--joined", help="Obey the set also where two codewords meet.")
    ] = False,
) -> Report:
    """Encode a file as codewords of length N: FASTA for DNA, and otherwise one to a line.

    The codes `constrained`, `even-follower` and `zero-error` obey the set of words that is given.

    Example: `echo hello | combinat encode - -o hello.fasta -n 120 -k 3 --alphabet dna`
    """
    parameters: dict[str, Any] = {}
    for setting in settings or ():
        parts = re.fullmatch("([a-z_]+)=([0-9]{1,18})", setting)
        if not parts or parts[1] in (
            "name",
            "n",
            "k",
            "t",
            "alphabet",
            "words",
            "channel",
            "joined",
        ):
            raise InputError(
                f"--parameter takes one of a code's own, as NAME=INTEGER: {shorten(setting)}"
            )
        parameters[parts[1]] = int(parts[2])
    has_set = name == "constrained" or word_set.states_a_set()
    table = options.setting(word_set) if options.channel_file else None
    code = make_code(
        name,
        n=n,
        k=None if table else word_set.threshold(),
        channel=table.channel if table else None,
        t=t,
        alphabet=word_set.alphabet or "binary",
        words=(table.words if table else word_set.language()) if has_set else None,
        joined=joined,
        **parameters,
    )
    with stage("encoding") as progress:
        result = encode_file(source, target, code, progress=progress)
    data = {
        "codewords": result.codewords,
        "rate": code.rate,
        "bytes": result.bytes,
        "code": code.name,
        "message_bits": code.message_bits,
        "alphabet": code.alphabet,
    }
    facts = [
        ("codewords", result.codewords),
        ("rate", f"{code.message_bits} bits in {code.length} symbols"),
        ("code", code.name),
        ("guarantee", code.guarantee),
        ("alphabet", alphabet_name(code.alphabet)),
    ]
    return Report(data, facts)
