# Installs what editors/test and editors/lint need, unless it is there. Debian's packages need root.

tools=${XDG_CACHE_HOME:-$HOME/.cache}/tlsf-editor-tests

# need_debian COMMAND PACKAGE...
need_debian() {
  command -v "$1" >/dev/null && return
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${@:2}" >/dev/null
}

# once FOLDER COMMAND...: fills the folder by running the command in it, unless that has succeeded.
once() {
  [ -e "$1/installed" ] && return
  rm -rf "$1"
  mkdir -p "$1"
  (cd "$1" && "${@:2}")
  touch "$1/installed"
}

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

need_extension_packages() {
  if ! node -e 'process.exit(parseInt(process.versions.node) < 20 ? 1 : 0)' 2>/dev/null; then
    echo "Node.js 20 or later is needed, with npm." >&2
    exit 1
  fi
  local copy=$editors/vscode/node_modules/installed-lock.json
  cmp -s "$editors/vscode/package-lock.json" "$copy" && return
  (cd "$editors/vscode" && npm ci --loglevel=error)
  cp "$editors/vscode/package-lock.json" "$copy"
}

# need_neovim [VERSION]: sets $nvim, by default to 0.11. Debian's is too old.
need_neovim() {
  local version=${1:-0.11.7}
  need_conda "nvim-$version" "nvim=$version"
  nvim=$conda/bin/nvim
}

# Sets the array $emacs to a command that runs Emacs in batch mode, with Debian's packages.
need_emacs() {
  need_debian emacs emacs-nox
  local name
  for name in eglot yasnippet; do
    # A package without a command is never found by `need_debian`.
    dpkg -s "elpa-$name" &>/dev/null || need_debian "elpa-$name" "elpa-$name"
  done
  emacs=(emacs --batch --funcall package-initialize --directory "$editors/emacs")
}

# Likewise for Emacs 30 with its own Eglot, and Debian's YASnippet.
need_new_emacs() {
  need_emacs
  need_conda emacs-30.2 emacs=30.2
  local yasnippet
  yasnippet=$(dirname "$(dpkg --listfiles elpa-yasnippet | grep '/yasnippet\.el$')")
  emacs=("$conda/bin/emacs" --batch --directory "$yasnippet" --directory "$editors/emacs")
}

install_code_server() {
  local vscode=node_modules/code-server/lib/vscode
  local node_prefix
  node_prefix=$(node -p 'path.resolve(process.execPath, "../..")')
  # Its own install script downloads binaries from outside npm, so its steps are done here.
  echo '{}' >package.json &&
    npm install --loglevel=error --ignore-scripts code-server@4.100.3 &&
    (cd $vscode && npm install --loglevel=error --ignore-scripts --omit=dev) &&
    npm_config_nodedir=$node_prefix npm_config_build_from_source=true npm rebuild --loglevel=error argon2 &&
    mkdir -p $vscode/node_modules/@vscode/ripgrep/bin &&
    ln -s "$(command -v rg)" $vscode/node_modules/@vscode/ripgrep/bin/rg
}

# Sets $CODE_SERVER, VS Code for a browser, and $CHROMIUM.
need_vscode() {
  local folder=$tools/code-server-4.100.3
  need_debian chromium chromium fonts-dejavu-core
  need_debian rg ripgrep
  need_debian git git
  need_debian make make
  need_debian g++ g++
  once "$folder" install_code_server
  export CODE_SERVER=$folder/node_modules/code-server/out/node/entry.js
  export CHROMIUM=${CHROMIUM:-$(command -v chromium)}
}
