// Gaussian elimination of the unknowns inside a tile, a few triangles at a time.
#pragma once

#include <functional>
#include <vector>

#include "gyrowave/core/types.hpp"

namespace gyrowave::tiles {

/// A dense matrix between some of the unknowns.
struct Front {
  std::vector<int> unknowns;
  Matrix matrix;
};

/// Adds the entry (i, j) of `part` to the entry (places[i], places[j]) of `sum`.
void add_at(Matrix& sum, const std::vector<int>& places, const Matrix& part);

/// How the unknowns that one step eliminated follow from those that it left.
struct Substitution {
  std::vector<int> eliminated;
  std::vector<int> left;
  Matrix weights;  ///< eliminated = −weights × left
};

/// Whether to count the negative eigenvalues of what is eliminated, which must then be Hermitian.
enum class Inertia { kIgnored, kCounted };

/// Adds fronts up and eliminates unknowns from them, and remembers how to get those back.
class Elimination {
 public:
  Elimination(int unknowns, Inertia inertia) : places_(unknowns, -1), inertia_(inertia) {}

  /// The sum of the fronts, with the unknowns for which `is_done` holds put first. Returns their
  /// number too.
  std::pair<Front, Index> sum(const std::vector<Front>& parts,
                              const std::function<bool(int)>& is_done);

  /// The step that would eliminate the first `count` unknowns. It is not finite if their block is
  /// singular.
  struct Step {
    Substitution substitution;
    Complex log_determinant;
  };
  static Step try_step(const Front& front, Index count);
  /// Takes that step, and returns the front of the unknowns that are left.
  Front take(const Front& front, Step step);

  /// Of the block of all the eliminated unknowns.
  Complex log_determinant() const { return log_determinant_; }
  Index negative_eigenvalues() const { return negative_eigenvalues_; }
  /// Fills in the rows of the eliminated unknowns from those of the others.
  void substitute_back(Matrix& values) const;

 private:
  std::vector<int> places_;  // of each unknown in the front that is being summed; else −1
  std::vector<Substitution> substitutions_;
  Complex log_determinant_ = 0;
  Inertia inertia_;
  Index negative_eigenvalues_ = 0;
};

}  // namespace gyrowave::tiles
