"""What a reader makes of a file: its result, and the text of its one warning or of its refusal."""

import warnings

from sage_forests import read_complexes, read_graph


def _outcome(read, path, arguments):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        try:
            found = read(path, **arguments)
        except ValueError as error:
            return None, str(error)
    said = [w for w in caught if w.category is UserWarning]
    assert len(said) <= 1 and all(w.filename == __file__ for w in said)
    return found, "".join(str(w.message) for w in said)


def complexes_read(path, **arguments):
    found, said = _outcome(read_complexes, path, arguments)
    return found or {}, said


def graph_read(path, **arguments):
    return _outcome(read_graph, path, arguments)
