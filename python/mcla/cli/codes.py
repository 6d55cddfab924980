# SPDX-License-Identifier: GPL-3.0-or-later
"""The commands info, construct and convert."""
import signal
from collections import Counter
from typing import Any

from .._mcla import ldpc_code
from ..ensemble_file import load_ensemble
from . import options as opt
from .display import format_table, print_json, print_record

FORMATS = ("alist", "qc", "mtx", "csv", "txt")
FAMILIES = {"regular-DV-DC-N": "regular, without 4-cycles; such as regular-3-6-10000",
            "code1-N": "the paper's Code1 at length N", "code2-N": "the paper's Code2 at length N"}


def describe(code: ldpc_code) -> dict[str, Any]:
    checks = code.checks()
    column_degrees = Counter(column for check in checks for column in check)

    def census(degrees: list[int]) -> str:
        return ", ".join(f"{count} of degree {d}" for d, count in sorted(Counter(degrees).items()))

    return {"name": code.name, "n": code.n, "k": code.k, "rate": code.rate,
            "columns": code.columns, "rows": code.rows,
            "rank": code.columns - code.k - len(code.shortened), "edges": code.edges,
            "punctured": len(code.punctured), "shortened": len(code.shortened),
            "circulant_size": code.circulant_size or None,
            "variable_nodes": census([column_degrees[c] for c in range(code.columns)]),
            "check_nodes": census([len(check) for check in checks]),
            "fingerprint": code.fingerprint}


def info(options: opt.Options) -> None:
    """List the built-in codes, or describe any code."""
    if options.code is not None:
        print_record(describe(ldpc_code(options.code)), options.json)
        return
    codes = [{"name": code.name, "n": code.n, "k": code.k, "rate": code.rate}
             for code in map(ldpc_code, ldpc_code.names())]
    if options.json:
        print_json({"codes": codes, "families": FAMILIES})
    else:
        print(format_table([list(codes[0]), *(list(code.values()) for code in codes)]))
        print("\n" + format_table(list(FAMILIES.items())))


def construct(options: opt.Options) -> None:
    """Build a code from an ensemble, by progressive edge growth."""
    # Python would see Ctrl-C only after the call, which can take minutes.
    handler = signal.signal(signal.SIGINT, signal.SIG_DFL)
    code = ldpc_code.construct(load_ensemble(options.ensemble), options.length, options.seed)
    signal.signal(signal.SIGINT, handler)
    code.save(options.out, options.format or "")
    print_record({**describe(code), "name": options.out}, options.json)


def convert(options: opt.Options) -> None:
    """Write a code's matrix in another format."""
    ldpc_code(options.code, options.layout).save(options.out, options.format or "")


def register(commands: opt.Commands) -> None:
    format_help = "by default the suffix decides, and any other suffix gives alist"
    parser = opt.add_command(commands, "info", info)
    parser.add_argument("code", nargs="?", help=opt.CODE_HELP)

    parser = opt.add_command(commands, "construct", construct)
    parser.add_argument("ensemble", help=opt.ENSEMBLE_HELP)
    parser.add_argument("-n", "--length", type=opt.count, required=True, help="the code's length")
    parser.add_argument("-o", "--out", metavar="FILE", required=True, help="the matrix file")
    parser.add_argument("--seed", type=opt.count, default=0, help="default 0")
    parser.add_argument("--format", choices=FORMATS, help=format_help)

    parser = opt.add_command(commands, "convert", convert, json=False)
    parser.add_argument("code", help=opt.CODE_HELP)
    parser.add_argument("out", help="the file to write")
    parser.add_argument("--format", choices=FORMATS, help=format_help)
    parser.add_argument("--layout", choices=("default", "gr-fec"), default="default",
                        help="with gr-fec, record where fec.ldpc_encoder puts the information bits")
