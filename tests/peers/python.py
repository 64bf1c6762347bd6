"""Holds the example `python` against Python's own parser, on the files of its standard library.

    python3 tests/peers/python.py PROGRAM [--files N] [--mutants N] [--seed N]

Both must give the same statements, with the same nesting, starts and ends. Each file is also
damaged in its layout, and then both must refuse it, or still agree.
"""

import argparse
import ast
import random
import re
import subprocess
import sys
import sysconfig
import tempfile
import warnings
from pathlib import Path

SAME_RULE = {"AsyncFor": "For", "AsyncWith": "With", "AsyncFunctionDef": "FunctionDef", "TryStar": "Try"}
STATEMENT = re.compile(r" *\w+ \d+:\d+-\d+:\d+")


def outline(text):
    """What the example prints for `text`, as lines, or None if Python refuses it."""
    try:
        # The example's grammar is that of 3.11.
        module = ast.parse(text, feature_version=min((3, 11), sys.version_info[:2]))
    except SyntaxError:
        return None
    lines = [line.encode() for line in text.split("\n")]

    def place(line, offset):
        return f"{line}:{len(lines[line - 1][:offset].decode()) + 1}"

    def statements(parent, depth):
        for node in ast.iter_child_nodes(parent):
            if isinstance(node, ast.stmt):
                kind = SAME_RULE.get(type(node).__name__, type(node).__name__)
                if kind == "If" and lines[node.lineno - 1].startswith(b"elif", node.col_offset):
                    kind = "Elif"
                start, end = place(node.lineno, node.col_offset), place(node.end_lineno, node.end_col_offset)
                yield f"{'  ' * depth}{kind} {start}-{end}"
                yield from statements(node, depth + 1)
            elif not isinstance(node, ast.expr):
                yield from statements(node, depth)

    return list(statements(module, 0))


def damage(text, dice):
    """`text` with one change to its layout."""
    lines = text.split("\n")
    index = dice.randrange(len(lines))
    line = lines[index]
    gap = dice.choice([match.start() for match in re.finditer(r"(?<=\S) ", line)] or [0])
    margin = " " * dice.randrange(14)
    lines[index] = dice.choice(
        [
            " " * dice.choice([1, 4]) + line,
            line.replace(" ", "", dice.choice([1, 4])) if line.startswith("    ") else line,
            line.lstrip(),
            f"{margin}# it's a (comment\n{line}",
            f"{margin}\n{line}",
            f"{line[:gap]}\n{margin}{line[gap:]}",
            f"{line[:gap]} \\\n{margin}{line[gap:]}" if gap else line,
            line + "\r",
        ]
    )
    return "\n".join(lines)


def library():
    """The files of the standard library."""
    root = Path(sysconfig.get_path("stdlib"))
    return [path for path in sorted(root.rglob("*.py")) if "site-packages" not in path.parts]


def run(program, texts):
    """The example's outline of each text, or None where it refuses one."""
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, f"{index}.py") for index in range(len(texts))]
        for path, text in zip(paths, texts):
            path.write_bytes(text.encode())
        output = subprocess.run([program, *paths], check=True, stdout=subprocess.PIPE).stdout.decode()
    sections = [section.splitlines()[1:] for section in re.split(r"(?m)^== ", output)[1:]]
    assert len(sections) == len(texts)
    return [lines if all(map(STATEMENT.fullmatch, lines)) else None for lines in sections]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program")
    parser.add_argument("--files", type=int, default=sys.maxsize, help="how many; all by default")
    parser.add_argument("--mutants", type=int, default=3, help="damaged copies of each small file")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    warnings.simplefilter("ignore")

    dice, paths = random.Random(options.seed), library()
    cases, files = [], 0
    for path in dice.sample(paths, min(options.files, len(paths))):
        try:
            text = path.read_bytes().decode("utf-8-sig")
        except UnicodeDecodeError:
            continue
        if (wanted := outline(text)) is None:
            continue
        files += 1
        cases.append((str(path), text, wanted))
        for number in range(options.mutants if len(text) < 8000 else 0):
            mutant = damage(text, dice)
            cases.append((f"{path}, mutant {number}", mutant, outline(mutant)))

    differences = 0
    for (name, _, wanted), got in zip(cases, run(options.program, [case[1] for case in cases])):
        if wanted != got:
            differences += 1
            pairs = zip([*(wanted or []), wanted is not None], [*(got or []), got is not None])
            print(name, "(Python, Ohmic):", next(pair for pair in pairs if pair[0] != pair[1]))
    refused = sum(wanted is None for _, _, wanted in cases)
    statements = sum(len(wanted or []) for _, _, wanted in cases)
    print(f"{files} files, {len(cases) - files} mutants ({refused} invalid), {statements} statements: {differences} differ")
    sys.exit(differences > 0 or refused == 0)


main()
