"""Compares the parser of grammars/python.y with the CPython 3.11 that runs this script.

Usage: cpython.py JUDGE SAMPLES FOLDER...

JUDGE is the program in python.rs. It reads texts that end in NUL, and prints a line of JSON for
each. SAMPLES is a file of such texts from `gen sample`. The folders hold Python files.
"""

import ast
import io
import json
import pathlib
import random
import re
import subprocess
import sys
import tokenize
import warnings

# What CPython says of the faults that the head of python.y leaves to the tree's user.
LEFT_TO_THE_USER = re.compile(
    "cannot assign to|cannot delete|illegal target for annotation|only single target"
    "|illegal expression for augmented|f-string|unicode error|value error"
    "|cannot use '_' as a target|number required in complex literal"
    "|invalid syntax.*with .* as "
)
LAYOUT = {tokenize.NEWLINE: "NEWLINE", tokenize.INDENT: "INDENT", tokenize.DEDENT: "DEDENT"}
UNSEEN = {tokenize.NL, tokenize.COMMENT, tokenize.ENDMARKER}
faults = []


def judged(texts):
    """Each text with the judge's verdict on it."""
    data = "".join(text + "\0" for text in texts).encode()
    run = subprocess.run([sys.argv[1]], input=data, stdout=subprocess.PIPE, check=True)
    return zip(texts, map(json.loads, run.stdout.splitlines()), strict=True)


def refusal(text):
    """CPython's message and the line at fault, or None if it takes the text."""
    try:
        ast.parse(text.removeprefix("\ufeff"))
    except (SyntaxError, ValueError) as error:
        return f"{error}: {getattr(error, 'text', '')}"


def library(folders):
    for path in sorted(path for folder in folders for path in pathlib.Path(folder).rglob("*.py")):
        try:
            with tokenize.open(path) as file:
                text = file.read()
        except (SyntaxError, UnicodeError):
            continue
        if not refusal(text):
            yield text


def tokens_of(text):
    tokens = tokenize.generate_tokens(io.StringIO(text.removeprefix("\ufeff")).readline)
    return [token for token in tokens if token.type not in UNSEEN]


def spans_of(text):
    """The bytes of the nodes that must be nodes of our tree too, if it groups alike."""
    lines = text.encode().split(b"\n")
    starts = [0]
    for line in lines:
        starts.append(starts[-1] + len(line) + 1)
    todo = [ast.parse(text)]
    while todo:
        node = todo.pop()
        # CPython has expressions within f-strings and patterns, where the tree has none.
        if not isinstance(node, (ast.JoinedStr, ast.pattern)):
            todo.extend(ast.iter_child_nodes(node))
        is_simple_statement = isinstance(node, ast.stmt) and not {"body", "cases"} & {*node._fields}
        # The tree has no tuple within the brackets of a subscript.
        if is_simple_statement or isinstance(node, ast.expr) and not isinstance(node, ast.Tuple):
            start = starts[node.lineno - 1] + node.col_offset
            yield start, starts[node.end_lineno - 1] + node.end_col_offset


def check_valid(texts, with_spans):
    for text, verdict in judged(texts):
        data = text.encode()
        ours = [kind or data[start:end].decode() for kind, start, end in verdict["tokens"]]
        theirs = [LAYOUT.get(token.type, token.string) for token in tokens_of(text)]
        missing = with_spans and {*spans_of(text)} - {*map(tuple, verdict["spans"])}
        if verdict["error"]:
            faults.append(f"{verdict['error']}, in {text[:200]!r}")
        elif ours != theirs:
            at = next((at for at, (a, b) in enumerate(zip(ours, theirs)) if a != b), -3)
            faults.append(f"tokens {ours[at:][:9]}, not {theirs[at:][:9]}, in {text[:200]!r}")
        elif missing:
            faults.append(f"no node for {data[slice(*min(missing))][:200]!r}")


def with_tabs(text):
    return re.sub(r"(?m)^(    )+", lambda blanks: "\t" * (len(blanks[0]) // 4), text)


VARIANTS = [
    with_tabs,
    lambda text: re.sub(r"(?m)^(def|class|    return) ", "  \f\\1 ", text),
    lambda text: text.replace("\n", "\r\n"),
    lambda text: "\ufeff" + text,
    lambda text: text.rstrip("\n"),
]


def statements_of(texts):
    """The short statements of any depth, each moved to the margin."""
    for text in texts:
        lines = text.split("\n")
        for node in ast.walk(ast.parse(text)):
            if isinstance(node, ast.stmt) and 0 < node.end_lineno - node.lineno < 12:
                own = lines[node.lineno - 1 : node.end_lineno]
                piece = "".join(line.removeprefix(" " * node.col_offset) + "\n" for line in own)
                if not refusal(piece):
                    yield piece


def mutant(text, chance):
    """The text with a token deleted, inserted or replaced, or with another indentation."""
    lines = text.split("\n")
    words = [token for token in tokens_of(text) if token.type not in LAYOUT]
    word, other = chance.choice(words), chance.choice(words).string
    (row, start), (last_row, end) = word.start, word.end
    before, after = lines[row - 1][:start], lines[last_row - 1][end:]
    new = chance.choice([
        before + after,
        f"{before}{other} {word.string}{after}",
        f"{before}{other} {after}",
        chance.choice(["", " ", "\t", "    ", "\t\t", "        "]) + before.lstrip() + word.string + after,
    ])  # fmt: skip
    return "\n".join([*lines[: row - 1], new, *lines[last_row:]])


def check_verdicts(name, texts):
    counts = {"taken": 0, "refused": 0, "left to the user": 0}
    for text, verdict in judged(texts):
        ours, theirs = verdict["error"], refusal(text)
        if bool(ours) == bool(theirs):
            counts["refused" if ours else "taken"] += 1
        elif theirs and LEFT_TO_THE_USER.search(theirs):
            counts["left to the user"] += 1
        else:
            faults.append(f"we say {ours}, and CPython {theirs}, of {text!r}")
    print(name, counts)
    return counts


def main():
    assert sys.version_info[:2] == (3, 11), sys.version
    warnings.simplefilter("ignore")
    chance = random.Random(1)
    texts = list(library(sys.argv[3:]))
    assert len(texts) > 500, len(texts)
    check_valid(texts, with_spans=True)
    # Each file is also tried in one other form, in turn.
    changed = [VARIANTS[index % len(VARIANTS)](text) for index, text in enumerate(texts)]
    valid = [text for text in changed if not refusal(text)]
    assert len(valid) > 0.9 * len(texts), len(valid)
    check_valid(valid, with_spans=False)
    print("files", len(texts), "and in other forms", len(valid))

    statements = list(statements_of(texts[::3]))
    mutants = [mutant(chance.choice(statements), chance) for _ in range(30_000)]
    counts = check_verdicts("mutants", mutants)
    assert counts["taken"] > 1000 and counts["refused"] > 10_000
    samples = pathlib.Path(sys.argv[2]).read_text().split("\0")[:-1]
    assert check_verdicts("samples", samples)["taken"] > len(samples) / 2
    print(*faults[:40], sep="\n")
    sys.exit(f"{len(faults)} faults" if faults else 0)


main()
