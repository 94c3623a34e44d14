#include "gyrowave/evolve/lattice/crossings.hpp"

#include <fmt/format.h>
#include "gyrowave/core/error.hpp"

namespace gyrowave::evolve {

namespace {

/// A numbered list of the sites in a band around a line. It holds every site that is near enough to
/// have a bond across the line, and some that are not.
class Corridor {
 public:
  Corridor(const Layout& layout, const Line& line)
      : model_(layout.model()),
        line_(line),
        normal_(Vec2(line.from[1] - line.to[1], line.to[0] - line.from[0]).normalized()),
        slope_(normal_.dot(model_.lattice.vectors().col(0))) {
    const Cell p = Cell::nearest(model_.lattice.fraction(line.from));
    const Cell q = Cell::nearest(model_.lattice.fraction(line.to));
    // A safe allowance for two orbitals that each lie up to two cells from their cell's origin.
    constexpr Cell kOffsets{4, 4};
    constexpr double kSpareColumns = 3;  // for rounding the band's middle and its two edges
    const Cell margin = model_.range() + kOffsets;
    box_ = Rectangle{{std::min(p.m, q.m), std::max(p.m, q.m) + 1},
                     {std::min(p.n, q.n), std::max(p.n, q.n) + 1}}
               .grown(margin) &
           layout.cells().grown(margin);
    const double near = (model_.lattice.vectors().colwise().norm() * margin.vec()).value();
    width_ = std::lround(std::min(2 * near / std::abs(slope_) + kSpareColumns,
                                  static_cast<double>(box_.columns.size())));
  }

  Index size() const { return box_.rows.size() * model_.orbitals() * width_; }

  Site operator[](Index i) const {
    const Index row = box_.rows.begin + i / width_ / model_.orbitals();
    const Index orbital = i / width_ % model_.orbitals();
    Index first = box_.columns.begin;
    if (width_ < box_.columns.size()) {
      const double meeting = normal_.dot(line_.from - model_.position({0, row}, orbital)) / slope_;
      first = std::clamp(std::lround(meeting) - width_ / 2, first, box_.columns.end - width_);
    }
    return {{first + i % width_, row}, orbital};
  }

 private:
  const model::LatticeModel& model_;
  const Line& line_;
  Vec2 normal_;
  double slope_;  // how much the distance from the line changes from one column to the next
  Rectangle box_;
  Index width_ = 0;  // of the band, in columns
};

/// The force on a site from the sites across the line. It has no terms if there are none.
Functional force_across(const Layout& layout, const Line& line, Site site) {
  const model::LatticeModel& model = layout.model();
  Functional force;
  if (!layout.is_free({layout.home(site.cell), site.orbital})) return force;
  const Vec2 start = model.position(site.cell, site.orbital);
  for (const auto& [hop, block] : layout.hoppings_from(site.cell.n)) {
    for (Index other = 0; other < model.orbitals(); ++other) {
      const Site end{layout.home(site.cell + hop), other};
      if (block(site.orbital, other) != 0.0 &&
          line.is_crossed(start, model.position(site.cell + hop, other)) && layout.is_free(end))
        force.terms.emplace_back(end, block(site.orbital, other));
    }
  }
  return force;
}

}  // namespace

bool crosses_a_bond(const Layout& layout, const Line& line) {
  const Corridor corridor(layout, line);
  for (Index i = 0; i < corridor.size(); ++i) {
    if (!force_across(layout, line, corridor[i]).terms.empty()) return true;
  }
  return false;
}

Crossings::Crossings(const Domain& domain, const std::vector<Line>& lines) : comm_(domain.comm()) {
  if (lines.empty()) return;
  const Layout& layout = domain.layout();
  // What each rank must evaluate for this one: the terms of each signal that lie in its tile.
  std::map<int, std::vector<decltype(Functional::terms)>> requests;
  const auto add_signal = [&](const Functional& signal) {
    for (const auto& term : signal.terms) {
      const int rank = domain.tiling().rank_with(term.first.cell);
      if (std::vector<Index>& rows = rows_of_[rank]; rows.empty() || rows.back() != owned_) {
        rows.push_back(owned_);
        requests[rank].emplace_back();
      }
      requests[rank].back().push_back(term);
    }
    ++owned_;
  };
  for (const Line& line : lines) {
    const Corridor corridor(layout, line);
    const Range mine = parallel::share(corridor.size(), comm_.rank(), comm_.size());
    std::vector<Functional> forces;
    for (Index i = mine.begin; i < mine.end; ++i) {
      const Site site = corridor[i];
      Functional force = force_across(layout, line, site);
      if (force.terms.empty()) continue;
      add_signal({{{{layout.home(site.cell), site.orbital}, 1}}});
      forces.push_back(std::move(force));
    }
    for (const Functional& force : forces) add_signal(force);
    const Index sites = std::lround(comm_.sum(static_cast<double>(forces.size())));
    if (sites == 0)
      throw InputError(fmt::format("evolve.line[{}]", runs_.size() / 2),
                       "it crosses no bond of the domain");
    const Range run =
        Range{0, std::ssize(forces)}.shifted(total_ + comm_.sum_below(std::ssize(forces)));
    runs_.insert(runs_.end(), {run, run.shifted(sites)});
    total_ += 2 * sites;
  }
  for (auto& [owner, parts] : comm_.deliver(requests)) {
    parts_for_[owner] = Range{0, std::ssize(parts)}.shifted(std::ssize(parts_));
    for (auto& terms : parts) parts_.push_back({std::move(terms)});
  }
}

Matrix Crossings::gather(const Matrix& values) const {
  std::map<int, Matrix> outgoing;
  for (const auto& [owner, rows] : parts_for_)
    outgoing[owner] = values.middleRows(rows.begin, rows.size());
  Matrix signals = Matrix::Zero(owned_, values.cols());
  for (const auto& [rank, part] : comm_.deliver(outgoing))
    signals(rows_of_.at(rank), Eigen::indexing::all) += part;
  return signals;
}

}  // namespace gyrowave::evolve
