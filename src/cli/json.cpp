#include "cli/json.hpp"

#include <array>
#include <nlohmann/json.hpp>

#include "api/validate.hpp"
#include "cli/summary.hpp"
#include "frame/cells/digits.hpp"

namespace boxwin::detail::cli {
namespace {

using Json = nlohmann::ordered_json;

/// Long arrays of numbers are streamed, since a tree of them would take several times their size.
class JsonStream {
 public:
  explicit JsonStream(Output& output) : output_(output) {}

  void text(std::string_view piece) { pending_ += piece; }

  void number(double value) {
    constexpr std::size_t kBlock = 1 << 16;
    std::array<char, kNumberRoom> digits;
    pending_.append(digits.data(), write_json_number(value, digits.data()) - digits.data());
    if (pending_.size() > kBlock) flush();
  }

  template <typename At>
  void array(std::string_view key, Index count, const At& at) {
    text(",\"" + std::string(key) + "\":[");
    for (Index i = 0; i < count; ++i) {
      if (i > 0) text(",");
      number(static_cast<double>(at(i)));
    }
    text("]");
  }

  template <typename T>
  void array(std::string_view key, const std::vector<T>& values) {
    array(key, std::ssize(values), [&](Index i) { return values[i]; });
  }

  void flush() {
    output_.write(pending_);
    pending_.clear();
  }

 private:
  Output& output_;
  std::string pending_;
};

Json short_fields(const Arguments& arguments, const Table& table, const Results& results,
                  const Result& result) {
  std::vector<std::string> notes = table.frame->notes;
  const std::vector<std::string> on_choice = told(result.selection.typed_notes);
  const std::optional<Span>& span = result.selection.span;
  for (const auto* more :
       {&results.notes, &result.group->notes, &result.series->notes, &on_choice}) {
    notes.insert(notes.end(), more->begin(), more->end());
  }
  Json fields = {
      {"column", table.names[result.series->column]},
      {"group", result.group->label ? Json(*result.group->label) : Json()},
      {"samples", result.group->size},
      {"missing", result.missing},
      {"window", result.selection.window},
      {"span", span ? Json(span->size) : Json()},
      {"step", result.group->step > 0 && result.group->is_even ? Json(result.group->step) : Json()},
      {"notes", notes}};
  if (arguments.task == kMoving) fields["stat"] = spec_of(result.columns->options.stat).name;
  if (arguments.task == kDespike && !is_given(arguments.options)) fields["window"] = nullptr;
  if (arguments.task == kSelect) {
    fields["criterion"] = name_of(arguments.options.criterion);
    fields["exhaustive"] = result.selection.exhaustive;
    if (result.vertex) fields["vertex"] = *result.vertex;
  }
  return fields;
}

/// In the order of the file, whatever that of time.
void write_rows(JsonStream& stream, const Result& result) {
  Group rows = *result.group;
  std::sort(rows.rows.begin(), rows.rows.end());
  const auto write = [&](std::string_view key, const Buffer<double>& column) {
    if (column.data() != nullptr)
      stream.array(key, rows.size, [&](Index i) { return column.data()[rows.row(i)]; });
  };
  write("values", result.columns->values);
  write("lower", result.columns->lower);
  write("upper", result.columns->upper);
}

}  // namespace

void write_json(const Arguments& arguments, const Table& table, const Results& results,
                Output& output) {
  JsonStream stream(output);
  const LabelledGroup& first = *results.all[0].group;
  stream.text("{\"reading\":" +
              Json(describe_reading(table, first.step, first.is_even))
                  .dump(-1, ' ', false, Json::error_handler_t::replace) +
              ",\n\"series\":[");
  for (const Result& result : results.all) {
    std::string object = short_fields(arguments, table, results, result)
                             .dump(-1, ' ', false, Json::error_handler_t::replace);
    object.pop_back();  // It stays open for the arrays.
    stream.text(&result == results.all.data() ? "\n" : ",\n");
    stream.text(object);
    if (arguments.task == kDespike) stream.array("spikes", spikes_of(result));
    if (arguments.writes_table()) {
      write_rows(stream, result);
    } else {
      stream.text(",\"score\":");
      stream.number(result.selection.score);
    }
    if (arguments.task == kSelect) {
      stream.array("windows", result.selection.windows);
      stream.array("scores", result.selection.scores);
      if (result.selection.span) stream.array("spans", result.selection.spans);
      if (result.vertex) stream.array("weights", result.selection.weights);
    }
    stream.text("}");
  }
  stream.text("\n]}\n");
  stream.flush();
}

}  // namespace boxwin::detail::cli
