// The numbers of a file's body, where it is written as cleanly as agencies write it.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string_view>

namespace qq {

// Fills `out` with the numbers in `text`, each correctly rounded, and gives their count.
//
// With `columns` of 0, blanks, line ends or a sign part the numbers. Otherwise each line holds
// that many, between commas. There is no answer if `out` is too short, or if the text holds
// anything else or lacks its last line end: the general reader then takes it, or names the fault.
std::optional<std::size_t> scan_numbers(std::string_view text, std::size_t columns,
                                        std::span<double> out);

}  // namespace qq
