// Comparisons with a figure that the manual states, to the digits that it states. The figure is
// given as text, such as "0.990" or "2.1e-5", so that trailing zeros count. With
// EXPECT_PRED2(rounds_to, value, "0.990"), a failure shows both numbers.
#pragma once

#include <string>

namespace gyrowave::fixtures {

/// Whether the value is within half a unit of the figure's last digit.
bool rounds_to(double value, const std::string& figure);
/// For an error, which may be smaller than stated.
bool rounds_to_at_most(double value, const std::string& figure);
/// For an overlap or another measure of quality, which may be larger than stated.
bool rounds_to_at_least(double value, const std::string& figure);

}  // namespace gyrowave::fixtures
