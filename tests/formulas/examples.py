"""The example in a formula's help, as the values that a spreadsheet would pass."""

import re

from cablerel.formulas.catalogue import FORMULAS

_TOKEN = re.compile(r'"(?:[^"]|"")*"|CR_\w+\(|[-+]?[\d.]+(?:[eE][-+]?\d+)?%?|TRUE|FALSE|\S')


def example_call(formula):
    """The arguments of the example: floats, text, booleans, rows, and None where one is left out.

    Nested calls are evaluated.
    """
    tokens = _TOKEN.findall(formula.example)[::-1]
    if [tokens.pop(), tokens.pop()] != ["=", f"{formula.name}("]:
        raise ValueError(f"The example of {formula.name} must start with ={formula.name}(")
    arguments = _arguments(tokens)
    if tokens:
        raise ValueError(f"The example of {formula.name} goes on after its last bracket")
    return arguments


def _arguments(tokens):
    values = []
    while True:
        values.append(None if tokens[-1] in (",", ")") else _value(tokens))
        separator = tokens.pop()
        if separator == ")":
            return values
        if separator != ",":
            raise ValueError(f"An example holds literals and CR_ calls only, not {separator}")


def _value(tokens):
    token = tokens.pop()
    if token.startswith("CR_"):
        return FORMULAS[token[:-1]].function(*_arguments(tokens))
    if token == "{":
        return _array(tokens)
    if token.startswith('"'):
        return token[1:-1].replace('""', '"')
    if token in ("TRUE", "FALSE"):
        return token == "TRUE"
    return float(token[:-1]) / 100 if token.endswith("%") else float(token)


def _array(tokens):
    rows = [[]]
    while True:
        rows[-1].append(_value(tokens))
        separator = tokens.pop()
        if separator == "}":
            return rows
        if separator == ";":
            rows.append([])
