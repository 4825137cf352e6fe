# Upstream Sage, and what the tests need. `make test-conda` creates this environment and runs them in it.
name: sage-forests
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.13
  - sage=10.9
  - pip
  - beautifulsoup4>=4.11
  - threadpoolctl>=3.5
  - tqdm
  - xopen>=1.7
  - pytest
  - pytest-xdist
