#pragma once

#include <chrono>
#include <functional>
#include <string>

namespace boxwin::detail::cli {

/// One line on standard error that says how far long work has come. Only a terminal gets it.
class Progress {
 public:
  Progress();
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress() { clear(); }

  /// Starts a stage. The result takes the share done of its current pass.
  std::function<void(double)> stage(std::string name);

  void clear();

 private:
  using Clock = std::chrono::steady_clock;

  void show(double done);

  bool on_terminal_;
  bool is_shown_ = false;
  Clock::time_point due_;
  std::string stage_;
  int pass_ = 1;
  double last_done_ = 0.0;
};

}  // namespace boxwin::detail::cli
