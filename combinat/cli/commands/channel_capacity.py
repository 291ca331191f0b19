from typing import Annotated

from typer import Option

from combinat.channels.capacity import channel_capacity
from combinat.cli.channel_options import ChannelOptions
from combinat.cli.options import CertificateFile, WordSet, describe
from combinat.cli.report import Report, status_of


def run(
    word_set: WordSet,
    options: ChannelOptions,
    digits: Annotated[
        int | None, Option("--digits", metavar="D", help="Decimal places: 20, or 3 if it is noisy.")
    ] = None,
    certificate: CertificateFile = None,
) -> Report:
    """A proved interval for the capacity of a channel, on all inputs or on a set of words.

    Example: `combinat channel capacity -k 3 --alphabet dna --max-run 4 --digits 12`
    """
    words, channel, _, description = options.setting(word_set)
    result = channel_capacity(channel, words, digits=digits)
    if certificate:
        result.certificate.save(certificate)
    return Report(
        {
            "alphabet": words.alphabet,
            "capacity": result.interval.to_json(),
            "width_met": result.width_met,
        },
        [
            ("capacity", str(result)),
            ("proved by", result.method),
            ("channel", description),
            *describe(words),
        ],
        notes=[f"Note: {note}." for note in result.notes],
        status=status_of(result.width_met or None),
    )
