#include "gyrowave/model/trusted_range.hpp"

#include <limits>

namespace gyrowave::model {
namespace {

/// The edges of a model's gap never agree exactly with the crystal's. A mismatch is tolerated if it
/// is within both of these shares: of the frequency, and of the width that the two gaps share.
constexpr double kMismatchOfFrequency = 0.01;
constexpr double kMismatchOfGap = 0.5;

std::optional<Interval> gap_above(const std::vector<zone::Gap>& gaps, Index bands) {
  const auto found = std::ranges::find(gaps, bands, &zone::Gap::above);
  return found == gaps.end() ? std::nullopt : std::optional(found->range);
}

Interval common_part(Interval a, Interval b) {
  return {std::max(a.low, b.low), std::min(a.high, b.high)};
}

Interval between(double a, double b) { return {std::min(a, b), std::max(a, b)}; }

/// The frequencies at which the model and the crystal disagree about the gap above the lowest
/// `bands` bands.
std::vector<Interval> disagreements(const zone::Survey& model, const zone::Survey& crystal,
                                    Index bands) {
  const double top = model.frequencies.row(bands - 1).real().maxCoeff();
  const std::optional<Interval> crystal_gap = gap_above(crystal.gaps, bands);
  // Above its last band a model has no modes, which counts as a gap. If the crystal has a gap that
  // reaches higher, it is taken to end where that one does.
  const std::optional<Interval> model_gap =
      bands < model.frequencies.rows()
          ? gap_above(model.gaps, bands)
          : Interval{top, crystal_gap && crystal_gap->high > top
                              ? crystal_gap->high
                              : std::numeric_limits<double>::infinity()};
  std::vector<Interval> parts;
  if (model_gap && crystal_gap && common_part(*model_gap, *crystal_gap).width() > 0) {
    const double shared = common_part(*model_gap, *crystal_gap).width();
    for (const Interval part :
         {between(model_gap->low, crystal_gap->low), between(model_gap->high, crystal_gap->high)}) {
      if (part.width() > std::min(kMismatchOfFrequency * part.middle(), kMismatchOfGap * shared))
        parts.push_back(part);
    }
    return parts;
  }
  if (model_gap) parts.push_back(*model_gap);
  if (crystal_gap) parts.push_back(*crystal_gap);
  if (!model_gap && invents_chern_number(model, crystal, bands))
    parts.push_back(between(top, model.frequencies.row(bands).real().minCoeff()));
  return parts;
}

}  // namespace

Interval shared_part(const zone::Gap& gap, const std::vector<zone::Gap>& crystal) {
  const Interval part = common_part(gap.range, gap_above(crystal, gap.above).value_or(Interval()));
  return part.width() > 0 ? part : Interval();
}

std::vector<TopologicalGap> topological_gaps(const zone::Survey& model,
                                             const zone::Survey* crystal) {
  std::vector<TopologicalGap> gaps;
  gaps.reserve(model.gaps.size());
  for (const zone::Gap& gap : model.gaps) {
    const std::optional<int> chern = model.gap_chern(gap.above);
    gaps.push_back({gap.above, gap.range, chern.value_or(0), chern.has_value()});
    if (crystal != nullptr) gaps.back().crystal_range = shared_part(gap, crystal->gaps);
  }
  return gaps;
}

bool invents_chern_number(const zone::Survey& model, const zone::Survey& crystal, Index bands) {
  return model.gap_chern(bands).value_or(0) != 0 && !crystal.gap_chern(bands);
}

parallel::Range best_run_of_bands(const std::vector<bool>& accurate,
                                  const std::vector<bool>& known) {
  const auto rank = [&](parallel::Range run) {
    return std::pair{std::count(known.begin() + run.begin, known.begin() + run.end, true),
                     run.size()};
  };
  parallel::Range best;
  for (Index first = 0, n = 0; n < std::ssize(accurate); ++n) {
    if (!accurate[n]) first = n + 1;
    if (const parallel::Range run{first, n + 1}; rank(run) > rank(best)) best = run;
  }
  return best;
}

std::optional<Interval> where_gaps_agree(Interval range, const zone::Survey& model,
                                         const zone::Survey& crystal) {
  std::vector<Interval> cuts;
  for (Index bands = 1; bands <= model.frequencies.rows(); ++bands)
    std::ranges::copy(disagreements(model, crystal, bands), std::back_inserter(cuts));
  std::ranges::sort(cuts, {}, &Interval::low);
  cuts.push_back({range.high, range.high});
  std::vector<Interval> pieces;
  for (const Interval cut : cuts) {
    const Interval piece{range.low, std::min(cut.low, range.high)};
    if (piece.width() > 0) pieces.push_back(piece);
    range.low = std::max(range.low, cut.high);
  }
  if (pieces.empty()) return std::nullopt;

  const std::vector<TopologicalGap> gaps = topological_gaps(model, &crystal);
  return std::ranges::max(pieces, {}, [&](Interval piece) {
    // Pieces are ranked by their best gap (a non-zero Chern number first, then the relative width),
    // and then by their own width.
    std::pair main_gap{false, 0.0};
    for (const TopologicalGap& gap : gaps) {
      const Interval shared = gap.crystal_range.value_or(Interval());
      if (shared.width() > 0 && piece.contains(shared.middle()))
        main_gap = std::max(main_gap, {gap.chern != 0, shared.width() / shared.middle()});
    }
    return std::pair{main_gap, piece.width()};
  });
}

}  // namespace gyrowave::model
