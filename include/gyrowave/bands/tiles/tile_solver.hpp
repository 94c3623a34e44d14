// The bands of a crystal from finite elements on its unit cell.
#pragma once

#include <map>
#include <memory>

#include "gyrowave/bands/crystal_solver.hpp"
#include "gyrowave/tiles/cell/cell_problem.hpp"

namespace gyrowave::bands {

/// With dispersion, the inner product of two modes also has the energy that the ferrites store; see
/// docs/conventions.md (13). Mixtures of such modes have no inner product, so the members that
/// serve Wannier functions are meant for a crystal without dispersion.
class TileSolver final : public CrystalSolver {
 public:
  TileSolver(Lattice lattice, std::unique_ptr<const tiles::CellProblem> problem, Index bands,
             double accuracy);

  const tiles::CellProblem& problem() const { return *problem_; }

  const Lattice& lattice() const override { return lattice_; }
  Index bands() const override { return bands_; }
  double accuracy() const override { return accuracy_; }
  bool has_own_inner_product() const override { return true; }
  Vector eigenvalues(const Vec2& k) const override;
  zone::BlochStates states(const Vec2& k) const override;
  Matrix overlap(const zone::BlochStates& a, const zone::BlochStates& b,
                 const Vec2& step) const override;

  Matrix basis_in_cell(Index samples) const override;
  Vector phases_in_cell(const Vec2& k, Index samples) const override;
  std::vector<Matrix> projections(const parallel::Communicator& comm,
                                  const std::vector<zone::BlochStates>& states,
                                  const std::vector<LocalFunction>& functions) const override;
  Matrix gram(const Vec2& k, const std::vector<LocalFunction>& functions) const override;
  Matrix rotation_matrix(const zone::BlochStates& states,
                         const crystal::Rotation& rotation) const override;

 private:
  /// The cell's quadrature rule, with the root of each point's area times ε.
  struct Quadrature {
    std::vector<Vec2> points;  // Cartesian
    RealVector roots;
    Matrix basis;  // at the points, times the roots
  };
  const Quadrature& quadrature() const;
  /// The function's translates that reach the cell, at those points and times the roots.
  std::pair<std::vector<Cell>, RealMatrix> translates(const LocalFunction& function) const;
  /// The points of the tile, and the cells, at which Cartesian positions lie.
  std::pair<std::vector<Vec2>, std::vector<Cell>> located(const std::vector<Vec2>& positions) const;
  std::vector<Vec2> grid_in_cell(Index samples) const;
  /// The weight and then each term of the dispersion, times exp(−i step·r), between the functions.
  const std::vector<Matrix>& weights_for(const Vec2& step) const;

  Lattice lattice_;
  std::unique_ptr<const tiles::CellProblem> problem_;
  Index bands_;
  double accuracy_;
  mutable std::optional<Quadrature> quadrature_;
  mutable std::map<Cell, std::vector<Matrix>> weights_;  // by the step, rounded
};

}  // namespace gyrowave::bands
