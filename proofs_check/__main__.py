"""`python -m proofs_check FILE`: confirm a certificate."""

import argparse
import json
import sys

from proofs_check.certificates import DEFAULT_MAX_STATES, check_file


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="python -m proofs_check",
        description="Confirm a certificate from its claim. "
        "Exit status: 0 valid, 1 rejected, 2 unreadable file, 3 undecided at the limit.",
    )
    parser.add_argument("file", help="the certificate, or - for standard input")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument("--max-states", type=int, default=DEFAULT_MAX_STATES, metavar="N")
    options = parser.parse_args()
    try:
        verdict = check_file(options.file, max_states=options.max_states)
    except OSError as error:
        print(f"error: cannot read {options.file}: {error.strerror}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    text = json.dumps(verdict.to_json()) if options.json else str(verdict)
    print(text.encode("ascii", "backslashreplace").decode())
    return verdict.exit_status


if __name__ == "__main__":
    sys.exit(main())
