# Sourced by the scripts that set a machine up. Each `need_` function installs what is missing,
# and touches nothing when all is there. Sourcing this file moves to the top of the checkout.
#
# IFCSIFT_VENV    a Python environment to use in place of build/venv
# IFCSIFT_SHARED  the folder of real models and standards; ../shared, where that exists

if [[ -n ${IFCSIFT_SHARED:-} ]]; then
    IFCSIFT_SHARED=$(realpath -m "$IFCSIFT_SHARED")
fi
VENV=$(realpath -m "${IFCSIFT_VENV:-$(dirname "${BASH_SOURCE[0]}")/../../build/venv}")
cd "$(dirname "${BASH_SOURCE[0]}")/../.." || exit
if [[ -z ${IFCSIFT_SHARED+set} && -d ../shared ]]; then
    IFCSIFT_SHARED=$(realpath ../shared)
    export IFCSIFT_SHARED
fi

# Rows of "package: a command that succeeds once it is there".
BUILD_TOOLS=(
    "make: make --version"
    "gcc: ${CC:-cc} --version"
    "libc6-dev: ${CC:-cc} -E -include stdio.h -xc /dev/null"
    "pkg-config: pkg-config --version"
    "zlib1g-dev: pkg-config --exists zlib"
    "libxxhash-dev: pkg-config --exists libxxhash"
    "libpcre2-dev: pkg-config --exists libpcre2-8"
    "libexpat1-dev: pkg-config --exists expat"
)
OPTIONAL_TOOLS=(
    "libisal-dev: pkg-config --exists libisal"
)
TEST_TOOLS=(
    "libcmocka-dev: pkg-config --exists cmocka"
    "bats: bats --version"
    "git: git --version"
    "jq: jq --version"
    "zip: zip -v"
    "unzip: unzip -v"
    "p7zip-full: 7z"
    "graphviz: dot -V"
    "bsdutils: script --version"
    "g++: ${CXX:-c++} --version"
    "lowdown: lowdown /dev/null"
    "groff-base: groff --version"
    "dpkg-dev: dpkg-shlibdeps --version"
    "zsh: zsh --version"
    "fish: fish --version"
    "parallel: parallel --version"
    "python3-venv: python3 -m ensurepip --version"
)
LINT_TOOLS=(
    "clang: clang --version"
    "libclang-rt-dev: has_clang_runtime"
    "clang-format: clang-format --version"
    "clang-tidy: clang-tidy --version"
    "shellcheck: shellcheck --version"
)

has_clang_runtime() {
    echo 'int main(void) { return 0; }' | clang -fsanitize=thread -xc - -o /dev/null
}

as_root() {
    if ((EUID == 0)); then
        "$@"
    else
        sudo "$@"
    fi
}

# install_missing ROW...
install_missing() {
    local row probe missing=()
    for row; do
        read -ra probe <<<"${row#*: }"
        "${probe[@]}" &>/dev/null </dev/null || missing+=("${row%%: *}")
    done
    ((${#missing[@]})) || return 0
    if ! command -v apt-get >/dev/null; then
        echo "Install your system's equivalents of these Debian packages: ${missing[*]}" >&2
        return 1
    fi
    echo "Installing ${missing[*]}" >&2
    if [[ -z ${LISTS_ARE_FRESH:-} ]]; then
        # One unreachable source fails the update, though the others may have all that is needed.
        as_root apt-get update -qq || true
        LISTS_ARE_FRESH=1
    fi
    as_root env DEBIAN_FRONTEND=noninteractive DEBCONF_NOWARNINGS=yes \
        apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

need_build_tools() {
    install_missing "${BUILD_TOOLS[@]}"
    install_missing "${OPTIONAL_TOOLS[@]}" || echo "Going on without ISA-L: gzip will be slower" >&2
}

# Puts the environment first on PATH. One that the user names is theirs, and is left as it is.
need_python() {
    local installed=$VENV/requirements.txt
    if [[ -z ${IFCSIFT_VENV:-} ]] && ! cmp -s scripts/requirements.txt "$installed"; then
        echo "Installing IfcOpenShell and the Python tools in $VENV" >&2
        python3 -m venv "$VENV"
        "$VENV/bin/pip" install -q --disable-pip-version-check --no-compile -r scripts/requirements.txt
        cp scripts/requirements.txt "$installed"
    fi
    PATH=$VENV/bin:$PATH
}

# Ubuntu 22.04 has bats 1.2.
need_recent_bats() {
    printf '%s\n' "Bats 1.7.0" "$(bats --version)" | sort --check=quiet --version-sort && return
    if [[ -n ${IFCSIFT_VENV:-} ]]; then
        echo "The tests need bats 1.7 or later: $VENV/bin/pip install bats-core" >&2
        return 1
    fi
    "$VENV/bin/pip" install -q --disable-pip-version-check bats-core
    hash -r
}

need_test_tools() {
    need_build_tools
    install_missing "${TEST_TOOLS[@]}"
    need_python
    need_recent_bats
}

need_lint_tools() {
    need_test_tools
    install_missing "${LINT_TOOLS[@]}"
}
