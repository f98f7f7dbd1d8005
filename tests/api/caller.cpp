// Makes one call with the public headers alone:
//
//   boxwin_caller FUNCTION [chosen] [NAME=VALUE]... < rows of: value, seconds, label, companion
//
// With `chosen`, the window is selected first, and then applied. Prints a result on each line.
#include <iostream>
#include <sstream>

#include "boxwin/names.hpp"
#include "boxwin/run.hpp"

namespace {

class Word final : public boxwin::OptionValue {
 public:
  explicit Word(std::string text) : text_(std::move(text)) {}

  [[nodiscard]] std::string_view name() const override { return "the option"; }
  [[nodiscard]] bool flag() const override { return true; }
  [[nodiscard]] std::int64_t integer() const override { return std::stoll(text_); }
  [[nodiscard]] double number() const override { return std::stod(text_); }
  [[nodiscard]] std::string_view word() const override { return text_; }
  [[nodiscard]] bool is_number() const override { return text_.back() <= '9'; }
  [[nodiscard]] std::vector<std::int64_t> sides() const override { return {}; }
  [[nodiscard]] std::vector<double> numbers() const override {
    std::vector<double> all;
    std::istringstream words(text_);
    for (std::string word; std::getline(words, word, ',');) all.push_back(std::stod(word));
    return all;
  }

 private:
  std::string text_;
};

void call(const std::vector<std::string>& words) {
  std::vector<double> y;
  std::vector<std::int64_t> seconds;
  std::vector<std::int64_t> labels;
  std::vector<double> beside;
  for (std::string value; std::cin >> value >> seconds.emplace_back() >> labels.emplace_back() >>
                          beside.emplace_back();)
    y.push_back(std::stod(value));
  boxwin::Options options;
  for (const std::string& word : words) {
    const std::size_t mark = word.find('=');
    const std::string name = word.substr(0, mark);
    if (name == "times") {
      options.times = {std::span(seconds).first(y.size()), 1'000'000'000};
    } else if (name == "by") {
      options.by = std::span(labels).first(y.size());
    } else if (name == "other" || name == "sample_weights") {
      (name == "other" ? options.other : options.sample_weights) =
          std::span(beside).first(y.size());
    } else if (mark != std::string::npos) {
      boxwin::set_option(options, name, Word(word.substr(mark + 1)));
    }
  }
  std::vector<double> out(y.size());
  const boxwin::Task task = boxwin::task_named(words.at(1));
  const boxwin::Data input{boxwin::view_of(y.data(), {std::ssize(y)})};
  const boxwin::Data both{input.y, boxwin::view_of(out.data(), {std::ssize(y)})};
  std::vector<boxwin::Options> each;
  if (words.size() > 2 && words[2] == "chosen") {
    for (const boxwin::Selection& one :
         boxwin::run({.task = boxwin::Task::select, .data = {&input, 1}}, options).selections)
      each.push_back(boxwin::applying(one, task));
  }
  boxwin::run({.task = task, .data = {&both, 1}, .each = each}, options);
  std::cout.precision(17);
  for (const double value : out) std::cout << value << '\n';
}

}  // namespace

int main(int argc, char** argv) {
  try {
    call({argv, argv + argc});
    return 0;
  } catch (const std::exception& error) {
    std::cerr << error.what();
    return 1;
  }
}
