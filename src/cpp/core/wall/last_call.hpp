// Most numbers of a wall are the same from one variant to the next, and so are their functions.
#pragma once

#include <limits>

namespace qq {

// Spares a call of one pure function whose argument has not changed.
template <class Value>
class LastCall {
 public:
  template <class Function>
  Value operator()(Function function, double argument) {
    if (argument != argument_) argument_ = argument, value_ = function(argument);
    return value_;
  }

 private:
  double argument_ = std::numeric_limits<double>::quiet_NaN();
  Value value_{};
};

}  // namespace qq
