// Devices that the tests share, and a way to solve them.
#pragma once

#include "gyrowave/steady/stage.hpp"

namespace gyrowave::fixtures {

inline const device::Substance kYig{15, 14, 12.4};

/// Cylinders at the whole-number points of `rods`.
device::Device square_crystal(const device::Box& box, const device::Box& rods,
                              device::Boundary sides, const device::Substance& substance = kYig,
                              double radius = 0.11);
/// Up to six rods and two pieces of metal of every shape, which overlap at random. With an odd seed
/// they lie on a grid, so that they touch or line up exactly; with every other one of those, only
/// nearly.
device::Device tangled_device(int seed);

/// Collective: the whole stage, in a scratch folder.
std::vector<steady::Point> solve_device(const parallel::Communicator& comm,
                                        const device::Device& device,
                                        const steady::Settings& settings);
/// The largest difference over the largest expected value.
double relative_error(const Matrix& found, const Matrix& expected);

}  // namespace gyrowave::fixtures
