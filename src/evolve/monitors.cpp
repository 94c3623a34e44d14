#include "gyrowave/evolve/monitors.hpp"

#include <fmt/core.h>
#include <utility>
#include "gyrowave/core/error.hpp"

namespace gyrowave::evolve {

Index samples_until(const Settings& settings, double t) {
  if (settings.probes.empty() && settings.lines.empty()) return 0;
  return std::lround(std::floor(t / settings.probe_interval + 1e-6)) + 1;
}

Monitors::Monitors(const System& system, const wannier::Functions& functions,
                   const Settings& settings)
    : system_(system), settings_(settings) {
  for (const Vec2& point : settings.probes)
    functionals_.push_back(field_at(system.domain(), functions, point));
  for (const Line& line : settings.lines) add_line(line);
  if (settings.spectrum) {
    frequencies_ = RealVector::LinSpaced(settings.spectrum->points, settings.spectrum->window.low,
                                         settings.spectrum->window.high);
    for (const System::PlacedSource& placed : system.sources()) {
      functionals_.emplace_back();
      for (const Site site : placed.sites) functionals_.back().add(system.domain(), site, 1);
    }
  }
  integrals_ =
      Vector::Zero(std::ssize(lines_) +
                   frequencies_.size() * (std::ssize(functionals_) - std::ssize(settings.probes) +
                                          std::ssize(system.sources())));
}

void Monitors::add_line(const Line& line) {
  const Domain& domain = system_.domain();
  const Layout& layout = domain.layout();
  const model::LatticeModel& model = domain.model();
  const Cell p = Cell::nearest(model.lattice.fraction(line.from));
  const Cell q = Cell::nearest(model.lattice.fraction(line.to));
  const Rectangle box{{std::min(p.m, q.m), std::max(p.m, q.m) + 1},
                      {std::min(p.n, q.n), std::max(p.n, q.n) + 1}};
  const Cell margin = model.range() + Cell{4, 4};
  const Vec2 normal = Vec2(line.from[1] - line.to[1], line.to[0] - line.from[0]).normalized();
  const double near = (model.lattice.vectors().colwise().norm() * margin.vec()).value();

  std::vector<Functional> forces;
  const Index first = std::ssize(functionals_);
  for_each_site(box.grown(margin) & layout.cells().grown(margin), model.orbitals(), [&](Site site) {
    const Vec2 start = model.position(site.cell, site.orbital);
    if (std::abs(normal.dot(start - line.from)) > near ||
        !layout.is_free({layout.home(site.cell), site.orbital}))
      return;
    bool crossed = false;
    for (const auto& [hop, block] : layout.hoppings_from(site.cell.n)) {
      for (Index other = 0; other < model.orbitals(); ++other) {
        const Cell cell = site.cell + hop;
        if (block(site.orbital, other) == 0.0 ||
            !line.is_crossed(start, model.position(cell, other)) ||
            !layout.is_free({layout.home(cell), other}))
          continue;
        if (!std::exchange(crossed, true)) {
          functionals_.emplace_back().add(domain, site, 1);
          forces.emplace_back();
        }
        forces.back().add(domain, {cell, other}, block(site.orbital, other));
      }
    }
  });
  if (forces.empty())
    throw InputError(fmt::format("evolve.line[{}]", lines_.size()),
                     "it crosses no bond of the domain");
  lines_.push_back({first, std::ssize(functionals_)});
  functionals_.insert(functionals_.end(), forces.begin(), forces.end());
}

void Monitors::sample(double t, const Evaluator& evaluate) {
  constexpr Index kBatch = 128;
  for (const Index due = samples_until(settings_, t); taken_ < due;) {
    const RealVector times = RealVector::NullaryExpr(std::min(kBatch, due - taken_), [&](Index i) {
      return static_cast<double>(taken_ + i) * settings_.probe_interval;
    });
    absorb(times, evaluate(times, false), lines_.empty() ? Matrix() : evaluate(times, true));
    taken_ += times.size();
  }
}

void Monitors::absorb(const RealVector& times, Matrix values, Matrix rates) {
  for (Matrix* part : {&values, &rates})
    system_.domain().comm().sum(std::span(part->data(), part->size()));
  const Index probes = std::ssize(settings_.probes);
  for (Index i = 0; i < times.size(); ++i) {
    probes_.insert(probes_.end(), values.col(i).data(), values.col(i).data() + probes);
    for (std::size_t line = 0; line < lines_.size(); ++line) {
      // docs/conventions.md (9).
      const auto part = [&](const Matrix& all, Index which) {
        return all.col(i).segment(lines_[line].begin + which * lines_[line].size(),
                                  lines_[line].size());
      };
      flux_.push_back(
          (part(rates, 0).dot(part(values, 1)) - part(values, 0).dot(part(rates, 1))).real() / 2);
      integrals_[static_cast<Index>(line)] += settings_.probe_interval * flux_.back();
    }
  }
  if (frequencies_.size() == 0) return;
  const auto& sources = system_.sources();
  Matrix signals(transforms().rows(), times.size());
  signals << values.bottomRows(values.rows() - probes),
      Matrix::NullaryExpr(std::ssize(sources), times.size(),
                          [&](Index s, Index i) { return sources[s].source.drive(times[i]); });
  const Matrix kernel = settings_.probe_interval *
                        RealMatrix(-kTwoPi * times * frequencies_.transpose()).unaryExpr(&phase);
  integrals_.tail(transforms().size()) += Matrix(signals * kernel).reshaped();
}

Eigen::Map<const Matrix> Monitors::transforms() const {
  const Index lines = std::ssize(lines_);
  return {integrals_.data() + lines, (integrals_.size() - lines) / frequencies_.size(),
          frequencies_.size()};
}

Samples Monitors::collect() {
  const Index count = taken_ - collected_;
  Samples samples{std::exchange(collected_, taken_),
                  Eigen::Map<Matrix>(probes_.data(), std::ssize(settings_.probes), count),
                  Eigen::Map<RealMatrix>(flux_.data(), std::ssize(lines_), count)};
  probes_.clear();
  flux_.clear();
  return samples;
}

void Monitors::resume(double t, const Vector& integrals) {
  taken_ = collected_ = samples_until(settings_, t);
  integrals_ = integrals;
}

Spectrum Monitors::spectrum() const {
  const Index probes = std::ssize(settings_.probes);
  const Index sources = std::ssize(system_.sources());
  Spectrum result{frequencies_, RealMatrix(std::ssize(lines_), frequencies_.size()),
                  RealVector(frequencies_.size())};
  for (Index f = 0; f < frequencies_.size(); ++f) {
    // The power of a force y on amplitudes x is Re conj(iωx) y.
    const auto power = [&](Index first, Index count) {
      const auto column = transforms().col(f);
      return kTwoPi * frequencies_[f] *
             column.segment(first, count).dot(column.segment(first + count, count)).imag();
    };
    for (Index line = 0; line < result.flux.rows(); ++line)
      result.flux(line, f) = power(lines_[line].begin - probes, lines_[line].size());
    result.emitted[f] = power(transforms().rows() - 2 * sources, sources);
  }
  return result;
}

}  // namespace gyrowave::evolve
