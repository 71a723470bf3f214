// Sharing a batch among threads.
#pragma once

#include <cstddef>
#include <functional>

#include "core/runtime/isa.hpp"

namespace qq {

// How a batch is run.
struct Run {
  int threads = 1;
  Isa isa = Isa::baseline;
  // Called now and then on the calling thread with the number of items done and their total. It
  // throws to stop the batch, which is how Ctrl-C arrives.
  std::function<void(std::size_t, std::size_t)> poll;
};

// Works on the items [begin, end).
using Worker = std::function<void(std::size_t begin, std::size_t end)>;

// Runs `count` items, handed out `grain` at a time. Each thread calls `make_worker` once, so the
// worker's captures are its scratch memory. A grain should be worth 0.05 to 10 ms. The first
// exception stops all threads and is thrown again here.
//
// Threads last for one call. There is no pool, so nothing is left to repair after a fork.
void parallel_for(const Run& run, std::size_t count, std::size_t grain,
                  const std::function<Worker()>& make_worker);

// The same for work that needs no scratch memory: `item(i)` for each i.
template <class Item>
void for_each_item(const Run& run, std::size_t count, std::size_t grain, Item item) {
  parallel_for(run, count, grain, [&]() -> Worker {
    return [&](std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i) item(i);
    };
  });
}

}  // namespace qq
