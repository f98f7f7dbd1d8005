// A series in pieces, for Dask. Python moves the samples; every decision is the core's.
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/vector.h>

#include "api/panel.hpp"
#include "api/pieces.hpp"
#include "api/plan.hpp"
#include "binding.hpp"
#include "summary/wire.hpp"

namespace boxwin::detail::python {
namespace {

using namespace nb::literals;

std::string_view view_of(const nb::bytes& bytes) { return {bytes.c_str(), bytes.size()}; }

nb::bytes to_bytes_object(const std::string& bytes) {
  return nb::bytes(bytes.data(), bytes.size());
}

/// `ask(queries, reach)` adds up `answer_piece` over all pieces.
Ask to_ask(const nb::callable& ask) {
  return [&ask](const std::vector<Query>& queries) {
    nb::list encoded;
    Index farthest = 0;
    for (const Query& query : queries) {
      encoded.append(to_bytes_object(encode(query)));
      farthest = std::max(farthest, reach(query));
    }
    std::vector<Answer> answers;
    for (const nb::bytes& answer : nb::cast<std::vector<nb::bytes>>(ask(encoded, farthest)))
      answers.push_back(decode<Answer>(view_of(answer)));
    return answers;
  };
}

/// `piece` is a boxwin._pieces.Piece.
Piece to_piece(const Vector<const double>& samples, nb::handle piece) {
  const auto field = [&](const char* name) { return nb::cast<Index>(piece.attr(name)); };
  const nb::object stamp = nb::getattr(piece, "stamp", nb::str(""));
  check_stamp(nb::cast<std::string_view>(stamp));
  if (field("first") < 0 || field("first") > field("last") || field("last") > field("size") ||
      std::ssize(span_of(samples)) !=
          field("before") + field("last") - field("first") + field("after"))
    throw std::invalid_argument("a piece's samples do not match its place in the series");
  return {span_of(samples),
          field("first") - field("before"),
          {field("first"), field("last")},
          field("size")};
}

struct Asked {
  explicit Asked(const nb::dict& keywords)
      : options(to_options(keywords)), task(to_task(keywords, options)) {}

  Options options;
  Task task;
};

nb::bytes answer_for(const Vector<const double>& samples, nb::handle place,
                     const nb::bytes& encoded) {
  const Asked asked(nb::cast<nb::dict>(place.attr("options")));
  const Options& options = asked.options;
  const Piece piece = to_piece(samples, place);
  auto query = decode<Query>(view_of(encoded));
  auto* of_loss = std::get_if<LossQuery>(&query);
  if (const Loss* loss = std::get_if<Loss>(&options.stat); loss != nullptr && of_loss != nullptr)
    of_loss->statistic.loss = *loss;
  return to_bytes_object(
      unlocked(options, [&] { return encode(answer_piece(piece, query, options, asked.task)); }));
}

nb::bytes add_answers(const std::vector<nb::bytes>& answers) {
  auto sum = decode<Answer>(view_of(answers.at(0)));
  for (const nb::bytes& more : std::span(answers).subspan(1))
    add(sum, decode<Answer>(view_of(more)));
  return to_bytes_object(encode(std::move(sum)));
}

void smooth_for(const Vector<const double>& samples, nb::handle place, const Vector<double>& out) {
  const Asked asked(nb::cast<nb::dict>(place.attr("options")));
  const Piece piece = to_piece(samples, place);
  if (std::ssize(span_of(out)) != piece.positions.size())
    throw std::invalid_argument("a piece's results do not match its place in the series");
  unlocked(asked.options, [&] { smooth_piece(piece, span_of(out), asked.options, asked.task); });
}

BandBasis to_basis(const nb::bytes& bytes) { return decode<BandBasis>(view_of(bytes)); }

/// A basis travels as bytes.
void bind_bands(nb::module_& module) {
  module.def("start_band", [](Index size, const nb::dict& keywords, const nb::callable& ask) {
    auto [selection, basis] = start_band(size, to_options(keywords), to_ask(ask));
    return nb::make_tuple(to_python(std::move(selection)), to_bytes_object(encode(basis)));
  });
  module.def("needs_of_band",
             [](const std::vector<Index>& cuts, const nb::dict& keywords, const nb::bytes& basis) {
               nb::list all;
               for (const Range range : needs_of_band(cuts, to_options(keywords), to_basis(basis)))
                 all.append(nb::make_tuple(range.first, range.last));
               return all;
             });
  module.def("total_band",
             [](const Vector<const double>& y, nb::handle place, const nb::bytes& of_all) {
               const Options options = to_options(nb::cast<nb::dict>(place.attr("options")));
               const Piece piece = to_piece(y, place);
               BandBasis basis = to_basis(of_all);
               basis.totals = unlocked(options, [&] {
                 return totals_of_stretch(piece.samples, piece.positions, options, basis);
               });
               return to_bytes_object(encode(basis));
             });
  module.def("join_bands", [](const std::vector<nb::bytes>& parts) {
    BandBasis basis = to_basis(parts.at(0));
    for (const nb::bytes& more : std::span(parts).subspan(1)) basis.totals += to_basis(more).totals;
    return to_bytes_object(encode(basis));
  });
  module.def("band_of", [](const Vector<const double>& y, const Vector<const double>& line,
                           const nb::dict& keywords, const nb::bytes& of_all) {
    if (line.size() != y.size()) throw std::invalid_argument("a line does not match its samples");
    const Options options = to_options(keywords);
    const BandBasis basis = to_basis(of_all);
    std::vector<double> both(2 * y.size());
    unlocked(options, [&] {
      band_of_stretch(span_of(y), line.data(), options, basis, both.data(), both.data() + y.size());
    });
    return to_numpy(std::move(both)).attr("reshape")(2, -1);
  });
}

}  // namespace

void bind_pieces(nb::module_& module) {
  bind_bands(module);
  module.attr("stamp") = kStamp;
  module.def("check_stamp", check_stamp);
  module.def(
      "check",
      [](Index size, const nb::dict& keywords) {
        auto [options, task] = Asked(keywords);
        check_lengths(options, size);
        if (!options.span) options.times = {};
        options.closed.reset();
        const Plan plan(options, size, task);
      },
      "size"_a, "options"_a);
  module.def(
      "select_in_pieces",
      [](Index size, const nb::dict& keywords, const std::vector<nb::callable>& series) {
        std::vector<Ask> asks(series.size());
        std::transform(series.begin(), series.end(), asks.begin(), to_ask);
        return to_python(select_in_pieces(size, to_options(keywords), asks));
      },
      "size"_a, "options"_a, "series"_a);
  module.def(
      "delta_in_pieces",
      [](Index size, const nb::dict& keywords, const nb::callable& ask) {
        const auto [options, task] = Asked(keywords);
        return delta_in_pieces(size, options, task, to_ask(ask));
      },
      "size"_a, "options"_a, "ask"_a);
  module.def(
      "reach_of_window",
      [](Index size, const nb::dict& keywords) {
        const auto [options, task] = Asked(keywords);
        return reach_of_window(size, options, task);
      },
      "size"_a, "options"_a);
  module.def("extent_of", [](const nb::dict& keywords) {
    const Options options = to_options(keywords);
    return nb::make_tuple(
        options.weights ? std::ssize(*options.weights) : options.window.value_or(1),
        options.span ? nb::cast(options.span->size) : nb::none());
  });
  module.def(
      "samples_at",
      [](Index first, Index last, Index size, const nb::dict& keywords) {
        const auto [options, task] = Asked(keywords);
        return to_numpy(samples_at({first, last}, size, options, task));
      },
      "first"_a, "last"_a, "size"_a, "options"_a);
  module.def(
      "needs_of_span",
      [](const std::vector<Index>& cuts, const nb::dict& keywords) {
        nb::list all;
        const auto [options, task] = Asked(keywords);
        for (const SpanNeeds& needs : needs_of_span(cuts, options, task))
          all.append(nb::make_tuple(needs.start, needs.samples.first, needs.samples.last));
        return all;
      },
      "cuts"_a, "options"_a);
  module.def("answer_piece", answer_for, "samples"_a, "piece"_a, "query"_a);
  module.def("add_answers", add_answers, "answers"_a);
  module.def("smooth_piece", smooth_for, "samples"_a, "piece"_a, "out"_a);
}

}  // namespace boxwin::detail::python
