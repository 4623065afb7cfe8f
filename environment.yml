# conda env create && conda activate formaldemog
# The packages of pyproject.toml; tests/test_environment.py keeps the two in step.
name: formaldemog
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - h5py>=3.11
  - hypothesis>=6.100
  - ipykernel>=6.29
  - ipython>=8.20
  - ipywidgets>=8.1
  - jinja2>=3.1
  - jupyter_client>=8.6
  - jsonschema>=4.18,<4.25
  - jupyter>=1.1
  - jupytext>=1.17
  - markdown-it-py>=3.0
  - matplotlib>=3.9
  - mdit-py-plugins>=0.4
  - mpmath>=1.3
  - mypy>=1.13
  - myst-nb>=1.3
  - nbclient>=0.10
  - nbformat>=5.10
  - nbval>=0.11
  - numpy>=2.0
  - odfpy>=1.4
  - openpyxl>=3.1
  - pandas-stubs>=2.2
  - pandas>=2.2
  - pillow>=10.0
  - plotly>=6.0
  - psutil>=5.9
  - pytest-xdist>=3.8
  - pytest>=8.3
  - pyyaml>=6.0
  - ruff>=0.8
  - scipy>=1.15
  - sphinx-book-theme>=1.1
  - sphinx>=8.1
  - sympy>=1.14
  - xlrd>=2.0
  - pip
  - pip:
      - playwright>=1.48
      - sphinx-mathjax-offline>=0.0.2
      - --editable .
