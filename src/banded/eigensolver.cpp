#include "gyrowave/banded/eigensolver.hpp"

#include "gyrowave/banded/inertia.hpp"
#include "gyrowave/banded/krylov.hpp"
#include "gyrowave/banded/slice.hpp"
#include "gyrowave/banded/slicers.hpp"

namespace gyrowave::banded {

namespace {

/// Collective: the eigenpairs of a non-Hermitian problem in the box, by a dense solver on the root.
GeneralEigen dense_pairs_in(const Eigenproblem& problem, const Box& box) {
  const Partition& partition = problem.partition;
  GeneralEigen pairs;
  partition.comm.on_root([&] {
    pairs = chosen_pairs(whole_spectrum(problem.a, false), [&](Complex value) {
      return box.real.contains(value.real()) && box.imaginary.contains(value.imag());
    });
  });
  partition.comm.broadcast(pairs);
  return {pairs.values, partition.own_rows(std::move(pairs.vectors))};
}

}  // namespace

Eigenproblem Eigenproblem::normalised() const {
  return {partition, a.rescaled(origin, unit), hermitian, hints, structured, 0, 1, resolution};
}

Index eigenvalues_below(const Eigenproblem& problem, double value) {
  return count_near(problem.normalised(), problem.normalised_value(value), -1).below;
}

Index count_in(const Eigenproblem& problem, Interval interval) {
  return count_near(problem.normalised(), problem.normalised_value(interval.high), 1).below -
         eigenvalues_below(problem, interval.low);
}

void spectrum_in(const Eigenproblem& problem, const Box& box,
                 const std::function<void(GeneralEigen)>& take) {
  const Eigenproblem normalised = problem.normalised();
  const Interval real{problem.normalised_value(box.real.low),
                      problem.normalised_value(box.real.high)};
  const TakePairs restore = [&](GeneralEigen pairs) {
    pairs.values = problem.origin + problem.unit * pairs.values.array();
    take(std::move(pairs));
  };
  if (problem.hermitian) return slice_hermitian(normalised, real, restore);
  const Box scaled{real, {box.imaginary.low / problem.unit, box.imaginary.high / problem.unit}};
  if (!krylov_spectrum_in(normalised, scaled, restore)) restore(dense_pairs_in(normalised, scaled));
}

bool krylov_spectrum_in(const Eigenproblem& problem, const Box& box,
                        const std::function<void(GeneralEigen)>& take) {
  return slice_general(problem, box, take);
}

}  // namespace gyrowave::banded
