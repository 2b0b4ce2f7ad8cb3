"""The tables of a MATPOWER case file, after the unit conversions that it states.

Nothing is executed. Assignments of plain arithmetic are worked out; any other statement could
change the tables in a way that is not followed here, and so the file is refused.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from app.formats.network.matlab_arithmetic import NotArithmeticError, Workspace
from models.arrays import Floats
from models.faults import InputError

BUS_COLUMNS = "BUS_I BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN"
BRANCH_COLUMNS = "F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS"
GEN_COLUMNS = "GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN"

# What each of MATPOWER's idx_ functions returns, in order, and the names of the first ones.
_INDEX_FUNCTIONS = {
    "idx_bus": ([1, 2, 3, 4, *range(1, 18)], f"PQ PV REF NONE {BUS_COLUMNS}"),
    "idx_brch": ([*range(1, 12), *range(14, 20), 12, 13, 20, 21], BRANCH_COLUMNS),
    "idx_gen": ([*range(1, 11), *range(22, 26), *range(11, 22)], GEN_COLUMNS),
    "idx_cost": ([1, 2, *range(1, 6)], "PW_LINEAR POLYNOMIAL MODEL STARTUP SHUTDOWN NCOST COST"),
}
_TABLES = ("baseMVA", "bus", "branch", "gen", "dcline")
_MOST_CHARACTERS = 8_000_000
_MOST_MARKS = 500_000
_MOST_STATEMENTS = 20_000

# Quoted text, a comment, or a continuation. A quote straight after a value is a transpose.
_NOT_CODE = re.compile(r"""(?<![\w\])}.'])'(?:[^'\n]|'')*+'|"[^"\n]*"|[%#][^\n]*|\.\.\.[^\n]*\n?""")
_COLOUR_CODE = re.compile(r"\x1b\[[\d;]{0,20}m")  # left by copying from a terminal
_MARKS = "[](){};\n%#'\""
_HEADING = re.compile(r"function\b\s*+(?:(\w++)\s*+=)?")
_ASSIGNMENT = re.compile(r"([A-Za-z][\w.]*+)([^=]*+)=(?!=)(.*)", re.DOTALL | re.ASCII)
_INDEX_CALL = re.compile(r"\[([\w\s,~]*+)\]\s*+=\s*+(idx_\w++)(?:\(\))?")


@dataclass
class CaseTables:
    tables: dict[str, Floats] = field(default_factory=dict)
    other_fields: dict[str, None] = field(default_factory=dict)  # in order, and not evaluated
    conversions: int = 0


def read_case_tables(text: str) -> CaseTables:
    text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\xa0", " ")
    if len(text) > _MOST_CHARACTERS or sum(map(text.count, _MARKS)) > _MOST_MARKS:
        raise InputError.single(
            f"The case is larger than any feeder's (the most is {_MOST_CHARACTERS:,} characters, "
            f"{_MOST_MARKS:,} of them brackets and separators); export the one to be priced."
        )
    text = _COLOUR_CODE.sub("", text)
    case, workspace, prefix = CaseTables(), Workspace(), "mpc."
    for count, (line, statement) in enumerate(_statements(_code_only(text))):
        try:
            if count >= _MOST_STATEMENTS:
                raise NotArithmeticError("the file holds far more statements than a case needs")
            if heading := _HEADING.match(statement):
                if count:
                    break  # a second function: only a call could reach it, and calls are refused
                # Format version 1 returns its tables as separate variables.
                prefix = f"{heading[1]}." if heading[1] else ""
            elif statement in ("return", "end", "endfunction"):
                break
            else:
                _follow(statement, workspace, prefix, case)
        except NotArithmeticError as error:
            shown = " ".join(statement[:200].split())
            raise InputError.single(
                f"Line {line} ({shown[:50]}{'…' if len(shown) > 50 else ''}) cannot be read: "
                f"{error}. Nothing in a case file is executed: correct the line, or load the "
                "case in MATPOWER and write plain tables with savecase."
            ) from None
    found = {name: workspace.variables.get(prefix + name) for name in _TABLES}
    case.tables = {name: table for name, table in found.items() if table is not None}
    return case


def _follow(statement: str, workspace: Workspace, prefix: str, case: CaseTables) -> None:
    def define(names: list[str], values: list[int]) -> None:
        for name, value in zip(names, values, strict=False):
            workspace.variables[name] = np.array([[float(value)]])

    if statement == "define_constants":
        for values, names in _INDEX_FUNCTIONS.values():
            define(names.split(), values)
    elif (call := _INDEX_CALL.fullmatch(statement)) and call[2] in _INDEX_FUNCTIONS:
        define(call[1].replace(",", " ").split(), _INDEX_FUNCTIONS[call[2]][0])
    elif (parts := _ASSIGNMENT.fullmatch(statement)) and parts[2].strip()[:1] in ("", "(", "{"):
        name, subscripts, expression = parts[1], parts[2].strip(), parts[3]
        if name in ("if", "for", "while", "switch", "parfor"):
            raise NotArithmeticError("it is not an assignment")
        if prefix and name.startswith(prefix) and name.removeprefix(prefix) not in _TABLES:
            case.other_fields[name.removeprefix(prefix).partition(".")[0]] = None
        elif (name, expression.strip()) != (prefix[:-1], "struct()"):
            workspace.assign(name + subscripts, expression)
            case.conversions += bool(subscripts)
    else:
        raise NotArithmeticError("it is not an assignment")


def _code_only(text: str) -> str:
    """Without comments or quoted text; a continued line ends in \\r, so lines still count."""
    lines, depth = [], 0
    for line in text.split("\n"):
        depth += line.strip() == "%{"
        lines.append("%" if depth else line)
        depth -= bool(depth) and line.strip() == "%}"
    replacements = {"'": "''", '"': "''", ".": " \r"}
    return _NOT_CODE.sub(lambda found: replacements.get(found[0][0], ""), "\n".join(lines))


def _statements(code: str) -> Iterator[tuple[int, str]]:
    """Each statement with the line that it starts on."""
    depth, start, line = 0, 0, 1
    outside, inside = re.compile(r"[\[\](){};\n]|,[,\s]*"), re.compile(r"[\[\](){}]")
    position, code = 0, code + "\n"
    while mark := (inside if depth else outside).search(code, position):
        position = mark.end()
        if mark[0] in "[({":
            depth += 1
        elif mark[0] in "])}":
            depth = max(depth - 1, 0)
        else:
            if statement := code[start : mark.start()].strip():
                yield line, statement
            line += code.count("\n", start, position) + code.count("\r", start, position)
            start = position
    if depth:
        raise InputError.single(
            f"A bracket in the statement on line {line} is never closed; is the file cut short?"
        )
