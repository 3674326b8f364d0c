# From the repository's root:
#   conda env create -f envs/environment.yaml
#   conda activate survnet && pip install --no-deps -e .
name: survnet
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11
  - pip
  - pip:
      - -r requirements.txt
