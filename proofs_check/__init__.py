"""Independent checks of what `combinat` claims. Nothing here imports `combinat`."""

from proofs_check.certificates import Verdict, check, check_file

__all__ = ["Verdict", "check", "check_file"]
