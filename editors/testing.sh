# shellcheck shell=bash
# The editors' test scripts share this file.

CFG_LSP=$(realpath -e "${CFG_LSP:?must name the cfg-lsp binary}")
export CFG_LSP

cache=${XDG_CACHE_HOME:-$HOME/.cache}/cfg-lsp
mkdir -p "$cache"

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# Installs the Debian packages whose programs are missing. Each argument is PROGRAM:PACKAGE.
need_programs() {
  local pair missing=() apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300)
  for pair in "$@"; do
    command -v "${pair%%:*}" >/dev/null || missing+=("${pair#*:}")
  done
  ((${#missing[@]})) || return 0
  if ! command -v apt-get >/dev/null; then
    echo "These tests need: ${missing[*]}" >&2
    return 1
  fi
  ((EUID == 0)) || apt=(sudo "${apt[@]}")
  "${apt[@]}" update
  "${apt[@]}" install -y --no-install-recommends "${missing[@]}"
}
