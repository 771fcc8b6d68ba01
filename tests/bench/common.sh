# Sourced by the scripts beside it, once they have set `root`.

# Debian's Python packages belong to Debian's interpreter, which need not be the first on the PATH.
run_python() {
  local python=${PYTHON:-/usr/bin/python3}
  command -v "$python" >/dev/null || python=python3
  "$python" -B "$root/tests/bench/$1" "${@:2}"
}

build_folder() { echo "$root/build/bench/$1"; }

# Usage: build PRESET TARGET [CMAKE OPTION...]
build() {
  "$root/toolchains/install-packages" $("$root/toolchains/packages-for" "$1")
  source "$root/toolchains/use-ccache"
  cmake -S "$root" --preset "$1" -B "$(build_folder "$1")" --log-level=WARNING \
    --no-warn-unused-cli -DSUREBAND_BENCH=ON -DSUREBAND_{TESTS,EXAMPLES,COMMAND,GSTREAMER}=OFF \
    "${@:3}" >/dev/null
  cmake --build "$(build_folder "$1")" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}" \
    --target "$2" >&2
}
