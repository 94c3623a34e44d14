// The bonds that cross the lines of an evolution, shared out over the ranks.
#pragma once

#include "gyrowave/evolve/lattice/electric_field.hpp"
#include "gyrowave/evolve/monitors/recorder.hpp"

namespace gyrowave::evolve {

/// A site on the left of a line, with bonds across it, has two signals: its amplitude, and the
/// force on it from the right. The signals are numbered line by line, first the amplitudes and then
/// the forces, by row, orbital and column. Each rank owns a share of every line's sites, wherever
/// they lie.
class Crossings : public LineSignals {
 public:
  /// Collective. Throws InputError for a line that no bond crosses.
  Crossings(const Domain& domain, const std::vector<Line>& lines);

  /// What this rank's tile adds to the signals.
  const std::vector<Functional>& parts() const { return parts_; }
  Matrix gather(const Matrix& values) const override;
  const std::vector<Range>& runs() const override { return runs_; }
  Index total() const override { return total_; }

 private:
  parallel::Communicator comm_;
  std::vector<Functional> parts_;
  std::map<int, Range> parts_for_;             // by the rank that owns their signals
  std::map<int, std::vector<Index>> rows_of_;  // the signals that each rank has parts of
  std::vector<Range> runs_;
  Index owned_ = 0;
  Index total_ = 0;
};

/// Whether any bond between free sites crosses the line. It is not collective.
bool crosses_a_bond(const Layout& layout, const Line& line);

}  // namespace gyrowave::evolve
