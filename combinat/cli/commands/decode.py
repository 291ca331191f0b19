import dataclasses

from combinat.cli.options import Source, Target
from combinat.cli.report import Report
from combinat.storage.container import decode_file
from combinat.support.progress import stage


def run(source: Source, target: Target) -> Report:
    """Restore an encoded file. Nothing is written unless the data's SHA-256 is right.

    Example: `echo hello | combinat encode - -o - -n 64 -k 4 | combinat decode - -o hello.txt`
    """
    with stage("decoding") as progress:
        result = decode_file(source, target, progress=progress)
    facts = [("bytes", result.bytes), ("deletions corrected", result.corrected)]
    return Report(dataclasses.asdict(result), facts)
