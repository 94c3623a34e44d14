#include "gyrowave/app/pipeline/audit.hpp"

#include "gyrowave/model/bulk.hpp"
#include "gyrowave/model/storage.hpp"

namespace gyrowave::app {
namespace {

/// Whether the hoppings reproduce the bands stored beside them. A damaged hopping changes the bands
/// at nearly every k, so a few points of the mesh are enough.
bool gives_stored_bands(const model::LatticeModel& model, const io::File& file) {
  constexpr Index kPoints = 7;
  // Near ω = 0 or an exceptional point, the error of a frequency is the square root of the rounding
  // error, or about 1e-8. This leaves a margin above that.
  constexpr double kRelative = 1e-6;
  const io::Shape shape = file.shape("mesh/frequency");
  if (shape.size() != 3 || shape[2] != model.orbitals()) return false;
  const std::vector<Vec2> mesh = file.read_points("mesh/k");
  const model::BulkSolver solver(model);
  for (Index i = 1; i <= kPoints; ++i) {
    const Index row = (i * shape[0] - 1) / kPoints;
    const Index column = (i * i) % shape[1];
    RealVector stored(shape[2]);
    file.read_slab("mesh/frequency", {{row, column, 0}, {1, 1, shape[2]}}, stored.data());
    RealVector found =
        zone::solve_frequencies(file.comm(), solver, {mesh.at(row * shape[1] + column)}).real();
    if (!stored.allFinite()) return false;
    std::sort(stored.begin(), stored.end());
    std::sort(found.begin(), found.end());
    if ((found - stored).norm() > kRelative * stored.norm()) return false;
  }
  return true;
}

std::string audit_model(const io::File& file, const Json& summary) {
  const model::StoredModel stored = model::read(file);
  const model::LatticeModel& model = stored.lattice_model;
  if (std::ssize(model.hoppings) != file.shape("hoppings").at(0))
    return "its array cells repeats a cell";
  for (const auto& [cell, block] : model.hoppings) {
    if (!block.allFinite()) return "its array hoppings is not finite";
  }
  for (const Matrix& values : stored.functions.values) {
    if (!values.allFinite()) return "its array wannier/functions is not finite";
  }
  if (summary.value("/model/stable"_json_pointer, false) && !model.is_hermitian())
    return "its array hoppings is not Hermitian, though the model is said to be stable";
  if (!gives_stored_bands(model, file))
    return "its array hoppings does not give the bands in mesh/frequency";
  return "";
}

/// The earlier release also gave a transmission and a reflection at frequencies with no incident
/// energy, where they are meaningless. Values well outside 0 to 1 reveal such a file.
std::string audit_spectrum(const io::File& file) {
  constexpr Interval kPlausible{-0.01, 1.01};
  // Where the incident energy is above kNearPeak of its peak, a very short run may rightly give a
  // rough ratio above 1, with a warning.
  constexpr Interval kPlausibleNearPeak{-0.01, 2};
  constexpr double kNearPeak = 0.1;
  if (!file.has("spectrum")) return "";
  const std::vector<double> incident = file.read<double>("spectrum/incident");
  const double peak = std::ranges::max(incident);
  for (const std::string name : {"spectrum/transmission", "spectrum/reflection"}) {
    if (!file.has(name)) continue;
    const std::vector<double> ratios = file.read<double>(name);
    for (std::size_t i = 0; i < ratios.size(); ++i) {
      if (!(incident.at(i) >= kNearPeak * peak ? kPlausibleNearPeak : kPlausible)
               .contains(ratios[i]))
        return "its array " + name + " has values outside 0 to 1";
    }
  }
  return "";
}

}  // namespace

std::string audit(const std::string& stage, const io::File& file, const Json& summary) {
  if (stage == "model") return audit_model(file, summary);
  return stage == "evolve" ? audit_spectrum(file) : "";
}

std::string known_fault(const std::string& stage, const io::File& file) {
  // Without a bias, time reversal makes the hoppings real. This is far above their rounding errors.
  constexpr double kNoise = 1e-6;
  if (stage != "model") return "";
  const Json rods =
      Json::parse(file.text("/", "settings")).value("/crystal/rod"_json_pointer, Json::array());
  const auto is_biased = [](const Json& rod) {
    return rod.value("kappa", 0.0) != 0 || rod.value("gyration", 0.0) != 0 ||
           rod.contains("bias_oe");
  };
  if (rods.empty() || std::any_of(rods.begin(), rods.end(), is_biased)) return "";
  const std::vector<Complex> entries = file.read<Complex>("hoppings");
  const Eigen::Map<const Vector> hoppings(entries.data(), std::ssize(entries));
  return hoppings.imag().norm() > kNoise * hoppings.norm()
             ? "its model breaks time reversal, though the crystal has no bias"
             : "";
}

std::string corrected_since(const std::string& stage, const Case& input) {
  if (!input.imported) {
    if (stage == "bands") return "could underestimate the error of the frequencies";
    return stage == "model" ? "kept no mirror symmetry, and trusted gaps that the crystal lacks"
                            : "";
  }
  if (stage != "strip") return "could miss small gaps, and the Chern numbers of long hoppings";
  return input.imported->is_hermitian() ? ""
                                        : "could give wrong energies for a non-Hermitian model";
}

}  // namespace gyrowave::app
