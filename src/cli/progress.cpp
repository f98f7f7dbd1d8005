#include "cli/progress.hpp"

#include <fmt/format.h>

#include <cstdio>
#include <utility>

#include "base/platform.hpp"

namespace boxwin::detail::cli {

using namespace std::chrono_literals;

Progress::Progress()
    : on_terminal_(platform::is_terminal(platform::Standard::error)), due_(Clock::now() + 400ms) {}

std::function<void(double)> Progress::stage(std::string name) {
  if (!on_terminal_) return {};
  stage_ = std::move(name);
  pass_ = 1;
  last_done_ = 0.0;
  return [this](double done) { show(done); };
}

void Progress::show(double done) {
  if (done < std::exchange(last_done_, done)) ++pass_;
  if (Clock::now() < due_) return;
  due_ = Clock::now() + 100ms;
  is_shown_ = true;
  const std::string pass = pass_ > 1 ? fmt::format(", pass {}", pass_) : "";
  std::fputs(fmt::format("\r{}{}: {:.0f}%\x1B[K", stage_, pass, 100 * done).c_str(), stderr);
}

void Progress::clear() {
  if (std::exchange(is_shown_, false)) std::fputs("\r\x1B[K", stderr);
}

}  // namespace boxwin::detail::cli
