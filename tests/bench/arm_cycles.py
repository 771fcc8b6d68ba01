"""Estimates ARM cycles for each pixel, and finds spills and scalar code in the hot loops.

QEMU counts how often each block of instructions runs in one frame, and llvm-mca estimates the
cycles that the block takes when it is repeated. Caches and branch prediction count as perfect.
"""

import argparse
import re
import subprocess
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from markdown_table import table

DENOISERS = ("fast", "balanced", "best", "direct", "recursive")
CPUS = ("cortex-a53", "cortex-a72")
QEMU = {"aarch64": ("qemu-aarch64", "cortex-a53"), "armv7": ("qemu-arm", "cortex-a7")}
HOT_SHARE = 0.04  # Of a denoiser's instructions; cooler functions are only in its total.
ITERATIONS = 20

# Vector and float registers moved to or from the stack, and arithmetic on single floats.
STACK = {
    "aarch64": re.compile(r"(ld|st)\w+ +[qds{].*\[sp"),
    "armv7": re.compile(r"v(ld|st)\S* .*\bsp\b|vpush|vpop"),
}
SCALAR = {
    "aarch64": re.compile(r"f(?!mov)\w+ +[sd]\d"),
    "armv7": re.compile(r"v(?!mov|ld|st)\w+\.f(32 +s|64 +d)\d"),
}
BRANCH = re.compile(r"(bl?r?|b\.\w+|[ct]bn?z|ret|svc)\b")
INSTRUCTION = re.compile(r"0x([0-9a-f]+): +(?:[0-9a-f]{8}|[0-9a-f]{4}(?: [0-9a-f]{4})?) +(.*)")


@dataclass
class Block:
    function: str
    instructions: list[str] = field(default_factory=list)
    runs: float = 0  # For each pixel.
    cycles: dict[str, float] = field(default_factory=dict)

    @property
    def executed(self) -> float:
        return self.runs * len(self.instructions)


def short_names(symbols: Sequence[str]) -> dict[str, str]:
    text = subprocess.run(
        ["llvm-cxxfilt"], input="\n".join(symbols), capture_output=True, text=True, check=True
    ).stdout
    text = re.sub(r"(?m)\(anonymous namespace\)::|\b(sureband|detail|N_\w+)::|^void ", "", text)
    return {symbol: name.partition("(")[0] for symbol, name in zip(symbols, text.split("\n"))}


def read_blocks(log: Iterable[bytes]) -> dict[int, Block]:
    blocks: dict[int, Block] = {}
    block = Block("")
    for line in log:
        if line.startswith(b"Trace"):
            continue
        if line.startswith(b"IN:"):
            block = Block(line[3:].decode().strip())
        elif found := INSTRUCTION.match(line.decode()):
            if not block.instructions:
                blocks[int(found[1], 16)] = block
            block.instructions.append(found[2].strip())
    return blocks


def count_runs(log: Iterator[bytes]) -> dict[int, int]:
    """By each block's address, between the probe's two marks."""
    mark = next((line for line in log if line.endswith(b"] sureband_probe_mark\n")), b"")
    lines = Counter(iter(log.__next__, mark))
    runs: Counter[int] = Counter()
    for line, count in lines.items():
        if line.startswith(b"Trace"):
            runs[int(line.split(b"/")[1], 16)] += count
    return runs


def trace(architecture: str, probe: Path, denoiser: str) -> list[Block]:
    qemu, cpu = QEMU[architecture]
    # The log runs to hundreds of megabytes, and a pipe would take it one line at a time.
    with tempfile.NamedTemporaryFile(dir=probe.parent) as log:
        command = [qemu, "-cpu", cpu, "-d", "in_asm,exec,nochain", "-D", log.name, str(probe)]
        pixels = int(subprocess.check_output([*command, denoiser]))
        blocks = read_blocks(log)
        log.seek(0)
        runs = count_runs(iter(log))
    if not runs or not blocks:
        raise SystemExit(f"{qemu} gave no trace with disassembly")
    names = short_names([blocks[address].function for address in runs])
    return [
        Block(names[blocks[address].function], blocks[address].instructions, count / pixels)
        for address, count in runs.items()
    ]


def estimate_cycles(blocks: Sequence[Block]) -> None:
    with tempfile.NamedTemporaryFile("w", suffix=".s") as source:
        for block in blocks:
            # Addresses do not assemble, and llvm-mca charges any call a hundred cycles.
            lines = ["b ." if BRANCH.match(text) else text for text in block.instructions]
            lines = [re.sub(r"^(adrp? +\w+), .*", r"\1, .", text) for text in lines]
            source.write("\n".join(["# LLVM-MCA-BEGIN", *lines, "# LLVM-MCA-END\n"]))
        source.flush()
        for cpu in CPUS:
            command = ["llvm-mca", "-mtriple=aarch64", f"-mcpu={cpu}", f"-iterations={ITERATIONS}"]
            command += ["-all-views=0", "-summary-view", source.name]
            done = subprocess.run(command, capture_output=True, text=True)
            totals = re.findall(r"Total Cycles: +(\d+)", done.stdout)
            if len(totals) != len(blocks) or "error" in done.stderr:
                raise SystemExit(f"llvm-mca failed:\n{done.stderr}")
            for block, total in zip(blocks, totals):
                block.cycles[cpu] = int(total) / ITERATIONS


def cells(architecture: str, blocks: Sequence[Block]) -> list[str]:
    def matching(pattern: re.Pattern[str]) -> float:
        return sum(b.runs for b in blocks for text in b.instructions if pattern.match(text))

    executed = sum(block.executed for block in blocks)
    shares = [matching(patterns[architecture]) / executed for patterns in (STACK, SCALAR)]
    cycles = [sum(b.runs * b.cycles[cpu] for b in blocks) for cpu in blocks[0].cycles]
    return [*(f"{value:.1f}" for value in (*cycles, executed)), *(f"{s:.0%}" for s in shares)]


def main() -> None:
    parser = argparse.ArgumentParser(prog="tests/bench/arm-cycles", description=__doc__)
    parser.add_argument("architecture", choices=QEMU)
    parser.add_argument("--probe", type=Path, required=True, help=argparse.SUPPRESS)
    parser.add_argument("--only", choices=DENOISERS)
    parser.add_argument("--listing", type=int, default=0, metavar="N", help="of the hottest blocks")
    args = parser.parse_args()

    modelled = args.architecture == "aarch64"
    rows: list[list[str]] = []
    for denoiser in [args.only] if args.only else DENOISERS:
        blocks = sorted(trace(args.architecture, args.probe, denoiser), key=lambda b: -b.executed)
        if modelled:
            estimate_cycles(blocks)
        for block in blocks[: args.listing]:
            heading = f"{denoiser}, {block.function}: {block.runs:.3f} runs a pixel {block.cycles}"
            print("\n  ".join([heading, *block.instructions]), end="\n\n")
        functions: defaultdict[str, list[Block]] = defaultdict(list)
        for block in blocks:
            functions[block.function].append(block)
        rows.append([f"**{denoiser}**", *cells(args.architecture, blocks)])
        least = HOT_SHARE * sum(block.executed for block in blocks)
        for name, own in functions.items():
            if sum(block.executed for block in own) >= least:
                rows.append([f"`{name}`", *cells(args.architecture, own)])
    cycles = ["A53 cycles", "A72 cycles"] if modelled else []
    header = [*cycles, "Instructions", "Vector stack traffic", "Scalar float"]
    print(table([f"For each pixel on {args.architecture}, estimated", *header], rows))


if __name__ == "__main__":
    main()
