// The degree of the elements in an evolution, and the estimate of their error.
#pragma once

#include "gyrowave/parallel/communicator.hpp"
#include "gyrowave/steady/settings.hpp"
#include "gyrowave/transient/setup.hpp"

namespace gyrowave::transient {

/// The same currents, probes and lines, at the middle of the window.
steady::Settings as_steady(const Setup& setup);

struct Accuracy {
  Index degree = 0;
  double error = 0;  ///< of the field, relative to its largest value
};

/// Collective. It raises the degree until the steady field of these currents, with a little more
/// loss, is within the tolerance. Throws Error if it never is.
Accuracy choose_degree(const parallel::Communicator& comm, const Setup& setup,
                       const std::vector<Vec2>& currents);

}  // namespace gyrowave::transient
