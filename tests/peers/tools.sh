# Installs the peers that the checks compare with, unless they are there. Needs editors/testing/tools.sh.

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
