// The matrices of a tile's triangles.
#pragma once

#include <functional>

#include "gyrowave/tiles/elements/basis.hpp"
#include "gyrowave/tiles/elements/medium.hpp"

namespace gyrowave::tiles {

struct QuadraturePoint {
  Vec2 at;
  int body = 0;
  double area = 0;
};

/// A meshed tile at one degree. Integrals that do not depend on the frequency are taken once.
class Elements {
 public:
  /// It refers to the kind and the mesh.
  Elements(const Kind& of_kind, const mesh::Mesh& on_mesh, Index degree);

  /// The weak form between a triangle's basis functions, with the test function as the row.
  Matrix matrix(int triangle, const Medium& medium);

  /// The same form with any coefficients, which are given the triangle's body and a point. It is
  /// empty if they all vanish.
  using CoefficientsAt = std::function<Coefficients(int body, const Vec2& r)>;
  Matrix integral(int triangle, const CoefficientsAt& coefficients,
                  const std::array<Complex, 2>& stretch = {1, 1}) const;

  /// The points of every triangle's quadrature rule, in turn.
  std::vector<QuadraturePoint> quadrature() const;

  const Kind& kind;
  const mesh::Mesh& mesh;
  const Basis& basis;

 private:
  /// Over a triangle of one material. Each is empty until it is needed.
  struct Integrals {
    RealMatrix stiffness;  // of ∇v·∇u
    RealMatrix mass;       // of v u
    RealMatrix absorbed;   // of γ v u, with the γ of the absorbing sides
  };
  /// Over a triangle in a smooth rod. The weak form is `stiffness` − (ω² − iωγ) `mass`.
  struct Graded {
    const Palette* palette = nullptr;  // whose materials they are for
    Matrix stiffness;
    Matrix mass;
  };

  Matrix graded_matrix(int triangle, const Medium& medium);

  std::vector<Integrals> integrals_;
  std::vector<Graded> graded_;
};

}  // namespace gyrowave::tiles
