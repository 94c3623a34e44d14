// A device at the frequencies of one narrow band, which share its tiles and meshes.
#pragma once

#include "gyrowave/steady/field_map.hpp"
#include "gyrowave/tiles/solver/direct_solver.hpp"

namespace gyrowave::steady {

/// Groups the frequencies, by index, into such bands. Both the bands and their frequencies ascend.
std::vector<std::vector<Index>> bands_of(const std::vector<double>& frequencies,
                                         const tiles::Palette& palette);

/// The degree at which the equations are factored. A lower one costs more iterations than it saves.
inline constexpr Index kFirstDegree = 6;

/// Every method is collective.
class BandSolver {
 public:
  /// The fine mesh is for the frequencies at which the usual one does not reach the tolerance.
  enum class Mesh { kUsual, kFine };

  /// It refers to the device, the palette and the settings.
  BandSolver(const parallel::Communicator& comm, const device::Device& device,
             const tiles::Palette& palette, const Settings& settings,
             const std::vector<double>& frequencies, Mesh mesh = Mesh::kUsual);

  /// Raises the degree by two at a time, until the results change by less than the tolerance. If
  /// they never do, the point's error is above the tolerance.
  Point solve(double frequency);
  /// At the frequency that was solved last.
  FieldMap map() { return field_map(comm_, settings_, *solution_, *responses_); }

 private:
  /// Makes the equations of this degree the present ones, at this frequency.
  tiles::EdgeOperator& prepare(double frequency, Index degree);
  void solve_directly(tiles::EdgeOperator& equations, double frequency);
  /// From the solution of a lower degree.
  void solve_by_iteration(tiles::EdgeOperator& equations, double frequency);
  /// The field at this rank's vertices, apart from those next to a current; a column an excitation.
  Matrix far_field() const;
  /// Sets the error of a point of the present solution, from the one of the degree before.
  void estimate_error(Point& point, const Point& before, const Matrix& field_before) const;

  parallel::Communicator comm_;
  const Settings& settings_;
  const device::Device& device_;
  Drive drive_;
  Index highest_degree_;
  bool has_corners_ = false;
  std::optional<tiles::Layout> layout_;
  std::optional<tiles::Responses> responses_;
  std::vector<bool> is_near_port_;  // of each vertex
  // These last until the tiles keep other interior unknowns.
  std::optional<tiles::Numbering> numbering_;
  std::map<Index, tiles::EdgeOperator> equations_;  // by degree
  std::optional<tiles::DirectSolver> direct_;
  std::optional<Solution> solution_;
};

/// Whether a current flows in a material with magnetic loss or, for TE waves, dielectric loss. A
/// line current's power is infinite there.
bool has_infinite_power(const device::Device& device, const Drive& drive, double frequency);

}  // namespace gyrowave::steady
