#include "gyrowave/evolve/modal/cost.hpp"

#include "gyrowave/evolve/modal/slices.hpp"

namespace gyrowave::evolve {
namespace {

// Seconds for a complex multiplication: within a product of matrices, and with a factor that must
// come from main memory.
constexpr double kBlockedProduct = 5e-10;
constexpr double kStreamedProduct = 1.5e-9;

/// The entries of the factors of a nested dissection, and the multiplications that make them.
struct FactorSize {
  double entries = 0;
  double products = 0;
};

/// Follows the dissection of a box of cells, one level at a time. The boxes of a level are taken to
/// be alike, with the average border.
FactorSize factor_size(Vec2 box, bool periodic, const ModelSize& model) {
  const double thickness = std::max(model.range, 1.0);  // of a separator, in cells
  FactorSize size;
  Vec2 boxes(1, 1);  // along each axis
  for (;;) {
    const bool is_ring = periodic && boxes[0] == 1;
    const int axis = box[0] >= (is_ring ? 2 : 1) * box[1] ? 0 : 1;
    const double separators = is_ring && axis == 0 ? 2 : 1;
    const bool is_last = box[axis] <= (separators + 1) * thickness;
    const double own =
        model.orbitals * box[1 - axis] * (is_last ? box[axis] : separators * thickness);
    // A side on a wall has no border.
    const double ends = periodic && !is_ring ? 2 : 2 - 2 / boxes[0];
    const double border =
        model.orbitals * thickness * (ends * box[1] + (2 - 2 / boxes[1]) * (box[0] + thickness));
    size.entries += boxes.prod() * own * (own + border);
    size.products += boxes.prod() * own * (own * own + own * border + border * border / 2);
    if (is_last) return size;
    box[axis] = (box[axis] - separators * thickness) / 2;
    boxes[axis] *= 2;
  }
}

}  // namespace

ModesCost modes_cost(const Rectangle& cells, bool periodic, const ModelSize& model, double modes) {
  constexpr double kSolvesPerMode = 2.5;
  // Each solve reads the factors twice, and half of the Krylov basis four times.
  constexpr double kPasses = 2;
  const Vec2 box = Cell{cells.columns.size(), cells.rows.size()}.vec();
  const FactorSize factors = factor_size(box, periodic, model);
  const double sites = box.prod() * model.orbitals;
  const double in_slice = std::min<double>(modes, kModesInSlice);
  const double slices = std::max(1.0, std::ceil(modes / kModesInSlice));
  const auto vectors = static_cast<double>(working_vectors(std::lround(in_slice)));
  return {sizeof(SiteMatrix::Entry) * box.prod() * model.hoppings +
              sizeof(Complex) * (factors.entries + vectors * sites),
          sizeof(Complex) * modes * sites,
          (2 * slices + 1) * kBlockedProduct * factors.products +
              kSolvesPerMode * modes * kPasses * kStreamedProduct *
                  (factors.entries + 2 * in_slice * sites),
          slices};
}

ModesCost modes_cost(const Settings& settings, const ModelSize& model) {
  constexpr double kCoefficient = 1e-7;  // seconds for one mode at one time
  const Rectangle cells{{0, 2 * settings.half_length + 1}, {0, 2 * settings.half_width + 1}};
  const auto modes =
      static_cast<double>(cells.columns.size() + (settings.periodic ? 0 : cells.rows.size()));
  ModesCost cost = modes_cost(cells, settings.periodic, model, modes);
  if (settings.integrator != Integrator::kModes) return cost;
  const double signals = Cost(settings, model, std::nullopt).signals();
  const auto samples = static_cast<double>(schedule_of(settings).samples_until(settings.until));
  // Lines need the rates of change too.
  cost.seconds +=
      samples * modes * (settings.lines.empty() ? 1 : 2) *
      (kCoefficient + kBlockedProduct * (signals + static_cast<double>(settings.probes.size())));
  cost.seconds += static_cast<double>(settings.snapshots.size()) * kStreamedProduct *
                  cost.shared_bytes / sizeof(Complex);
  return cost;
}

}  // namespace gyrowave::evolve
