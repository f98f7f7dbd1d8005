#include "cli/stream.hpp"

#include <fmt/format.h>

#include <deque>
#include <unordered_map>
#include <utility>

#include "api/validate.hpp"
#include "base/words.hpp"
#include "cli/summary.hpp"
#include "cli/write.hpp"
#include "formats/csv/csv_frame.hpp"
#include "formats/csv/write.hpp"
#include "formats/line_feed.hpp"
#include "frame/cells/text.hpp"
#include "frame/input_error.hpp"
#include "kernels/kernels.hpp"

namespace boxwin::detail::cli {
namespace {

/// The first lines: many if they come at once, and else as few as show a table.
std::unique_ptr<CsvFrame> read_head(LineFeed& feed, const ReadOptions& options) {
  constexpr std::size_t kEnough = 1 << 16;
  std::string head;
  while (true) {
    const std::string lines = feed.next();
    head += lines;
    const bool is_final = lines.empty() || head.size() > 16 * kEnough;
    if (!is_final && head.size() < kEnough && !feed.is_idle(std::chrono::milliseconds(50)))
      continue;
    try {
      auto frame = std::make_unique<CsvFrame>(Bytes(head), options);
      // One row with a time in it shows what it is; else a second must show that it is no setting.
      const bool has_time = frame->columns[0].type == Column::Type::time;
      if (is_final || frame->sample.size() > 1 || frame->has_header || has_time) return frame;
    } catch (const InputError&) {
      if (is_final) throw;
    }
  }
}

/// The rows of one label.
struct Lane {
  /// One for each new column; and below, the samples for each series.
  std::vector<Stream> streams;
  std::vector<std::vector<double>> samples;
  std::vector<std::deque<double>> results;
  std::vector<std::int64_t> ticks;
  std::vector<double> places;
  std::int64_t latest_tick = Times::kMissing;
  double latest_place = -kInfinity;
  /// Whether it has rows that its streams have not had.
  bool has_news = false;
};

class TableStream {
 public:
  TableStream(const Arguments& arguments, std::unique_ptr<CsvFrame> head, Output& output)
      : task_(arguments.task),
        options_(arguments.options),
        statistics_(arguments.each_statistic()),
        keeps_other_lines_(arguments.is_in_place),
        frame_(*head),
        reading_(*head, arguments.reading),
        parsers_(reading_.parsers()),
        output_(output),
        values_(parsers_.values.size()) {
    require(!options_.span || reading_.axis,
            "a span needs a time or x axis, and none was found: name its column with --time");
    require(keeps_separator(arguments, frame_.separator),
            "--stream copies the rows with their separator: name the output .csv or .txt");
    check_modulo(arguments, series());
    table_ = {.frame = std::move(head),
              .names = reading_.names,
              .axis = reading_.axis,
              .by = reading_.by,
              .passed = reading_.passed};
    for (std::size_t i = 0; i < series(); ++i)
      table_.series.push_back({reading_.wanted[i], reading_.decimals[i], {}});
    written_.resize(statistics_.size() * series());
    for (const Options& options : statistics_) {
      for (std::size_t i = 0; i < series(); ++i)
        added_.push_back({arguments.prefix_for(options) + reading_.names[reading_.wanted[i]],
                          reading_.decimals[i], &written_[added_.size()],
                          spelling_for(options, reading_.spellings[i])});
    }
    const std::string_view rows(frame_.sample[0].text.data(),
                                frame_.text().data() + frame_.text().size());
    writer_ = std::make_unique<RowWriter>(frame_.dialect(), frame_.layout(), added_, rows);
    line_ = line_number(frame_.text(), rows.data());
    first_rows_ = rows;
  }

  /// A bad row ends the input, so that the rows before it still come out.
  void run(LineFeed& feed) {
    tell(describe_reading(table_, 0.0, false));
    for (const std::string& note : frame_.notes) tell(note);
    if (options_.span && reading_.date_orders.size() > 1)
      tell("The first dates could be read in more than one way; --date-order settles it.");
    if (keeps_other_lines_) {
      other_lines_ = frame_.text().substr(0, first_rows_.data() - frame_.text().data());
    } else {
      output_.write(writer_->header());
    }
    try {
      for (std::string lines(first_rows_); !lines.empty(); lines = feed.next()) {
        take(lines);
        if (!is_worth_waiting(lines, feed)) write_final_rows(false);
      }
    } catch (const InputError&) {
      write_final_rows(true);
      throw;
    }
    write_final_rows(true);
    Bytes rest;
    writer_->append_other_lines(other_lines_, rest);
    output_.write(rest.view());
    for (const std::string& note : feed.notes) tell(note);
    if (auto note = reading_.zones.note()) tell(*note);
    if (skipped_ > 0)
      tell(fmt::format("Skipped {} among the rows: empty ones, comments, headers or totals.",
                       counted(skipped_, "line")));
    for (std::size_t i = 0; i < series(); ++i) {
      for (const std::string& note : reading_.notes_on_cells(i))
        tell(fmt::format("{}: {}", printable(reading_.names[reading_.wanted[i]]), note));
    }
  }

 private:
  struct Waiting {
    std::string text;
    Row row;
    Lane* lane;
    /// All between the row before and this one, if that is kept.
    std::string before;
  };

  [[nodiscard]] std::size_t series() const { return reading_.series_count; }

  /// Each push to a lane's streams has a fixed cost. While rows pour in, a lane collects a few.
  [[nodiscard]] bool is_worth_waiting(std::string_view lines, const LineFeed& feed) const {
    constexpr std::size_t kPouring = 1 << 15;
    constexpr std::size_t kRowsInLane = 4;
    return lines.size() >= kPouring && waiting_.size() < kRowsInLane * with_news_.size() &&
           !feed.is_idle({});
  }

  Lane& lane_of(const Record& record) {
    const auto [entry, is_new] = lanes_.try_emplace(reading_.by ? record.label(*reading_.by) : "");
    Lane& lane = entry->second;
    if (is_new) {
      for (std::size_t i = 0; i < added_.size(); ++i)
        lane.streams.emplace_back(statistics_[i / series()], task_);
      lane.samples.resize(reading_.wanted.size());
      lane.results.resize(added_.size());
    }
    if (!std::exchange(lane.has_news, true)) with_news_.push_back(&lane);
    return lane;
  }

  void take(std::string_view lines) {
    RecordReader reader(lines, 0, frame_.dialect());
    const char* kept = lines.data();
    for (Record record; reader.next(record);
         line_ += line_number(record.text, record.text.data() + record.text.size())) {
      for (std::size_t p = 0; p < values_.size(); ++p) values_[p] = parsers_.values[p](record);
      const std::int64_t tick = parsers_.ticks ? parsers_.ticks(record) : 0;
      const bool all_readable =
          !is_missing(tick) && std::none_of(values_.begin(), values_.end(), is_unreadable);
      const bool all_present =
          all_readable && !kernels::any_missing(values_.data(), std::ssize(values_));
      const Row row =
          row_of(record, record.text, frame_.dialect(), frame_.layout(), all_present, all_readable);
      if (row.state >= Row::State::empty) {
        ++skipped_;
        continue;
      }
      check(record, row.state);
      Lane& lane = lane_of(record);
      if (reading_.axis && (options_.span || degree_of(options_) > 0)) add_time(lane, tick);
      for (std::size_t i = 0; i < lane.samples.size(); ++i) lane.samples[i].push_back(values_[i]);
      if (keeps_other_lines_) other_lines_.append(kept, record.text.data());
      kept = record.text.data() + row.length;
      waiting_.push_back(
          {std::string(row.in(record.text)), row, &lane, std::exchange(other_lines_, {})});
    }
    if (keeps_other_lines_) other_lines_.append(kept, lines.data() + lines.size());
  }

  void check(const Record& record, Row::State state) const {
    if (state == Row::State::suspect ||
        (state == Row::State::short_of_cells && !frame_.layout().is_one_column &&
         !frame_.layout().is_row(record)))
      throw InputError(fmt::format("line {} has {} cells, but the table has {} columns: '{}'",
                                   line_, record.filled_width(), frame_.columns.size(),
                                   printable(record.text)));
    if (state == Row::State::unreadable && reading_.has_impossible_time(record))
      throw InputError(reading_.complaint_of_time(record, line_));
    for (std::size_t i = 0; i < reading_.wanted.size(); ++i) {
      // A column that was empty at first may turn out to hold text.
      if (is_unreadable(values_[i]) &&
          frame_.columns[reading_.wanted[i]].type != Column::Type::unknown)
        throw InputError(reading_.complaint(i, record, line_));
    }
  }

  void add_time(Lane& lane, std::int64_t tick) const {
    const double place = values_.back();
    const bool steps_back =
        parsers_.ticks ? !is_missing(tick) && tick < lane.latest_tick : place < lane.latest_place;
    if (steps_back && options_.span)
      throw InputError(fmt::format(
          "line {}: the time steps back, but --stream needs the rows in order for a span", line_));
    if (parsers_.ticks) {
      lane.latest_tick = std::max(lane.latest_tick, lane.ticks.emplace_back(tick));
    } else {
      lane.latest_place = std::max(lane.latest_place, lane.places.emplace_back(place));
    }
  }

  /// Only the lanes that have news cost time, until the end.
  void write_final_rows(bool is_last) {
    const auto keep = [](std::deque<double>& results, const std::vector<double>& more) {
      results.insert(results.end(), more.begin(), more.end());
    };
    for (Lane* lane : std::exchange(with_news_, {})) {
      const Times times{lane->ticks, lane->ticks.empty() ? 0 : reading_.unit, lane->places};
      const auto beside = [&](std::optional<std::size_t> place) {
        return place ? std::span(lane->samples[*place]) : std::span<double>();
      };
      for (std::size_t i = 0; i < added_.size(); ++i) {
        const bool is_paired = spec_of(statistics_[i / series()].stat).can(StatisticSpec::kPaired);
        keep(lane->results[i],
             lane->streams[i].push(lane->samples[i % series()], times,
                                   beside(is_paired ? reading_.beside[0] : std::nullopt),
                                   beside(reading_.beside[1])));
      }
      for (std::vector<double>& samples : lane->samples) samples = std::vector<double>();
      lane->ticks.clear();
      lane->places.clear();
      lane->has_news = false;
    }
    for (auto lane = lanes_.begin(); is_last && lane != lanes_.end(); ++lane) {
      for (std::size_t i = 0; i < added_.size(); ++i)
        keep(lane->second.results[i], lane->second.streams[i].finish());
    }
    const auto is_final = [](const Waiting& row) {
      return std::none_of(row.lane->results.begin(), row.lane->results.end(),
                          [](const std::deque<double>& results) { return results.empty(); });
    };
    Bytes out;
    for (; !waiting_.empty() && is_final(waiting_.front()); waiting_.pop_front()) {
      const Waiting& next = waiting_.front();
      for (std::size_t i = 0; i < added_.size(); ++i) {
        written_[i] = next.lane->results[i].front();
        next.lane->results[i].pop_front();
      }
      if (keeps_other_lines_) writer_->append_other_lines(next.before, out);
      writer_->append(next.row, next.text, 0, out);
      if (!keeps_other_lines_) out.append("\n");
    }
    output_.write(out.view());
  }

  Task task_;
  const Options& options_;
  std::vector<Options> statistics_;
  bool keeps_other_lines_;
  /// Since the latest row.
  std::string other_lines_;
  const CsvFrame& frame_;
  Reading reading_;
  Parsers parsers_;
  Output& output_;
  /// It owns the frame, and has no rows.
  Table table_;
  /// Of the row that is being read, and of the one that is being written.
  std::vector<double> values_;
  std::vector<double> written_;
  std::vector<NewColumn> added_;
  std::unique_ptr<RowWriter> writer_;
  std::string_view first_rows_;
  std::size_t line_ = 1;
  Index skipped_ = 0;
  std::unordered_map<std::string, Lane> lanes_;
  std::vector<Lane*> with_news_;
  std::deque<Waiting> waiting_;
};

}  // namespace

void stream_table(const Arguments& arguments, Output& output) {
  const std::string name = arguments.file == "-" ? "standard input" : arguments.file;
  try {
    LineFeed feed(arguments.file, arguments.reading.encoding);
    TableStream(arguments, read_head(feed, arguments.reading), output).run(feed);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", name, error.what()));
  } catch (const std::system_error& error) {
    throw InputError(fmt::format("{}: {}", name, error.what()));
  }
  output.finish();
  output.commit();
}

}  // namespace boxwin::detail::cli
