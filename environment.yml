# For conda and Binder. A test keeps this in step with pyproject.toml; conda itself is not exercised.
name: reliability-workbook
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - charset-normalizer>=3.3
  - ipywidgets>=8.1
  - jupyterlab>=4.2
  - matplotlib>=3.9
  - nbval>=0.11
  - numba>=0.61
  - numpy>=2.0
  - openpyxl>=3.1
  - pandas>=2.2
  - papermill>=2.6
  - scipy>=1.15
  - sympy>=1.13
  - tqdm>=4.66
  - typer>=0.15
  - pip
  - pip:
      - -e .
