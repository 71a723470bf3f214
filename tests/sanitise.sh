#!/usr/bin/env bash
# Builds the core with GCC's sanitisers in build/KIND, and tests it. Any finding fails the run.
#
#   tests/sanitise.sh address|thread [ARGUMENTS FOR PYTEST, in place of the core's tests]
#
# QUAYQUAKE_SIMD chooses the kernels that are sanitised and run; by default the baseline's.
set -euo pipefail
cd "$(dirname "$0")/.."
kind=$1 && shift
folder=$PWD/build/$kind
case $kind in
  address) sanitisers=address,undefined,float-cast-overflow library=libasan.so ;;
  thread) sanitisers=thread library=libtsan.so ;;
  *) echo "the kind is $kind; expected address or thread" >&2 && exit 2 ;;
esac
python=$(command -v python)
export QUAYQUAKE_SIMD=${QUAYQUAKE_SIMD:-baseline}

cmake -S . -B "$folder" -G Ninja -DCMAKE_BUILD_TYPE=None -DQUAYQUAKE_SANITIZE=$sanitisers \
  -DQUAYQUAKE_SANITIZE_SIMD="$QUAYQUAKE_SIMD" \
  -DCMAKE_CXX_COMPILER_LAUNCHER="$(command -v ccache || true)" -DPython_EXECUTABLE="$python" \
  -Dpybind11_DIR="$(python -m pybind11 --cmakedir)" >/dev/null
cmake --build "$folder" --parallel "$(nproc)"

# An editable install would answer any import first, so the interpreter is told of this core as it
# starts. That also reaches the processes that tests start.
mkdir -p "$folder/site"
cat > "$folder/site/sitecustomize.py" <<END
import importlib.util, sys

class Finder:
    def find_spec(name, path=None, target=None):
        if name == "quayquake._core":
            return importlib.util.spec_from_file_location(name, "$(echo "$folder"/_core*.so)")

sys.meta_path.insert(0, Finder)
END
export PYTHONPATH=$folder/site:$PWD/src/python:$PWD/tests

# Python itself is not sanitised, and frees little as it ends. Its exceptions need libstdc++ first.
preload="$("${CXX:-g++}" -print-file-name=$library) $("${CXX:-g++}" -print-file-name=libstdc++.so)"
export ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1 UBSAN_OPTIONS=print_stacktrace=1
export TSAN_OPTIONS=halt_on_error=1:die_after_fork=0:ignore_noninstrumented_modules=1
export QUAYQUAKE_THREADS=3 OPENBLAS_NUM_THREADS=1
# The thread sanitiser cannot place its memory under the wider address randomisation of new kernels.
fixed=$(setarch -R true 2>/dev/null && echo "setarch -R" || true)
run() { $fixed env LD_PRELOAD="$preload" "$python" "$@"; }

run -c "import quayquake._core as core; assert core.__file__.startswith('$folder'), core.__file__"
core=(
  tests/acting tests/wall tests/motion/test_{measures,sliding,spectrum}.py
  tests/site/test_{response,liquefaction}.py tests/damage/test_{pairs,bedrock,liquefied_pairs}.py
)
# Output is captured in Python alone, or a report would be lost with the process that it ends.
if [ $# -gt 0 ]; then
  run -m pytest -q --capture=sys "$@"
elif [ "$kind" = address ]; then
  run -m pytest -q --capture=sys "${core[@]}"
  run -m fuzzing numbers --cases 1000
else
  run -m pytest -q --capture=sys "${core[@]}" tests/test_runtime.py -k "thread or progress"
fi
