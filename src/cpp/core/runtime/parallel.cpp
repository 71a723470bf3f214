#include "core/runtime/parallel.hpp"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <exception>
#include <system_error>
#include <thread>
#include <vector>

namespace qq {

void parallel_for(const Run& run, std::size_t count, std::size_t grain,
                  const std::function<Worker()>& make_worker) {
  using Clock = std::chrono::steady_clock;
  constexpr auto poll_interval = std::chrono::milliseconds(50);
  if (count == 0) return;
  grain = std::max<std::size_t>(grain, 1);

  std::atomic<std::size_t> next{0};
  std::atomic<bool> failed{false};
  std::exception_ptr failure;
  auto work = [&](bool polls) {
    try {
      select_isa(run.isa);
      const Worker worker = make_worker();
      auto last_poll = Clock::now();
      while (!failed.load(std::memory_order_relaxed)) {
        const std::size_t begin = next.fetch_add(grain, std::memory_order_relaxed);
        if (begin >= count) break;
        if (polls && Clock::now() - last_poll > poll_interval) {
          run.poll(begin, count);
          last_poll = Clock::now();
        }
        worker(begin, std::min(begin + grain, count));
      }
    } catch (...) {
      if (!failed.exchange(true)) failure = std::current_exception();
    }
  };

  const std::size_t wanted =
      std::min<std::size_t>(std::max(run.threads, 1), (count - 1) / grain + 1);
  std::vector<std::thread> others;
  others.reserve(wanted - 1);
  try {
    while (others.size() + 1 < wanted) others.emplace_back(work, false);
  } catch (const std::system_error&) {
    // The system has no more threads to give. Those that started do the work.
  }
  work(static_cast<bool>(run.poll));
  for (auto& thread : others) thread.join();
  if (failure) std::rethrow_exception(failure);
}

}  // namespace qq
