"""The least coverage at which a pool decodes, under dt4dds (Gimpel, Stark, Heckel and Grass, 2023).

Run it with the Python of an environment that has both combinat and dt4dds.
"""

import gzip
import random
import subprocess
import sys
import tempfile
from pathlib import Path

from combinat import DecodingError, avoid, decode_pool, encode_pool

_LINES_PER_READ = 4


def least_coverage(scenario: str, folder: Path) -> str:
    data, pool, manifest, design, some, back = (folder / name for name in "dpmtsb")
    data.write_bytes(random.Random(0).randbytes(30_000))
    words = avoid(max_run=3, gc=(45, 55))
    strands = encode_pool(data, pool, manifest, n=150, words=words, spare=10).strands
    design.write_text("\n".join(pool.read_text().split()[1::2]))
    simulator = Path(sys.executable).with_name("dt4dds-scenario")
    subprocess.run([simulator, scenario, design, folder], check=True, capture_output=True)
    lines = gzip.decompress((folder / "R1.fq.gz").read_bytes()).splitlines(keepends=True)
    reads = [
        b"".join(lines[i : i + _LINES_PER_READ]) for i in range(0, len(lines), _LINES_PER_READ)
    ]
    random.Random(0).shuffle(reads)
    failure = "there are no reads"
    for halves in range(2, 2 * len(reads) // strands + 1):
        some.write_bytes(b"".join(reads[: halves * strands // 2]))
        try:
            return f"{halves / 2} reads for each strand; {decode_pool(some, back, manifest)}"
        except DecodingError as error:
            failure = str(error)
    return f"none: {failure}"


if __name__ == "__main__":
    for name in sys.argv[1:] or ["best-case"]:
        with tempfile.TemporaryDirectory() as place:
            print(name, least_coverage(name, Path(place)), flush=True)
