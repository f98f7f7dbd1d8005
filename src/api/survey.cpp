// Learns of an array in pieces what `run` learns of one in memory, by the same search.
#include "api/box_plan.hpp"
#include "api/pieces.hpp"
#include "api/runs.hpp"
#include "api/staged.hpp"
#include "api/validate.hpp"
#include "select/pool.hpp"
#include "summary/wire.hpp"

namespace boxwin::detail {
namespace {

struct SeriesQuestion {
  auto fields() { return std::tie(queries, edges, is_backwards); }

  std::vector<Query> queries;
  Edges edges = Edges::shrink;
  bool is_backwards = false;
};

struct BandQuestion {
  auto fields() { return std::tie(basis, edges, align); }

  BandBasis basis;
  Edges edges = Edges::shrink;
  Align align = Align::center;
};

using Question = std::variant<SeriesQuestion, BandQuestion, ImageQuery>;
using Reply = std::variant<std::vector<Answer>, BandTotals, Entries>;

template <typename Wanted>
Wanted ask_all(const Ask& ask, const Question& question, const Stretches& pieces) {
  return std::get<Wanted>(decode<Reply>(ask(encode(question), pieces)));
}

/// What `auto` is likely to ask next. A wrong guess wastes a little time, and changes no answer.
std::vector<Query> likely_after(const Query& query, const Plan& plan) {
  if (std::holds_alternative<CensusQuery>(query)) {
    return plan.statistic.is_mean() ? SampleSpectrum::queries(plan.size, {})
                                    : std::vector<Query>{steps_query(plan.size, {})};
  }
  const auto* blocks = std::get_if<BlocksQuery>(&query);
  if (blocks == nullptr || blocks->block == plan.size) return {};
  return SampleSpectrum::queries(plan.size, blocks->cleaning);
}

/// A pass may have to make or load the series again. So it answers the likely queries too.
Source remote_source(const Plan& plan, const Cuts& cuts, const Ask& ask, bool wants_spectrum) {
  auto whole = [&, wants_spectrum,
                known = std::map<std::string, Answer>()](const Query& query) mutable {
    const std::string key = encode(query);
    if (const auto found = known.find(key); found != known.end()) return found->second;
    std::vector<Query> queries = wants_spectrum ? likely_after(query, plan) : std::vector<Query>();
    std::erase_if(queries, [&](const Query& other) { return encode(other) == key; });
    queries.push_back(query);
    Margins margins{.wraps = plan.scored_edges == Edges::wrap};
    for (const Query& one : queries)
      margins.before = margins.after = std::max(margins.after, reach(one));
    auto answers = ask_all<std::vector<Answer>>(
        ask, SeriesQuestion{queries, plan.scored_edges, plan.is_chosen_backwards()},
        with_margins(cuts, {&margins, 1}));
    for (std::size_t i = 0; i + 1 < queries.size(); ++i)
      known[encode(queries[i])] = std::move(answers.at(i));
    return std::move(answers.at(queries.size() - 1));
  };
  return {plan.size, plan.scored_edges, std::move(whole)};
}

Survey survey_series(Task task, const Options& options, const Cuts& cuts, const Ask& ask) {
  Plan plan(options, cuts.back().back(), task);
  const bool wants_spectrum =
      task == kFit || (!is_given(options) && plan.criterion == Criterion::automatic);
  const Source source = remote_source(plan, cuts, ask, wants_spectrum);
  if (plan.needs_delta()) plan.measure_delta(source);
  Chooser chooser(plan, source);
  Selection selection = chooser.select(options);
  selection.weights = plan.weights_of(selection);
  if (task != kFit)
    return {selection, plan.statistic.delta > 0 ? plan.statistic.delta : options.delta};
  Basis basis{chooser.start_band(selection)};
  Stretches pieces = with_margins(cuts, {});
  for (Stretch& one : pieces.back()) widen_to_cells(one, basis.band.length);
  basis.totals =
      ask_all<BandTotals>(ask, BandQuestion{basis.band, plan.scored_edges, plan.align}, pieces);
  return {selection, {}, encode(basis)};
}

Survey survey_images(const Call& call, const Options& options, const Cuts& cuts, const Ask& ask) {
  const View& y = call.data[0].y;
  const auto of_whole = [&](const ImageQuery& query) {
    const std::vector margins(call.axes, Margins{query.reach(), query.reach()});
    return ask_all<Entries>(ask, query, with_margins(cuts, margins));
  };
  const BoxPlan plan(options, call);
  return plan.select({count_of(y, call.axes), plan.image, of_whole});
}

template <typename T>
Reply reply_to(const Question& question, std::span<const T> y, const Stretch& at,
               const Options& options) {
  const Workers workers = workers_for(options);
  if (const auto* band = std::get_if<BandQuestion>(&question))
    return band_totals(Array<T>(y, band->edges), {at.first - at.origin, at.last - at.origin},
                       band->basis.length, band->align, band->basis.noise, workers);
  const auto& [queries, edges, is_backwards] = std::get<SeriesQuestion>(question);
  const Array<T> samples(y, edges, at.origin, at.size);
  const Backwards backwards(samples);
  const Part part = is_backwards
                        ? Part{backwards, edges, {at.size - at.last, at.size - at.first}, workers}
                        : Part{samples, edges, {at.first, at.last}, workers};
  std::vector<Answer> answers;
  for (Query query : queries) {
    // A function cannot be sent as bytes, so it travels with the options.
    if (auto* of_loss = std::get_if<LossQuery>(&query))
      of_loss->statistic.loss = statistic_of(options, kSelect).loss;
    answers.push_back(answer(query, part));
  }
  return answers;
}

}  // namespace
}  // namespace boxwin::detail

namespace boxwin {

using namespace detail;

Survey survey(const Call& call, const Options& options, const Cuts& cuts,
              std::span<const Ask> arrays) {
  constexpr Index kLongestInPieces = 65535;
  require_fit_for_pieces(call, options);
  if (call.data.empty() || arrays.empty())
    throw std::invalid_argument("there is nothing to survey");
  if (call.axes > 1) return survey_images(call, options, cuts, arrays[0]);
  Options own = across_pieces(options);
  if (!is_given(own) && !own.max_window && cuts.back().back() > kLongestInPieces)
    own.max_window = std::max<Index>(kLongestInPieces, own.min_window.value_or(0) | 1);
  if (arrays.size() == 1) return survey_series(call.task, own, cuts, arrays[0]);

  std::vector<Selection> each;
  for (const Ask& ask : arrays) each.push_back(survey_series(kSelect, own, cuts, ask).selection);
  Selection pooled = pool(each, false);
  const Plan plan(own, cuts.back().back(), kSelect);
  plan.record(pooled, own);
  pooled.weights = plan.weights_of(pooled);
  return {pooled};
}

std::string answer(const Call& call, const Options& options, std::string_view question) {
  const auto asked = decode<Question>(question);
  check_data(call);
  if (call.piece == nullptr || call.data.size() != 1)
    throw std::invalid_argument("a question is for one piece of one array");
  Reply reply;
  if (const auto* query = std::get_if<ImageQuery>(&asked)) {
    reply = query->answer(Stack(call.data[0], call).part(workers_for(options)));
  } else {
    with_staged({call.data.data(), {0, 1}, 0}, false, [&](const auto& staged) {
      reply = reply_to(asked, staged.line(0).y, call.piece->stretches.back(), options);
    });
  }
  return encode(std::move(reply));
}

std::string add_answers(std::span<const std::string> answers) {
  require_sound(!answers.empty());
  auto sum = decode<Reply>(answers[0]);
  for (const std::string& bytes : answers.subspan(1)) {
    std::visit(
        [&]<typename Own>(Own& own) {
          Own more = std::get<Own>(decode<Reply>(bytes));
          if constexpr (IsVector<Own>) {
            for (std::size_t i = 0; i < own.size(); ++i) add(own[i], std::move(more.at(i)));
          } else {
            own += more;
          }
        },
        sum);
  }
  return encode(std::move(sum));
}

std::string_view stamp() { return kStamp; }

}  // namespace boxwin
