#include "core/runtime/simd.hpp"
