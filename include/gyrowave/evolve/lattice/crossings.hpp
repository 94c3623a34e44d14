// The bonds that cross the lines of an evolution, shared out over the ranks.
#pragma once

#include "gyrowave/evolve/lattice/electric_field.hpp"
#include "gyrowave/evolve/monitors/recorder.hpp"

namespace gyrowave::evolve {

/// The LineSignals of a lattice. Each site on the left of a line that has bonds across it gives two
/// signals: its amplitude aᵢ, and the force Σⱼ Nᵢⱼ aⱼ from the sites j on the right. The signals
/// are numbered line by line, first the amplitudes and then the forces, each by row, orbital and
/// column. Every rank owns a part of every line's sites, whichever tile they lie in.
class Crossings : public LineSignals {
 public:
  /// Collective. Throws InputError for a line that no bond crosses.
  Crossings(const Domain& domain, const std::vector<Line>& lines);

  /// The terms of the signals that lie in this rank's tile.
  const std::vector<Functional>& parts() const { return parts_; }
  Matrix gather(const Matrix& values) const override;
  const std::vector<Range>& runs() const override { return runs_; }
  Index total() const override { return total_; }

 private:
  parallel::Communicator comm_;
  std::vector<Functional> parts_;
  std::map<int, Range> parts_for_;             // which of parts_ go to each owner
  std::map<int, std::vector<Index>> rows_of_;  // the owned signals that each rank contributes to
  std::vector<Range> runs_;
  Index owned_ = 0;
  Index total_ = 0;
};

/// Whether any bond between free sites crosses the line. It is not collective.
bool crosses_a_bond(const Layout& layout, const Line& line);

}  // namespace gyrowave::evolve
