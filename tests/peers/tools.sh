# Installs the peers that the checks compare with, unless they are there. Needs editors/testing/tools.sh.

# Sets $spot to a folder with ltlsynt, ltlfsynt, ltlfilt and a Python that can import spot.
need_spot() {
  local folder=$tools/spot-2.16
  if ! command -v micromamba >/dev/null; then
    echo "micromamba is needed to install Spot from conda-forge." >&2
    exit 1
  fi
  once "$folder" micromamba create --yes --quiet --prefix "$folder/env" --channel conda-forge spot=2.16
  spot=$folder/env/bin
}

# Sets $python_tools to a folder with the programs of tests/requirements.txt and their Python.
need_python_tools() {
  local list=$PWD/tests/requirements.txt
  local folder=$tools/python-$(cksum <"$list" | cut -d ' ' -f 1)
  once "$folder" sh -c \
    'python3 -m venv . && bin/pip install --quiet --disable-pip-version-check --requirement "$0"' "$list"
  python_tools=$folder/bin
}
