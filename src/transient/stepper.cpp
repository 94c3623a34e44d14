#include "gyrowave/transient/stepper.hpp"

#include "gyrowave/core/error.hpp"
#include "gyrowave/core/flush_to_zero.hpp"

namespace gyrowave::transient {

PadeStepper::PadeStepper(TiledDevice& device, const PadeStep& step,
                         const std::vector<evolve::Source>& sources)
    : device_(device), step_(step), sources_(sources) {
  const FlushToZero flush;  // waves decay over a large block, and subnormal numbers are slow
  for (const PadeStep::Stage& stage : step.stages()) {
    std::vector<tiles::Response> responses;
    responses.reserve(device.families().size());
    for (std::size_t family = 0; family < device.families().size(); ++family)
      responses.push_back(
          {device.model(family).unknowns, device.model(family).form_at(stage.shift), {}});
    device.equations().set(std::move(responses));
    solvers_.emplace_back(device.comm(), device.equations()).factor();
  }
}

Blocks PadeStepper::after_stage(int stage, const Blocks& state, const Matrix& drives) {
  const auto& [shift, keep, mix] = step_.stages()[stage];
  Blocks loads;
  for (std::size_t family = 0; family < state.size(); ++family) {
    const TileModel& model = device_.model(family);
    Matrix& load = loads.emplace_back(model.load_at(shift) * state[family]);
    for (Index column = 0; column < load.cols() && model.at_ports.rows() > 0; ++column) {
      const std::vector<Index>& ports =
          device_.layout().tiles[device_.families()[family].tiles[column]].ports;
      load.col(column) += model.at_ports.adjoint() * Vector(drives(ports, stage));
    }
  }
  const Blocks fields = device_.distributed(solvers_[stage].solve(device_.assembled(loads)));
  const std::vector<Complex>& poles = device_.ferrites().poles();
  Blocks next;
  for (std::size_t family = 0; family < state.size(); ++family) {
    const Matrix& field = fields[family];
    const Index n = field.rows();
    const auto part = [&](Index which) { return state[family].middleRows(which * n, n); };
    Matrix& block = next.emplace_back(state[family].rows(), state[family].cols());
    block.topRows(n) = keep * part(0) + mix * field;
    block.middleRows(n, n) = keep * part(1) + mix * part(0) + (mix * shift) * field;
    for (Index l = 0; l < std::ssize(poles); ++l) {
      const Complex factor = mix / (poles[l] - shift);
      block.middleRows((2 + l) * n, n) = (keep + factor) * part(2 + l) - factor * field;
    }
  }
  return next;
}

void PadeStepper::advance(double from, double /*to*/, std::span<Complex> state) {
  const FlushToZero flush;
  Matrix drives(std::ssize(sources_), PadeStep::kStages);
  for (Index i = 0; i < drives.rows(); ++i) drives.row(i) = step_.drives(sources_[i], from);
  states_.clear();
  states_.push_back(device_.unpacked(state));
  for (int stage = 0; stage < PadeStep::kStages; ++stage)
    states_.push_back(after_stage(stage, states_.back(), drives));
  device_.pack(states_.back(), state);
  Eigen::Map<Vector> values(state.data(), std::ssize(state));
  values *= phase(step_.carrier() * step_.length());
  if (!std::isfinite(device_.comm().sum(values.squaredNorm())))
    throw Error("the field overflowed; narrow evolve.window");
}

}  // namespace gyrowave::transient
