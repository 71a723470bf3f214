#include "core/fft/transform.hpp"

namespace qq::QQ_ISA::fft {
namespace {

template <class T, std::size_t R, bool Forward>
[[gnu::noinline]] void butterflies(const Plan<T>& plan, const Pass& pass, Complex<T>* spectrum,
                                   Lookahead& lookahead) {
  const std::complex<T>* twiddles = &plan.pass_twiddles[pass.twiddle];
  const std::size_t stride = pass.stride;
  Complex<T>* x = spectrum + pass.row;
  Lookahead ahead = lookahead;
  auto one = [&](std::size_t step, auto&& twiddle) QQ_LAMBDA {
    if constexpr (Forward) {
      const auto out = twisted_dft<T, R>(
          [&](std::size_t j) QQ_LAMBDA { return in_registers(x[j * step]); }, twiddle);
      unrolled<R>([&](auto j) QQ_LAMBDA { x[j * step] = out[bit_reversed(j, R)]; });
    } else {
      const auto out = twisted_dft_adjoint<T, R>(
          [&](std::size_t j) QQ_LAMBDA { return in_registers(x[bit_reversed(j, R) * step]); },
          twiddle);
      unrolled<R>([&](auto j) QQ_LAMBDA { x[j * step] = out[j]; });
    }
    ahead.advance<R * sizeof(Complex<T>)>();
  };
  auto from_table = [&](std::size_t j) QQ_LAMBDA {
    return Complex<T>{splat(twiddles[j - 1].real()), splat(twiddles[j - 1].imag())};
  };
  if (stride == 1) {
    for (std::size_t n = pass.count; n > 0; --n, x += R, twiddles += R - 1) one(1, from_table);
  } else {
    for (std::size_t n = pass.count; n > 0; --n, x += (R - 1) * stride, twiddles += R - 1) {
      Points<T, R - 1> held;
      unrolled<R - 1>([&](auto j) QQ_LAMBDA { held[j] = from_table(j + 1); });
      for (const Complex<T>* end = x + stride; x < end; ++x) {
        one(stride, [&](std::size_t j) QQ_LAMBDA { return held[j - 1]; });
      }
    }
  }
  lookahead = ahead;
}

template <class T, bool Forward>
void any_radix(const Plan<T>& plan, const Pass& pass, Complex<T>* spectrum, Lookahead& lookahead) {
  if (pass.radix == 8) return butterflies<T, 8, Forward>(plan, pass, spectrum, lookahead);
  if (pass.radix == 4) return butterflies<T, 4, Forward>(plan, pass, spectrum, lookahead);
  butterflies<T, 2, Forward>(plan, pass, spectrum, lookahead);
}

template <class T>
void leaves(const Plan<T>& plan, const Pass& pass, Complex<T>* spectrum, Lookahead& lookahead) {
  constexpr std::size_t W = lanes<T>;
  const Complex<T>* twiddles = &plan.leaf_twiddles[pass.twiddle];
  Complex<T>* x = spectrum + pass.row;
  Lookahead ahead = lookahead;
  for (std::size_t n = pass.count; n > 0; --n, x += W, twiddles += W - 1) {
    Points<T, W> square;
    unrolled<W>([&](auto j) QQ_LAMBDA { square[j] = in_registers(x[j]); });
    transpose<T>(square);
    const auto out =
        twisted_dft<T, W>([&](std::size_t j) QQ_LAMBDA { return square[j]; },
                          [&](std::size_t j) QQ_LAMBDA { return in_registers(twiddles[j - 1]); });
    unrolled<W>([&](auto j) QQ_LAMBDA { x[j] = out[j]; });
    ahead.advance<sizeof square>();
  }
  lookahead = ahead;
}

}  // namespace

template <class T>
void run_pass(const Plan<T>& plan, const Pass& pass, Complex<T>* spectrum, Lookahead& lookahead) {
  if (pass.radix == 0) return leaves(plan, pass, spectrum, lookahead);
  any_radix<T, true>(plan, pass, spectrum, lookahead);
}

template <class T>
void undo_pass(const Plan<T>& plan, const Pass& pass, Complex<T>* spectrum, Lookahead& lookahead) {
  any_radix<T, false>(plan, pass, spectrum, lookahead);
}

template void run_pass(const Plan<double>&, const Pass&, Complex<double>*, Lookahead&);
template void undo_pass(const Plan<double>&, const Pass&, Complex<double>*, Lookahead&);
template void run_pass(const Plan<float>&, const Pass&, Complex<float>*, Lookahead&);
template void undo_pass(const Plan<float>&, const Pass&, Complex<float>*, Lookahead&);

}  // namespace qq::QQ_ISA::fft
