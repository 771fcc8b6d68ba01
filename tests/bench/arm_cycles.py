"""Estimates ARM cycles for each sample, and finds spills and scalar code in the hot loops.

QEMU counts how often each block of instructions runs in one frame, and llvm-mca estimates the
cycles that the block takes when it is repeated. Caches and branch prediction count as perfect.
llvm-mca has no model of the A76, so its figure is the bound that its issue ports set.
"""

import argparse
import re
import subprocess
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from markdown_table import table

DENOISERS = ("live", "fast", "balanced", "best", "direct", "recursive")
VIDEO_DENOISERS = DENOISERS[:3]
FIRMWARE_PIXELS = {"firmware": 640 * 480, "firmware_history": 320 * 240}
CPUS = ("cortex-a53", "cortex-a72")
QEMU = {"aarch64": ("qemu-aarch64", "cortex-a53"), "armv7": ("qemu-arm", "cortex-a7")}
BOARDS = {"cortex-m7": "mps2-an500", "cortex-m55": "mps3-an547"}
HOT_SHARE = 0.04  # Of a denoiser's instructions; cooler functions are only in its total.
ITERATIONS = 20

# Vectors (on Cortex-M, words too) moved to or from the stack, and arithmetic on single floats.
STACK = {
    "aarch64": re.compile(r"(ld|st)\w+ +[qds{].*\[sp"),
    "armv7": re.compile(r"v(ld|st)\S* .*\bsp\b|vpush|vpop"),
    "cortex-m7": re.compile(r"(ld|st)\S* .*\bsp\b|push|pop"),
    # GCC first copies the address of a spilled vector to another register.
    "cortex-m55": re.compile(r".*\bsp\b|v?push|v?pop"),
}
MEMORY = re.compile(r"(ld|st)\w+ ")
VECTOR = re.compile(r"(?!ld|st)\w+ .*\b[vqds]\d")
SCALAR = {
    "aarch64": re.compile(r"f(?!mov)\w+ +[sd]\d"),
    "armv7": re.compile(r"v(?!mov|ld|st)\w+\.f(32 +s|64 +d)\d"),
    "cortex-m7": re.compile(r"v\w+\.f(32|64)"),
    "cortex-m55": re.compile(r"v\w+\.f(32|64) +[sd]\d"),
}
BRANCH = re.compile(r"(bl?r?|b\.\w+|[ct]bn?z|ret|svc)\b")
INSTRUCTION = re.compile(r"0x([0-9a-f]+): +([0-9a-f]{8}|[0-9a-f]{4}(?: [0-9a-f]{4})?) +(.*)")


@dataclass
class Block:
    function: str
    instructions: list[str] = field(default_factory=list)
    runs: float = 0  # For each sample.
    cycles: dict[str, float] = field(default_factory=dict)
    addresses: range = range(0)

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
            address = int(found[1], 16)
            start = block.addresses.start if block.instructions else address
            block.addresses = range(start, address + len(bytes.fromhex(found[2])))
            block.instructions.append(found[3].strip())
            blocks[start] = block
    return blocks


def count_runs(log: Iterable[bytes], mark: bytes) -> dict[int, int]:
    """By each block's address, between the last two calls of a function."""
    last: Counter[bytes] = Counter()
    lines: Counter[bytes] = Counter()
    for line in log:
        if line.endswith(mark) and line.startswith(b"Trace"):
            last, lines = lines, Counter()
        else:
            lines[line] += 1
    runs: Counter[int] = Counter()
    for line, count in last.items():
        if line.startswith(b"Trace"):
            runs[int(line.split(b"/")[1], 16)] += count
    return runs


def trace(qemu: Sequence[str], program: Path, options: Sequence[str], mark: str) -> list[Block]:
    """The probe prints its count of samples; that of a firmware image is known."""
    # The log runs to hundreds of megabytes, and a pipe would take it one line at a time.
    with tempfile.NamedTemporaryFile(dir=program.parent) as log:
        command = [qemu[0], "-d", "in_asm,exec,nochain", "-D", log.name, *qemu[1:], str(program)]
        done = subprocess.run(
            [*command, *options], stdin=subprocess.DEVNULL, capture_output=True, check=False
        )
        if done.returncode:
            raise SystemExit(f"{program.name} failed: {done.stderr.decode(errors='replace')}")
        samples = FIRMWARE_PIXELS.get(program.name) or int(done.stdout)
        blocks = read_blocks(log)
        log.seek(0)
        runs = count_runs(log, f"] {mark}\n".encode())
    if not runs or not blocks:
        raise SystemExit(f"{qemu[0]} gave no trace with disassembly")
    names = short_names([blocks[address].function for address in runs])
    return [
        replace(blocks[address], function=names[blocks[address].function], runs=count / samples)
        for address, count in runs.items()
    ]


def disassemble(image: Path) -> dict[int, str]:
    command = ["arm-none-eabi-objdump", "-d", "-marmv8.1-m.main", "--no-show-raw-insn", str(image)]
    text = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    lines = re.findall(r"(?m)^ *([0-9a-f]+):\t([^@\n]*)", text)
    return {int(address, 16): " ".join(words.split()) for address, words in lines}


def trace_firmware(board: str, image: Path) -> list[Block]:
    """A whole frame, less the stand-in for a camera."""
    qemu = f"qemu-system-arm -M {board} -display none -monitor none -serial none -semihosting"
    blocks = trace([*qemu.split(), "-kernel"], image, [], "_ZN6camera11start_frameEv")
    # QEMU runs Helium but cannot disassemble it, and would list some instructions as two.
    listing = disassemble(image)
    for block in blocks:
        block.instructions = [listing[at] for at in block.addresses if at in listing]
    return [block for block in blocks if not block.function.startswith("camera::")]


def a76_bound(instructions: Sequence[str]) -> float:
    """It decodes four instructions a cycle, and has two vector pipes and two for memory."""
    vector, memory = (sum(bool(p.match(text)) for text in instructions) for p in (VECTOR, MEMORY))
    return max(len(instructions) / 4, vector / 2, memory / 2)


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
    for block in blocks:
        block.cycles["cortex-a76"] = a76_bound(block.instructions)


def cells(architecture: str, blocks: Sequence[Block]) -> list[str]:
    def matching(pattern: re.Pattern[str]) -> float:
        return sum(b.runs for b in blocks for text in b.instructions if pattern.match(text))

    executed = sum(block.executed for block in blocks)
    shares = [matching(patterns[architecture]) / executed for patterns in (STACK, SCALAR)]
    cycles = [sum(b.runs * b.cycles[cpu] for b in blocks) for cpu in blocks[0].cycles]
    return [*(f"{value:.1f}" for value in (*cycles, executed)), *(f"{s:.0%}" for s in shares)]


def traces(args: argparse.Namespace) -> Iterator[tuple[str, list[Block]]]:
    if args.architecture not in QEMU:
        for image in FIRMWARE_PIXELS:
            yield image, trace_firmware(BOARDS[args.architecture], args.programs / image)
        return
    qemu, cpu = QEMU[args.architecture]
    probe = args.programs / "sureband_probe"
    for name in [args.only] if args.only else VIDEO_DENOISERS if args.video else DENOISERS:
        options = [name, "video"] if args.video else [name]
        yield name, trace([qemu, "-cpu", cpu], probe, options, "sureband_probe_mark")


def main() -> None:
    parser = argparse.ArgumentParser(prog="tests/bench/arm-cycles", description=__doc__)
    parser.add_argument("architecture", choices=STACK)
    parser.add_argument("--video", action="store_true", help="NV12 with a history")
    parser.add_argument("--programs", type=Path, required=True, help=argparse.SUPPRESS)
    parser.add_argument("--only", choices=DENOISERS)
    parser.add_argument("--listing", type=int, default=0, metavar="N", help="of the hottest blocks")
    args = parser.parse_args()

    modelled = args.architecture == "aarch64"
    rows: list[list[str]] = []
    for denoiser, traced in traces(args):
        blocks = sorted(traced, key=lambda block: -block.executed)
        if modelled:
            estimate_cycles(blocks)
        for block in blocks[: args.listing]:
            heading = f"{denoiser}, {block.function}: {block.runs:.3f} runs a sample {block.cycles}"
            print("\n  ".join([heading, *block.instructions]), end="\n\n")
        functions: defaultdict[str, list[Block]] = defaultdict(list)
        for block in blocks:
            functions[block.function].append(block)
        rows.append([f"**{denoiser}**", *cells(args.architecture, blocks)])
        least = HOT_SHARE * sum(block.executed for block in blocks)
        for name, own in functions.items():
            if sum(block.executed for block in own) >= least:
                rows.append([f"`{name}`", *cells(args.architecture, own)])
    cycles = ["A53 cycles", "A72 cycles", "A76 cycles"] if modelled else []
    header = [*cycles, "Instructions", "Vector stack traffic", "Scalar float"]
    print(table([f"For each sample on {args.architecture}, estimated", *header], rows))


if __name__ == "__main__":
    main()
