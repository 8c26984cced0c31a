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
