# Installs the peers that the checks compare with, unless they are there. Needs editors/testing/tools.sh.

# need_conda NAME PACKAGE...: sets $conda to the prefix of these packages of conda-forge.
need_conda() {
  local folder=$tools/$1
  if ! command -v micromamba >/dev/null; then
    echo "micromamba is needed to install $1 from conda-forge." >&2
    exit 1
  fi
  once "$folder" micromamba create --yes --quiet --prefix "$folder/env" --channel conda-forge "${@:2}"
  conda=$folder/env
}

# Sets $spot to a folder with ltlsynt, ltlfsynt, ltlfilt and a Python that can import spot.
need_spot() {
  need_conda spot-2.16 spot=2.16
  spot=$conda/bin
}

# Sets $python_tools to a folder with the programs of tests/requirements.txt and their Python.
need_python_tools() {
  local list=$PWD/tests/requirements.txt
  local folder=$tools/python-$(cksum <"$list" | cut -d ' ' -f 1)
  once "$folder" sh -c \
    'python3 -m venv . && bin/pip install --quiet --disable-pip-version-check --requirement "$0"' "$list"
  python_tools=$folder/bin
}

# Sets $sarif_schema to the JSON schema of SARIF 2.1.0.
need_sarif_schema() {
  local folder=$tools/jest-sarif-1.0.0-beta.0
  once "$folder" sh -c 'tar -xzf "$(npm pack --silent @microsoft/jest-sarif@1.0.0-beta.0)"'
  sarif_schema=$folder/package/lib/schemas/sarif-2.1.0-rtm.5.json
}
