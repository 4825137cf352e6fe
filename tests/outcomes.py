"""What a reader makes of a file: its result or the text of its refusal, and never a warning."""

import ast
import re
import warnings

from sage_forests import read_complexes, read_graph


def _outcome(read, path, arguments):
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        try:
            return read(path, **arguments), ""
        except ValueError as error:
            return None, str(error)


def complexes_read(path, **arguments):
    found, said = _outcome(read_complexes, path, arguments)
    return found or {}, said


def graph_read(path, **arguments):
    return _outcome(read_graph, path, arguments)


def arguments_in(text):
    """The keyword arguments that a text spells."""
    call = ast.parse(f"call({text})", mode="eval").body
    return {
        k.arg: eval(ast.unparse(k.value), {"__builtins__": {"slice": slice}}) for k in call.keywords
    }


def advice_in(refusal):
    """The arguments for each reading that a refusal names."""
    return list(map(arguments_in, re.findall(r"\(pass (.*?)\)(?= or |$)", refusal)))
