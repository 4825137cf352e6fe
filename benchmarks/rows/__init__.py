"""The rows of the benchmark, one module for each kind of job."""

import sage_forests  # noqa: F401  (it loads Sage, which the baselines need)
