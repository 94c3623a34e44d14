#include "gyrowave/tiles/elements/inner_functions.hpp"

#include "gyrowave/core/error.hpp"
#include "gyrowave/core/random.hpp"

namespace gyrowave::tiles {
namespace {

/// 0, ½, ¼, ¾, ⅛, …
double van_der_corput(int i) { return i == 0 ? 0 : (i % 2 + van_der_corput(i / 2)) / 2; }

}  // namespace

InnerFunctions::InnerFunctions(Elements& elements, const Condensed& base,
                               std::function<Medium(double)> medium_at, Interval frequencies,
                               double negligible)
    : elements_(elements),
      base_(base),
      medium_at_(std::move(medium_at)),
      frequencies_(frequencies),
      negligible_(negligible) {
  const Medium low = medium_at_(frequencies.low);
  const Medium high = medium_at_(frequencies.high);
  const auto energy = [&](int body, const Vec2& r) {
    const Coefficients a = low.at(elements.kind, body, r);
    const Coefficients b = high.at(elements.kind, body, r);
    return Coefficients{
        std::max(std::abs(a.nu) + std::abs(a.eta), std::abs(b.nu) + std::abs(b.eta)), 0,
        -std::abs(b.mass), 0};
  };
  for (int triangle = 0; triangle < std::ssize(elements.mesh.triangles); ++triangle)
    energies_.push_back(elements.integral(triangle, energy));
}

bool InnerFunctions::add(const Matrix& fresh) {
  const auto energy = [&](int triangle) { return energies_[triangle]; };
  return basis_.add(fresh, base_.product(energy, fresh), negligible_);
}

void InnerFunctions::cover(Interval frequencies, bool currents) {
  constexpr int kMostFrequencies = 96;
  const TileUnknowns& outline = base_.unknowns();
  Matrix drives = Matrix::Identity(outline.size(), currents ? outline.size() : outline.of_field());
  drives.leftCols(outline.of_field()) *= outline.usual_amplitudes().asDiagonal();
  const Matrix unchanged = base_.extended(drives);
  for (int i = 0, idle = 0; idle < 2; ++i) {
    if (i == kMostFrequencies) throw Error("has too many resonances at these frequencies");
    const Medium medium = medium_at_(frequencies.middle() +
                                     frequencies.width() / 2 * std::cos(kPi * van_der_corput(i)));
    KeptInterior none;
    idle = add(Condensed(elements_, medium, none).extended(drives) - unchanged) ? 0 : idle + 1;
  }
}

bool InnerFunctions::has_every_resonance() const {
  Index missing = 0;
  for (const double frequency : {frequencies_.low, frequencies_.high}) {
    const Medium medium = medium_at_(frequency);
    KeptInterior none;
    const auto of_triangle = [&](int triangle) { return elements_.matrix(triangle, medium); };
    const Matrix form = functions().adjoint() * base_.product(of_triangle, functions());
    missing = Condensed(elements_, medium, none, Inertia::kCounted).resonances_below() -
              (eigenvalues_hermitian(form).array() < 0).count() - missing;
  }
  return missing <= 0;
}

// They become the orthonormal functions that are nearest to some fixed random ones.
void InnerFunctions::make_reproducible() {
  if (functions().cols() == 0) return;
  const Matrix fixed =
      Matrix::NullaryExpr(functions().rows(), functions().cols(), [](Index i, Index j) {
        return phase(kTwoPi * hashed_uniform({i, j}));
      });
  const Matrix mixing = nearest_isometry(basis_.weighted_vectors.adjoint() * fixed);
  basis_.vectors *= mixing;
  basis_.weighted_vectors *= mixing;
}

}  // namespace gyrowave::tiles
