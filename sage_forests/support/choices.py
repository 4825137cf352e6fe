r"""
Saying which engine runs

Each choice of an engine writes one line to the logger ``sage_forests``, at the level ``DEBUG``.

EXAMPLES::

    sage: import logging, sys
    sage: from sage_forests.support.choices import LOGGER, chose
    sage: LOGGER.addHandler(handler := logging.StreamHandler(sys.stdout)); LOGGER.setLevel('DEBUG')
    sage: chose('determinant', 'FLINT', size=12, flint_seconds=0.000123456r)
    determinant: FLINT (size 12, flint seconds 0.000123)
    sage: LOGGER.removeHandler(handler); LOGGER.setLevel('NOTSET')
"""

import logging

LOGGER = logging.getLogger("sage_forests")


def chose(job: str, engine: str, **sizes: object) -> None:
    """Log the engine of a job, with the sizes and the estimates that decided it, also as attributes."""
    if LOGGER.isEnabledFor(logging.DEBUG):
        texts = {name: f"{n:.3g}" if isinstance(n, float) else n for name, n in sizes.items()}
        shown = ", ".join(f"{name.replace('_', ' ')} {text}" for name, text in texts.items())
        extra = {"job": job, "engine": engine, "sizes": sizes}
        LOGGER.debug("%s: %s (%s)", job, engine, shown, extra=extra)
