#include "gyrowave/wall/storage.hpp"

#include "gyrowave/strip/sweep/mode_table.hpp"

namespace gyrowave::wall {

void write(io::File& file, const Calibration& calibration) {
  const auto& [cut, scalings] = calibration.walls;
  file.write("cut", std::vector{cut.bottom, cut.top}, "a");
  file.write("gap", std::vector{calibration.gap.low, calibration.gap.high}, "2πc/a");
  file.write("highest_eigenvalue", std::vector{scalings.highest}, "(c/a)²");
  // The array is [wall, depth, row, column]. Files are row-major and Eigen is column-major, hence
  // the transpose.
  std::vector<Complex> entries;
  for (const auto* wall : {&scalings.bottom, &scalings.top}) {
    for (const Matrix& s : *wall) {
      for (const Complex entry : s.transpose().reshaped()) entries.push_back(entry);
    }
  }
  const Index count = scalings.top.front().rows();
  file.write("scalings", {2, scalings.depth(), count, count}, entries.data(), "1");
  strip::write_modes(file, "full_wave", calibration.full_wave, strip::ModeColumns::kDispersion);
  strip::write_modes(file, "calibrated", calibration.calibrated, strip::ModeColumns::kDispersion);
  strip::write_modes(file, "plain", calibration.plain, strip::ModeColumns::kDispersion);
}

Walls read(const io::File& file) {
  const std::vector<double> cut = file.read<double>("cut");
  Walls walls{{cut.at(0), cut.at(1)}, {{}, {}, file.read<double>("highest_eigenvalue").at(0)}};
  const io::Shape shape = file.shape("scalings");
  const std::vector<Complex> entries = file.read<Complex>("scalings");
  for (Index j = 0; j < 2 * shape.at(1); ++j) {
    (j < shape[1] ? walls.scalings.bottom : walls.scalings.top)
        .emplace_back(
            Eigen::Map<const Matrix>(&entries.at(j * shape.at(2) * shape[2]), shape[2], shape[2])
                .transpose());
  }
  return walls;
}

}  // namespace gyrowave::wall
