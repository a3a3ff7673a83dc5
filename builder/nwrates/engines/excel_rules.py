"""Rewrites a user's formula so that formualizer calculates it by Excel's rules.

Excel compares numbers, and writes them as text, to 15 significant digits. It gives 0 if a formula's
last step cancels to within those digits. Its SUMIF gives any error that it matches, and its
LOOKUP searches along the longer side of a block. formualizer does none of this. The models' own
formulas allow for that, and are not rewritten.

The criteria of SUMIF and related functions are still compared with every digit. The rules are
tested against LibreOffice and IronCalc, not against Excel.
"""

import re
from collections.abc import Callable, Collection, Sequence
from functools import lru_cache, partial
from typing import TYPE_CHECKING, Any

from nwrates.xlsx.addresses import CellRange
from nwrates.xlsx.references import Reference, parse_reference, split_references
from nwrates.xlsx.tokens import Group, Kind, Operator, Part, parse_parts, text_of, tokenize

if TYPE_CHECKING:
    import formualizer

_DIGITS, _CANCEL, _WITHOUT_NOISE = "NWRATES.DIGITS", "NWRATES.CANCEL", "NWRATES.DENOISE"
_COMPARISONS = frozenset({"=", "<>", "<", "<=", ">", ">="})
_SIGNS = frozenset({"+", "-"})
_CONDITIONAL_SUMS = frozenset({"SUMIF", "SUMIFS", "AVERAGEIF", "AVERAGEIFS"})
_MAY_NEED_RULES = re.compile(r"[-+<>=&]|SUM|AVERAGEIF|LOOKUP", re.IGNORECASE)
_RESIZES = re.compile(r"(SUMIF|AVERAGEIF|\bLOOKUP)\(", re.IGNORECASE)
_PLACEHOLDER = "_nwrates."  # followed by a number, it stands for one of a formula's references
_SHORT_NUMBER = re.compile(r"-?[\d.]{1,15}")
_LAST_DIGIT = 1e-15
_NOISE = 1e-6  # more than is left where sums of billions cancel


def with_excel_rules(formula: str, *, ignore_noise: bool = False) -> str:
    """Return the formula as formualizer should get it. No other engine can calculate it.

    With `ignore_noise`, comparisons overlook more than Excel's do. That shows whether a result
    depends on rounding noise, which spreadsheet programs treat differently.
    """
    if not _MAY_NEED_RULES.search(formula, 1):
        return formula
    if _RESIZES.search(formula):  # the rewriting depends on its addresses
        return _rewritten(formula, ignore_noise)
    # Copies of a filled formula differ only in their addresses, and are rewritten once.
    pieces = split_references(formula)
    pattern = "".join(
        f"{_PLACEHOLDER}{position}" if position % 2 and piece[-1] not in "\"']" else piece
        for position, piece in enumerate(pieces)
    )
    return _template(pattern, ignore_noise).format(*pieces)


@lru_cache(maxsize=5000)
def _template(pattern: str, ignore_noise: bool) -> str:
    """Return the rewritten pattern, with a format field such as {3} for each placeholder."""
    return "=" + "".join(
        "{" + text.removeprefix(_PLACEHOLDER) + "}"
        if kind is Kind.NAME and text.startswith(_PLACEHOLDER)
        else text.replace("{", "{{").replace("}", "}}")
        for kind, text in tokenize(_rewritten(pattern, ignore_noise))
    )


def _rewritten(formula: str, ignore_noise: bool) -> str:
    parts = parse_parts(formula)
    text = _Rewriter(ignore_noise).expression(parts)
    if scale := _last_term(parts):
        text = f"{_CANCEL}({text},{scale})"
    return f"={text}"


def register_functions(workbook: "formualizer.Workbook") -> None:
    """Give a workbook the functions that the rewritten formulas call."""
    register = partial(workbook.register_function, thread_safe=True)
    register(_DIGITS, partial(_for_each_number, _to_15_digits), min_args=1, max_args=1)
    register(_WITHOUT_NOISE, partial(_for_each_number, _without_noise), min_args=1, max_args=1)
    register(_CANCEL, _zero_if_canceled, min_args=2, max_args=2)


class _Rewriter:
    """Rounds the operands, so that the engine still compares text, blanks and errors itself."""

    def __init__(self, ignore_noise: bool) -> None:
        self._rounding = _WITHOUT_NOISE if ignore_noise else _DIGITS
        self._ignore_noise = ignore_noise

    def expression(self, parts: Sequence[Part]) -> str:
        operands, operators = _split(parts, _COMPARISONS)
        texts = [self._joined(operand) for operand in operands]
        if operators and not any(map(self._needs_no_rounding, operands)):
            texts = [_rounded(text, self._rounding) for text in texts]
        return "".join(text + after for text, after in zip(texts, [*operators, ""], strict=True))

    def _needs_no_rounding(self, operand: Sequence[Part]) -> bool:
        """Return whether a comparison with this operand is the same at any number of digits."""
        if len(operand) == 1 and isinstance(operand[0], str):
            return operand[0].startswith('"') or (operand[0] == "0" and not self._ignore_noise)
        return _has_operator(operand, {"&"})

    def _joined(self, parts: Sequence[Part]) -> str:
        operands, operators = _split(parts, {"&"})
        texts = ["".join(map(self._part, operand)) for operand in operands]
        return "&".join(_rounded(text, _DIGITS) for text in texts) if operators else texts[0]

    def _part(self, part: Part) -> str:
        if isinstance(part, str) or part.opening == "{":
            return str(part)
        arguments = [self.expression(argument) for argument in part.arguments]
        if part.name in _CONDITIONAL_SUMS and len(arguments) > 1:
            return _with_matched_errors(part.name, arguments)
        if part.name == "LOOKUP" and len(arguments) > 1:
            arguments = _with_vectors(*arguments)
        return part.opening + ",".join(arguments) + part.closing


def _split(parts: Sequence[Part], at: Collection[str]) -> tuple[list[list[Part]], list[str]]:
    """Return the operands between these operators, and the operators."""
    operands: list[list[Part]] = [[]]
    operators: list[str] = []
    for part in parts:
        if isinstance(part, Operator) and part in at:
            operators.append(part)
            operands.append([])
        else:
            operands[-1].append(part)
    return operands, operators


def _has_operator(parts: Sequence[Part], among: Collection[str]) -> bool:
    return any(isinstance(part, Operator) and part in among for part in parts)


def _rounded(text: str, function: str) -> str:
    is_text = text.startswith('"') and text.count('"') == 2 and text.endswith('"')
    return text if is_text or _SHORT_NUMBER.fullmatch(text) else f"{function}({text})"


def _last_term(parts: Sequence[Part]) -> str:
    """Return a term as large as those that the formula's last step adds, or "" if it adds none.

    As in Excel, a sum that stands in parentheses or inside another function is not a last step.
    """
    if _has_operator(parts, _COMPARISONS | {"&"}):
        return ""
    terms, signs = _split(parts, _SIGNS)
    if signs:
        return _Rewriter(ignore_noise=False).expression(terms[-1])
    if len(parts) == 1 and isinstance(only := parts[0], Group) and only.name == "SUM":
        return f"MAX({','.join(map(text_of, only.arguments))})"
    return ""


def _with_matched_errors(name: str, arguments: Sequence[str]) -> str:
    """Add 0 times MAXIFS over the same cells, because MAXIFS does give a matched error."""
    if name.endswith("IFS"):
        same_cells = arguments
    else:
        tested, criterion, *others = arguments
        amounts = _resized(others[0], like=tested) if any(others) else tested
        arguments, same_cells = [tested, criterion, amounts], [amounts, tested, criterion]
    return f"(0*_xlfn.MAXIFS({','.join(same_cells)})+{name}({','.join(arguments)}))"


def _with_vectors(wanted: str, searched: str, *results: str) -> list[str]:
    """Return LOOKUP's arguments with a block replaced by its first and last column, or row."""
    block = parse_reference(searched)
    if not block or min(len(block.cells.rows), len(block.cells.columns)) == 1:
        return [wanted, searched, *results]
    cells = block.cells
    if len(cells.columns) > len(cells.rows):
        ends = cells._replace(bottom=cells.top), cells._replace(top=cells.bottom)
    else:
        ends = cells._replace(right=cells.left), cells._replace(left=cells.right)
    first, last = (block.prefix + end.address for end in ends)
    return [wanted, first, *(results or [last])]


def _resized(amounts: str, like: str) -> str:
    """Return the cells that SUMIF adds: from the first of `amounts`, in the shape of `like`."""
    own, tested = parse_reference(amounts), parse_reference(like)
    if not (own and tested and _is_rectangle(own) and _is_rectangle(tested)):
        return amounts
    top, left = own.cells.top, own.cells.left
    bottom, right = top + len(tested.cells.rows) - 1, left + len(tested.cells.columns) - 1
    return own.prefix + CellRange("", top, left, bottom, right).address


def _is_rectangle(reference: Reference) -> bool:
    """Return False for whole rows or columns, and for deleted cells."""
    return not reference.is_deleted and all(end.row and end.column for end in reference.corners)


def _for_each_number(function: Callable[[float], float], value: Any) -> Any:
    if type(value) is list:  # rows of cells
        return [[function(cell) if type(cell) is float else cell for cell in row] for row in value]
    return function(value) if type(value) is float else value


def _to_15_digits(number: float) -> float:
    return number if number.is_integer() and abs(number) < 1e15 else float(f"{number:.15g}")


def _without_noise(number: float) -> float:
    return 0.0 if abs(number) < _NOISE else float(f"{number:.12g}")


def _zero_if_canceled(result: Any, term: Any) -> Any:
    if type(result) is float and type(term) is float and abs(result) < _LAST_DIGIT * abs(term):
        return 0.0
    return result
