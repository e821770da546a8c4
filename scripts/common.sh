# shellcheck shell=bash
# Shared by the scripts in this folder. All chatter goes to standard error, so that
# `scripts/run plan ... --json` prints nothing but JSON.

root="$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)"
build="$root/build"
conda_env="${SUNWARD_CONDA_PREFIX:-$root/build/conda-env}"
toolchain_arguments=()

fail() { echo "$*" >&2 && exit 2; }

# missing_packages PURPOSE...: prints what is not installed of those rows of packages.txt.
missing_packages() {
  local purpose package
  for purpose in "$@"; do
    while read -r package; do
      [[ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null)" == installed ]] ||
        echo "$package"
    done < <(sed -n "s/^$purpose //p" "$root/scripts/packages.txt" | tr ' ' '\n')
  done
}

# may_use_apt PACKAGE...: whether this is Debian and root is to be had, with consent on a terminal.
may_use_apt() {
  local reply
  grep -qsx ID=debian /etc/os-release || return 1
  ((EUID != 0)) || return 0
  command -v sudo >/dev/null || return 1
  [[ -t 0 && -t 2 ]] || { sudo -n true 2>/dev/null; return; }
  read -r -p "Sunward needs these Debian packages: $*"$'\n'"Install them with sudo? [y/N] " reply
  [[ "$reply" == [yY]* ]] && sudo true
}

# try_packages PURPOSE...: installs what is missing, or else returns 1.
try_packages() {
  local missing as_root=()
  mapfile -t missing < <(missing_packages "$@")
  ((${#missing[@]})) || return 0
  may_use_apt "${missing[@]}" || return 1
  echo "Installing ${missing[*]}" >&2
  ((EUID == 0)) || as_root=(sudo)
  "${as_root[@]}" apt-get update -qq >&2 || exit
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2 || exit
}

# install_packages PURPOSE...: for the scripts that work on Debian alone.
install_packages() {
  try_packages "$@" ||
    fail "This script needs these Debian packages: $(missing_packages "$@" | xargs)"
}

# conda_program REASON: prints the program that makes environments, or fails with why one is needed.
conda_program() {
  local program
  for program in "${MAMBA_EXE:-micromamba}" mamba "${CONDA_EXE:-conda}"; do
    command -v "$program" && return
  done
  fail "$1 Install micromamba, which needs no root (https://mamba.readthedocs.io), or mamba or" \
    "conda, and run this again."
}

# activate PREFIX: as `conda activate`, whichever program made the environment.
activate() {
  local script
  export CONDA_PREFIX="$1" PATH="$1/bin:$PATH"
  set +u
  for script in "$1"/etc/conda/activate.d/*.sh; do
    # shellcheck disable=SC1090
    [[ ! -f "$script" ]] || source "$script" >&2
  done
  set -u
}

use_conda() {
  local program file="$root/environment.yml" verb=create
  if ! cmp -s "$file" "$conda_env/environment.yml"; then
    program="$(conda_program "Without Debian's packages, Sunward's libraries come from conda-forge.")"
    echo "Installing from conda-forge into $conda_env, about 3 GB:" \
      "$(sed -n '/^dependencies/,$s/^  - \([^ ]*\).*/\1/p' "$file" | xargs)" >&2
    [[ ! -d "$conda_env/conda-meta" ]] || verb=update
    CONDA_ALWAYS_YES=true MAMBA_ALWAYS_YES=true \
      "$program" env "$verb" --prefix "$conda_env" --file "$file" >&2
    cp "$file" "$conda_env/environment.yml"
  fi
  activate "$conda_env"
  build="$root/build/conda"
  # A library of the system's would bring the system's Qt or C library with it.
  toolchain_arguments=("-DCMAKE_PREFIX_PATH=$conda_env" "-DCMAKE_IGNORE_PREFIX_PATH=/;/usr;/usr/local"
    "-DPython_EXECUTABLE=$conda_env/bin/python" -DCMAKE_INSTALL_RPATH_USE_LINK_PATH=ON)
}

# provide_libraries PURPOSE...: Debian's packages if they can be had, or else environment.yml.
# Once made, that environment stays in use. SUNWARD_LIBRARIES=conda or debian chooses.
provide_libraries() {
  case "${SUNWARD_LIBRARIES:-}" in
    conda) use_conda ;;
    debian) install_packages "$@" ;;
    "") if [[ -f "$conda_env/environment.yml" ]] || ! try_packages "$@"; then use_conda; fi ;;
    *) fail "SUNWARD_LIBRARIES is $SUNWARD_LIBRARIES, but must be conda or debian." ;;
  esac
}

# configure [CMAKE_ARGUMENT...]
configure() {
  local werror=OFF
  [[ "${CI:-}" != true ]] || werror=ON
  cmake -S "$root" -B "$build" -G Ninja --log-level=NOTICE -DSUNWARD_WERROR=$werror \
    "${toolchain_arguments[@]}" "$@" >&2
}

# build_targets TARGET...
build_targets() {
  cmake --build "$build" --parallel "$(nproc)" --target "$@" >&2
}
