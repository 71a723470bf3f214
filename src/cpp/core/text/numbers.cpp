#include "core/text/numbers.hpp"

#include <cstdint>
#include <cstdlib>

namespace qq {
namespace {

// Up to 15 digits and these powers are exact doubles, so one product or quotient of them is
// correctly rounded (Clinger 1990).
constexpr int kMostDigits = 15, kMostPower = 22;
constexpr double kPowers[kMostPower + 1] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                            1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                            1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

// The text ends in a line end, which stops each of these before it can run past.
bool is_blank(char c) { return c == ' ' || c == '\t' || c == '\r'; }

bool take_sign(const char*& at) {
  const bool negative = *at == '-';
  at += negative | (*at == '+');
  return negative;
}

std::ptrdiff_t take_digits(const char*& at, std::uint64_t& value) {
  const char* const first = at;
  for (unsigned digit; (digit = static_cast<unsigned>(*at - '0')) < 10; ++at) {
    value = 10 * value + digit;
  }
  return at - first;
}

bool take_number(const char*& at, double& value) {
  const bool negative = take_sign(at);
  std::uint64_t mantissa = 0;
  std::ptrdiff_t digits = take_digits(at, mantissa), power = 0;
  if (*at == '.') {
    power = -take_digits(++at, mantissa);
    digits -= power;
  }
  if (digits < 1 || digits > kMostDigits) return false;
  if (*at == 'E' || *at == 'e') {
    const bool down = take_sign(++at);
    std::uint64_t exponent = 0;
    const std::ptrdiff_t length = take_digits(at, exponent);
    if (length < 1 || length > 3) return false;
    power += (down ? -1 : 1) * static_cast<std::ptrdiff_t>(exponent);
    if (std::abs(power) > kMostPower) return false;
  }
  value = static_cast<double>(static_cast<std::int64_t>(mantissa));
  if (power) value = power < 0 ? value / kPowers[-power] : value * kPowers[power];
  value *= 1 - 2 * static_cast<int>(negative);
  return true;
}

}  // namespace

std::optional<std::size_t> scan_numbers(std::string_view text, std::size_t columns,
                                        std::span<double> out) {
  if (!text.ends_with('\n')) return {};
  const char* at = text.data();
  const char* const end = at + text.size();
  std::size_t count = 0, column = 0;
  while (at != end) {
    while (is_blank(*at)) ++at;
    if (*at == '\n' && column == 0) {
      ++at;
      continue;
    }
    if (count == out.size() || !take_number(at, out[count++])) return {};
    if (columns) {
      while (is_blank(*at)) ++at;
      if (++column == columns) column = 0;
      if (*at++ != (column ? ',' : '\n')) return {};
    } else if (!is_blank(*at) && *at != '\n' && *at != '-' && *at != '+') {
      return {};
    }
  }
  return count;
}

}  // namespace qq
