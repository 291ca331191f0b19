"""`python -m proofs_check FILE`: confirm a certificate."""

import argparse
import json
import sys

from proofs_check.certificates import DEFAULT_MAX_STATES, check_file


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="python -m proofs_check",
        description="Confirm a certificate from its claim. "
        "Exit status: 0 valid, 1 rejected, 2 unreadable file, 3 undecided at the limit, "
        "4 internal error.",
    )
    parser.add_argument("file", help="the certificate, or - for standard input")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument("--max-states", type=int, default=DEFAULT_MAX_STATES, metavar="N")
    options = parser.parse_args()
    failure = f"cannot read {options.file}"
    try:
        verdict = check_file(options.file, max_states=options.max_states)
        failure = "cannot write the verdict"
        text = json.dumps(verdict.to_json()) if options.json else str(verdict)
        # In UTF-8 whatever the terminal's encoding, since a symbol must never be replaced.
        with open(1, "wb", closefd=False) as output:
            output.write(text.encode("utf-8", "backslashreplace") + b"\n")
    except BrokenPipeError:
        return 141
    except OSError as error:
        print(f"error: {failure}: {error.strerror}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except MemoryError:
        print("error: the memory has run out", file=sys.stderr)
        return 3
    except Exception as error:  # status 1 would mean that the certificate is rejected
        print(f"internal error, which says nothing about the claim: {error!r}", file=sys.stderr)
        return 4
    return verdict.exit_status


if __name__ == "__main__":
    sys.exit(main())
