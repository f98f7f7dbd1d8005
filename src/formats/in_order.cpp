#include "formats/in_order.hpp"

#include <condition_variable>
#include <mutex>

namespace boxwin::detail {
namespace {

/// A ring of blocks on their way to the sink. Waking a thread is slow, so none waits for its turn
/// to write: it leaves its block to whoever is writing, and waits only when the ring is full.
class Ring {
 public:
  Ring(Index size, const std::function<void(std::string_view)>& sink) : slots_(size), sink_(sink) {}

  void add(const std::function<void(Index, Bytes&)>& make) {
    std::unique_lock lock(mutex_);
    try {
      const Index block = started_++;
      while (!failed_ && block - written_ >= std::ssize(slots_)) {
        if (!write_next(lock)) changed_.wait(lock);
      }
      if (failed_) return;
      Slot& slot = slots_[block % slots_.size()];
      lock.unlock();
      slot.bytes.clear();
      make(block, slot.bytes);
      lock.lock();
      slot.is_ready = true;
      changed_.notify_all();
      for (const Index last = started_; written_ < last && write_next(lock);) {
      }
    } catch (...) {
      if (!lock.owns_lock()) lock.lock();
      failed_ = true;
      changed_.notify_all();
      throw;
    }
  }

  void finish() {
    for (std::unique_lock lock(mutex_); write_next(lock);) {
    }
  }

 private:
  /// On a cache line of its own, since a thread changes it with every row.
  struct alignas(128) Slot {
    Bytes bytes;
    bool is_ready = false;
  };

  /// False if the next block is not ready, or is being written.
  bool write_next(std::unique_lock<std::mutex>& lock) {
    Slot& slot = slots_[written_ % slots_.size()];
    if (failed_ || !slot.is_ready) return false;
    slot.is_ready = false;
    lock.unlock();
    sink_(slot.bytes.view());
    lock.lock();
    ++written_;
    changed_.notify_all();
    return true;
  }

  std::vector<Slot> slots_;
  const std::function<void(std::string_view)>& sink_;
  std::mutex mutex_;
  std::condition_variable changed_;
  Index started_ = 0;
  Index written_ = 0;
  bool failed_ = false;
};

}  // namespace

void write_in_order(Index count, const std::function<void(Index, Bytes&)>& make,
                    const std::function<void(std::string_view)>& sink, const Workers& workers) {
  Ring ring(2 * workers.count_for(count), sink);
  workers.run(count, [&](Index /*job*/, Index /*worker*/) { ring.add(make); });
  ring.finish();
}

}  // namespace boxwin::detail
