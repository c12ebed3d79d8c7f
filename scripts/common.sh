# shellcheck shell=bash
# Shared by the scripts in this folder: where things are, and how to build them.
set -euo pipefail

repo=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
cache=${XFILTER_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/xfilter}
export CMAKE_BUILD_PARALLEL_LEVEL=${CMAKE_BUILD_PARALLEL_LEVEL:-$(getconf _NPROCESSORS_ONLN)}
# Lets every checkout share ccache's entries.
export CCACHE_NOHASHDIR=1
# Otherwise each miss is preprocessed twice.
export CCACHE_DEPEND=1

die() {
    echo "$(basename "$0"): $*" >&2
    exit 1
}

# Prints the comment at the head of the calling script.
usage() {
    sed -n '2,/^[^#]/s/^# \{0,1\}//p' "$0"
}

# configure SOURCE TREE [CMAKE_OPTION...]
configure() {
    local source=$1 tree=$2 options=()
    shift 2
    if [ ! -f "$tree/CMakeCache.txt" ] && command -v ninja >/dev/null; then options+=(-G Ninja); fi
    if command -v ccache >/dev/null; then
        options+=(-DCMAKE_C_COMPILER_LAUNCHER=ccache -DCMAKE_CXX_COMPILER_LAUNCHER=ccache)
    fi
    mkdir -p "$tree"
    cmake -S "$source" -B "$tree" "${options[@]}" "$@" >"$tree/configure.log" 2>&1 ||
        { cat "$tree/configure.log" >&2; die "CMake could not configure $source"; }
}

# build_standalone TREE TARGET [CMAKE_OPTION...]: builds against the installed OpenCV.
build_standalone() {
    local tree=$1 target=$2
    shift 2
    configure "$repo" "$tree" "$@"
    CCACHE_BASEDIR=$repo cmake --build "$tree" --target "$target"
}

public_functions() {
    sed -nE 's/^CV_EXPORTS_W [A-Za-z]+ ([A-Za-z0-9]+)\(.*/\1/p' "$repo"/include/opencv2/xfilter/*.hpp
}

widest_instruction_set() {
    if grep -qsw avx512bw /proc/cpuinfo; then echo avx512; elif grep -qsw avx2 /proc/cpuinfo; then echo avx2; else echo baseline; fi
}

# build_quick TARGET: builds in build-quick/, for this CPU's widest instruction set alone, and without the command.
build_quick() {
    build_standalone "$repo/build-quick" "$1" "-DXFILTER_ONLY_ISA=$(widest_instruction_set)" -DXFILTER_BUILD_COMMAND=OFF
}

# on_each_instruction_set COMMAND...: runs it once for each instruction set that this CPU has.
on_each_instruction_set() {
    local flags
    flags=$(grep -m1 '^flags' /proc/cpuinfo 2>/dev/null || true)
    if [[ $flags == *avx512bw* ]]; then XFILTER_EXPECT_ISA=AVX512 OPENCV_CPU_DISABLE='' "$@"; fi
    if [[ $flags == *avx2* ]]; then XFILTER_EXPECT_ISA=AVX2 OPENCV_CPU_DISABLE=AVX512-SKX "$@"; fi
    if [[ $flags == *avx2* ]]; then
        XFILTER_EXPECT_ISA=baseline OPENCV_CPU_DISABLE=AVX512-SKX,AVX2 "$@"
    else
        "$@"
    fi
}

# in_shards COMMAND...: runs a GoogleTest program once on each core, and prints the summaries, or all on a failure.
in_shards() {
    local logs shard jobs=() status=0
    logs=$(mktemp -d)
    [ -z "${XFILTER_EXPECT_ISA:-}" ] || echo "Testing on $XFILTER_EXPECT_ISA"
    for ((shard = 0; shard < CMAKE_BUILD_PARALLEL_LEVEL; shard++)); do
        GTEST_TOTAL_SHARDS=$CMAKE_BUILD_PARALLEL_LEVEL GTEST_SHARD_INDEX=$shard "$@" >"$logs/$shard" 2>&1 &
        jobs+=($!)
    done
    for shard in "${!jobs[@]}"; do
        if wait "${jobs[shard]}"; then grep -E '^\[(  PASSED  \]|=+\] .* ran\.)' "$logs/$shard"; else cat "$logs/$shard"; status=1; fi
    done
    rm -rf "$logs"
    return $status
}

# unless_unchanged NAME PATH... -- COMMAND...: runs it, unless it has passed on this machine with the same contents of
# those paths of the checkout and of its own script, and the same installed packages.
unless_unchanged() {
    local name=$1 paths=(scripts/common.sh) stamp word
    shift
    while [ "$1" != -- ]; do paths+=("$1"); shift; done
    shift
    for word in "$@"; do
        if [[ $word == scripts/* ]]; then paths+=("$word"); fi
    done
    stamp=$cache/passed/$(
        cd "$repo"
        {
            echo "$name $* $(widest_instruction_set) $(basename -a "$cache"/opencv-python-*)"
            git ls-files -z --cached --others --exclude-standard -- "${paths[@]}" | sort -zu | xargs -0 sha256sum 2>&1 || true
            dpkg-query -W 2>/dev/null || true
        } | sha256sum | cut -d' ' -f1
    )
    if [ -f "$stamp" ]; then
        echo "== $name: skipped, since its inputs have not changed since it passed"
        return
    fi
    echo "== $name ($((SECONDS / 60)) minutes in)"
    local start=$SECONDS
    "$@"
    mkdir -p "$cache/passed"
    touch "$stamp"
    echo "== $name: passed in $((SECONDS - start)) s"
}

# build_opencv [OPTION...]: scripts/build-opencv, with its progress on standard error and the tree's path as the result.
build_opencv() {
    "$repo/scripts/build-opencv" "$@" | while IFS= read -r line; do
        if [ -d "$line" ]; then echo "$line"; else echo "$line" >&2; fi
    done
}

# python_environment NAME PIP_ARGUMENT...: keeps a virtual environment in the cache, and prints its bin folder.
python_environment() {
    local folder=$cache/python-$1
    shift
    { [ -x "$folder/bin/pip" ] || "${PYTHON:-/usr/bin/python3}" -m venv "$folder"; } &&
        "$folder/bin/pip" install -q "$@" >&2 && echo "$folder/bin"
}

# private_apt FOLDER ARGUMENT...: apt-get with its lists and downloads in that folder, so the machine's stay as they are.
private_apt() {
    mkdir -p "$1/lists/partial" "$1/archives/partial"
    apt-get -qq -o "Dir::State::Lists=$1/lists" -o "Dir::Cache=$1" -o "APT::Sandbox::User=$(id -un)" "${@:2}"
}

# source_package NAME: unpacks the distribution's source package, once, as $cache/NAME-source.
source_package() {
    [ ! -d "$cache/$1-source" ] || return 0
    command -v apt-get >/dev/null || die "no apt here: give OpenCV's sources with --source DIR"
    local apt=$cache/apt-$1 file version
    rm -rf "$apt"
    mkdir -p "$apt/parts" "$apt/download"
    for file in /etc/apt/sources.list /etc/apt/sources.list.d/*.{list,sources}; do
        if grep -qsiE '^[^#]*/(debian|ubuntu)' "$file"; then
            sed -E 's/^deb /deb-src /; s/^Types:.*/Types: deb-src/' "$file" >"$apt/parts/${file##*/}"
        fi
    done
    local sources=("$apt" -o Dir::Etc::SourceList=/dev/null -o "Dir::Etc::SourceParts=$apt/parts")
    private_apt "${sources[@]}" update || true # a third party's list may have no sources
    # A mirror may list a security update whose sources it lacks.
    for version in $(apt-cache -o "Dir::State::Lists=$apt/lists" -o "Dir::Cache=$apt" "${sources[@]:1}" showsrc "$1" |
        sed -n 's/^Version: //p' | sort -rV); do
        (cd "$apt/download" && private_apt "${sources[@]}" source "$1=$version" >/dev/null) && break
    done
    mv "$apt"/download/"$1"-*/ "$cache/$1-source"
    rm -rf "$apt"
}

# opencv_release [VERSION]: unpacks opencv-python-headless's source distribution, once, and prints its folder. OpenCV's
# own tree is opencv/ in there. VERSION is a release on PyPI or the start of one; by default the newest.
opencv_release() {
    local tools version folder download
    tools=$(python_environment download pip) || return
    version=$("$tools/pip" index versions opencv-python-headless 2>/dev/null | sed -n 's/^Available versions: //p' |
        tr -s ', ' '\n' | grep -m1 -E "^${1:-[0-9]+}(\.|$)" || true)
    [ -n "$version" ] || die "pip finds no release ${1:-} of opencv-python-headless"
    folder=$cache/opencv-python-$version
    if [ ! -d "$folder" ]; then
        echo "Downloading the sources of OpenCV $version" >&2
        download=$(mktemp -d "$cache/download.XXXXXX")
        opencv_pip "$tools/pip" download -q --no-deps --no-binary opencv-python-headless -d "$download" \
            "opencv-python-headless==$version" >&2 && tar -xf "$download"/*.tar.gz -C "$download" && mv "$download"/*/ "$folder"
        rm -rf "$download"
    fi
    [ -d "$folder" ] && echo "$folder"
}

# opencv_pip PIP ARGUMENT...: opencv-python's setup.py uses parts of scikit-build that 1.0 dropped.
opencv_pip() {
    echo 'scikit-build<0.19' >"$cache/opencv-constraints.txt"
    PIP_CONSTRAINT=$cache/opencv-constraints.txt PIP_BUILD_CONSTRAINT=$cache/opencv-constraints.txt "$@"
}

# test_command PROGRAM [FILE...]: runs the command's tests, or those files of them.
test_command() {
    local program=$1
    shift
    "$repo/scripts/install-deps" python-tools
    (cd "$repo/apps/test" && XFILTER=$program /usr/bin/python3 -m pytest -q -p no:cacheprovider -n "$CMAKE_BUILD_PARALLEL_LEVEL" "$@")
}

# install_python_package BIN: installs the Python package into that environment. It links the library of build/, so
# that the engines are not compiled again.
install_python_package() {
    build_standalone "$repo/build" all
    cmake --install "$repo/build" --prefix "$repo/build/installed" >/dev/null
    CMAKE_ARGS="-DXFILTER_USE_INSTALLED=ON -DOpenCVXFilter_ROOT=$repo/build/installed" \
        "$1/pip" install -q --no-build-isolation --no-deps --force-reinstall "$repo" \
        "--config-settings=build-dir=$repo/build/$(basename "$(dirname "$1")")"
}
