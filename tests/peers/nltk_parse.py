"""Times `cfg-lsp parse` beside NLTK's LeftCornerChartParser on the ATIS test sentences.

DATA is a folder with atis.cfg and atis_sentences.txt, from NLTK's `large_grammars`, in it or in
its subfolder `nltk`. Both parsers must give the published tree counts.

The comparison favours NLTK: its time is that of filling the charts alone, while cfg-lsp's is the
whole process, with reading the grammar, counting the trees and printing one for each sentence.
"""

import argparse
import json
import subprocess
import sys
import time
from pathlib import Path

import nltk  # type: ignore[import-untyped, import-not-found, unused-ignore]

LEAST_RATIO = 50
RUNS = 5


def read_sentences(path: Path) -> tuple[list[int], list[str]]:
    """The published tree counts, and the sentences."""
    lines = path.read_text("latin-1").splitlines()
    rows = [line.split(" : ", 1) for line in lines if line.strip() and line[0] != "#"]
    return [int(count) for count, _ in rows], [sentence for _, sentence in rows]


def run_cfg_lsp(binary: Path, grammar: Path, sentences: list[str]) -> tuple[float, list[int]]:
    command = [
        str(binary),
        "parse",
        str(grammar),
        "--sentences",
        "-",
        "--format",
        "json",
    ]
    lines = "\n".join(sentences).encode()
    began = time.perf_counter()
    # Some of the sentences are rejected, so the exit status is 1.
    done = subprocess.run(command, input=lines, stdout=subprocess.PIPE, check=False)
    seconds = time.perf_counter() - began
    return seconds, [int(result["trees"]) for result in json.loads(done.stdout)]


def run_nltk(grammar_path: Path, sentences: list[str]) -> tuple[float, list[int]]:
    grammar = nltk.CFG.fromstring(grammar_path.read_text("latin-1"))
    # On a busy machine, a sentence can pass NLTK's own time limit.
    parser = nltk.parse.LeftCornerChartParser(grammar, max_time=None)
    seconds, counts = 0.0, []
    for sentence in sentences:
        began = time.perf_counter()
        try:
            chart = parser.chart_parse(sentence.split())
        except ValueError:  # A word that the grammar lacks.
            counts.append(0)
            continue
        seconds += time.perf_counter() - began
        counts.append(sum(1 for _ in chart.parses(grammar.start())))
    return seconds, counts


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("data", type=Path)
    arguments = parser.parse_args()
    folder = arguments.data / "nltk" if (arguments.data / "nltk").is_dir() else arguments.data
    grammar = folder / "atis.cfg"
    published, sentences = read_sentences(folder / "atis_sentences.txt")

    runs = sorted(run_cfg_lsp(arguments.binary, grammar, sentences) for _ in range(RUNS))
    results = {"cfg-lsp": runs[RUNS // 2], "NLTK": run_nltk(grammar, sentences)}
    for name, (seconds, counts) in results.items():
        right = sum(count == known for count, known in zip(counts, published, strict=True))
        print(f"{name:8} {seconds:7.3f} s  {right} of {len(published)} tree counts as published")
    ratio = results["NLTK"][0] / results["cfg-lsp"][0]
    print(f"cfg-lsp is {ratio:.0f} times as fast as NLTK {nltk.__version__}")
    are_right = all(counts == published for _, counts in results.values())
    return 0 if are_right and ratio >= LEAST_RATIO else 1


if __name__ == "__main__":
    sys.exit(main())
