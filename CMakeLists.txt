cmake_minimum_required(VERSION 3.18...4.0)
project(quayquake LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)

option(QUAYQUAKE_WERROR "Treat compiler warnings as errors" OFF)
set(QUAYQUAKE_SANITIZE "" CACHE STRING "Sanitisers to build in, as -fsanitize= takes them")
set(QUAYQUAKE_SANITIZE_SIMD baseline CACHE STRING "The instruction set whose kernels are sanitised")

if(NOT CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  message(FATAL_ERROR "quayquake needs GCC or Clang: its kernels use their vector extensions")
endif()

set(PYBIND11_FINDPYTHON ON)
find_package(pybind11 CONFIG REQUIRED)
find_package(Threads REQUIRED)

include_directories(src/cpp)
add_compile_options(-Wall -Wextra -fno-math-errno $<$<BOOL:${QUAYQUAKE_WERROR}>:-Werror>)
if(QUAYQUAKE_SANITIZE)
  # The assertions catch an index that is past a vector's size but within its capacity.
  add_compile_options(-fsanitize=${QUAYQUAKE_SANITIZE} -fno-sanitize-recover=all -O1 -g1
                      -fno-omit-frame-pointer -D_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=${QUAYQUAKE_SANITIZE})
endif()

file(GLOB_RECURSE core_sources CONFIGURE_DEPENDS src/cpp/core/*.cpp)
file(GLOB_RECURSE kernel_sources CONFIGURE_DEPENDS src/cpp/core/*.simd.cpp)
file(GLOB binding_sources CONFIGURE_DEPENDS src/cpp/bindings/*.cpp)
list(FILTER core_sources EXCLUDE REGEX "\\.simd\\.cpp$")

set(instruction_sets baseline)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64|amd64" AND NOT CMAKE_OSX_ARCHITECTURES MATCHES "arm64")
  list(APPEND instruction_sets avx2 avx512)
  add_compile_definitions(QQ_X86)
endif()
set(flags_avx2 -mavx2 -mfma)
set(flags_avx512 ${flags_avx2} -mavx512f -mavx512dq -mavx512vl -mavx512bw)
# Without these, GCC copies structures of AVX2 vectors 16 bytes at a time, which stalls the loads.
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 12)
  list(APPEND flags_avx2 -mmove-max=256 -mstore-max=256)
endif()

# NO_EXTRAS: link-time optimisation could move wide instructions into baseline code.
pybind11_add_module(_core MODULE NO_EXTRAS ${binding_sources} ${core_sources})
target_link_libraries(_core PRIVATE Threads::Threads)

# Each *.simd.cpp is compiled once for each instruction set, into a namespace of that name. The
# narrowest is linked first: of an inline function that several share, the linker keeps the first.
foreach(isa IN LISTS instruction_sets)
  add_library(kernels_${isa} OBJECT ${kernel_sources})
  target_compile_definitions(kernels_${isa} PRIVATE QQ_ISA=${isa})
  target_compile_options(kernels_${isa} PRIVATE ${flags_${isa}} -ffp-contract=fast)
  # The sets share their source, and each takes minutes to compile with sanitisers.
  if(QUAYQUAKE_SANITIZE AND NOT isa MATCHES "^(baseline|${QUAYQUAKE_SANITIZE_SIMD})$")
    target_compile_options(kernels_${isa} PRIVATE -fno-sanitize=all -O0 -g0)
  endif()
  target_link_libraries(_core PRIVATE kernels_${isa})
endforeach()

install(TARGETS _core LIBRARY DESTINATION quayquake)
