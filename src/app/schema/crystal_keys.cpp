// The keys that describe the crystal, its bands and a sweep of them.
#include "gyrowave/app/schema/key_tables.hpp"

namespace gyrowave::app {

std::vector<Key> crystal_keys() {
  using namespace rules;
  return {
      {"lattice",
       length(either(word({"square", "triangular"}),
                     pair("two vectors", pair("[x, y]", real(-100, 100))))),
       "square", "The lattice vectors a₁ and a₂. Triangular is (1, 0), (1/2, √3/2)."},
      {"background", positive(1e4), 1.0, "The relative permittivity between the rods."},
      {"lattice_constant_mm", real(1e-9, 1e6), Otherwise{"none"},
       "The lattice constant a, in mm. Results are then also given in GHz and ns."},
      {"frequency_ghz", positive(1e6), Otherwise{"none"},
       "The working frequency, in GHz. The μ and κ of a rod with `bias_oe` are evaluated at it. "
       "Without it such a rod is dispersive, which needs `lattice_constant_mm`."},
      {"polarisation", word({"tm", "te"}), Otherwise{"`\"tm\"`"},
       "The field that lies along the rods: E for TM waves, and H for TE waves."}};
}

// The keys that most crystals do not use have no fixed default. One would appear in the resolved
// settings of every crystal, which users' scripts read and compare.
std::vector<Key> rod_keys(Key centre) {
  using namespace rules;
  return {
      std::move(centre),
      Key("radius", length(positive(100)), Required{},
          "Its radius; for a super-Gaussian, the half width at half maximum.")
          .only_for({"super-gaussian", "cylinder"}),
      {"profile", word({"super-gaussian", "cylinder", "ellipse", "polygon"}), "super-gaussian",
       "Its shape: the paper's smooth profile 2^−(r/radius)⁶, or one with a sharp surface."},
      Key("radii", length(pair("[a, b]", positive(100))), Required{},
          "An ellipse's semi-axes, along x and y before it is turned by `angle`.")
          .only_for({"ellipse"}),
      Key("corners", length(list(pair("[x, y]", real(-100, 100)))), Required{},
          "A polygon's corners, measured from the rod's centre, in order and in either sense.")
          .only_for({"polygon"}),
      {"angle", real(-1e6, 1e6), Otherwise{"0"},
       "The angle by which it is turned anticlockwise about its centre, in degrees."},
      {"epsilon", positive(1e4), Required{}, "The relative permittivity."},
      {"mu", positive(1e4), 1.0,
       "The diagonal entry μ of the relative permeability tensor; for TE waves, its entry along "
       "the rods."},
      {"kappa", real(-1e4, 1e4), 0.0,
       "The gyrotropic part κ of that tensor, whose off-diagonal entries are ±iκ. μ² must exceed "
       "κ², unless the rod has a sharp surface."},
      {"gyration", real(-1e4, 1e4), Otherwise{"0"},
       "For TE waves, the gyrotropic part of the permittivity, which is to ε what `kappa` is to μ. "
       "Its magnitude must be below ε."},
      {"bias_oe", real(-1e6, 1e6), Otherwise{"`mu` and `kappa` are used"},
       "A ferrite's static magnetic field along z, in oersted. μ and κ then follow from Polder's "
       "formula, and `gyrowave check` prints them."},
      {"saturation_gauss", positive(1e6), Otherwise{"none"},
       "The ferrite's saturation magnetisation 4πMs, in gauss."},
      {"linewidth_oe", real(0, 1e6), Otherwise{"0"},
       "The ferrite's resonance linewidth ΔH, in oersted, which adds iΔH/2 to the magnitude of its "
       "bias. Only `[device]` and full-wave strips have this loss."},
      {"loss_tangent", real(0, 1e6), Otherwise{"0"},
       "The dielectric loss tan δ, which makes the permittivity ε(1 − i tan δ). Only `[device]` "
       "and full-wave strips have this loss."}};
}

std::vector<Table> crystal_tables() {
  using namespace rules;
  const Rule band_set = list(integer(1, 100000));
  const Rule band_sets{"a list of band numbers from 1, or a list of such lists",
                       either(band_set, list(band_set)).accept};
  return {
      {"crystal", false,
       "Rods in a uniform background, on a lattice. With `model.import`, only `lattice` applies.",
       crystal_keys()},
      {"crystal.rod", true,
       "A rod of the unit cell. Super-Gaussian rods add up where they overlap: each changes ε, μ "
       "and κ by its profile times its difference from the background. Any other rod replaces "
       "whatever lies within it, so where those overlap, the one listed later counts.",
       rod_keys({"centre", centre_in_cell(), Json{0.0, 0.0},
                 "Its centre, within two cells of the origin."})},
      {"bands",
       false,
       "The crystal's bands, gaps and Chern numbers.",
       {{"count", integer(1, 64), 4,
         "The number of bands. For an imported model, all its bands are computed."},
        {"mesh", integer(0, 512), 24,
         "The number of k-points along each reciprocal vector, in the mesh over the Brillouin "
         "zone. With 0, no gaps or Chern numbers are computed."},
        {"points", list(pair("[k₁, k₂]", real(-1e3, 1e3))), Json::array(),
         "Further k-points at which to report the frequencies, as fractions of the reciprocal "
         "vectors."},
        {"medium", word({"magnetized", "reference", "unmagnetized"}), "magnetized",
         "The problem to solve: the crystal as it is; the paper's reference medium, −∇²E = ω² ε μ̃ "
         "E with μ̃ = (μ² − κ²)/μ; or the crystal with μ = 1 and κ = 0."},
        {"window", interval(frequency(real(0, 1000)), true), Otherwise{"the lowest `count` bands"},
         "For a dispersive crystal: the frequencies that are wanted, in place of `count`. It is "
         "needed "
         "above the frequency at which a ferrite's modes pile up. It also applies when the lattice "
         "model is built."},
        {"solver", word({"auto", "plane-waves", "tiles"}), Otherwise{"`\"auto\"`"},
         "The discretisation. `\"auto\"` takes plane waves, but tiles of finite elements for a "
         "dispersive "
         "ferrite, for μ² < κ², for very thin rods, and for sharp rods at a fifth of the default "
         "`tolerance` or less. It also applies when the lattice model is built."},
        {"resolution", real(1, 1000), Otherwise{"enough for `tolerance`"},
         "The plane-wave cutoff: the largest |G|a/2π. It also applies when the lattice model is "
         "built."},
        {"tolerance", real(1e-7, 0.1),
         Otherwise{"5e-5; but in plane waves 5e-4 with sharp rods, and 3e-3 with polygons if μ, or "
                   "for TE waves ε, varies"},
         "The cutoff, or the degree of the tiles, is raised until the estimated relative error of "
         "the frequencies is below "
         "this. It also applies when the lattice model is built."},
        {"path_points", integer(1, 100000), 120,
         "About how many k-points lie on the path through the zone's symmetry points, along which "
         "the bands are drawn."},
        {"wilson_bands", band_sets, Otherwise{"only each group of touching bands has its loops"},
         "Consecutive bands whose Wilson loops are computed together, such as `[1, 2, 3]`, or "
         "several such sets, as `[[1], [2, 3]]`. A set must touch no band outside it."},
        {"valley_bands", band_sets, Otherwise{"none"},
         "Sets of bands, written as for `wilson_bands`, whose valley Chern numbers are computed: "
         "the Berry flux through the half of the zone nearer to K, or to K′, over 2π. The lattice "
         "must be triangular."},
        {"rotation_eigenvalues", boolean(), Otherwise{"only if `rotation_centre` is given"},
         "Whether to compute the eigenvalues of the crystal's rotation in each band, at the points "
         "of high symmetry. An imported model has none."},
        {"rotation_centre", length(pair("[x, y]", real(-100, 100))),
         Otherwise{
             "a centre of the highest rotation: the origin if it is one, or else a rod if one is"},
         "The centre of that rotation. Away from Γ the eigenvalues depend on it."}}},
      {"sweep",
       false,
       "The gaps and Chern numbers of `[bands]` as one key varies. The values are divided among "
       "the MPI ranks.",
       {{"key", text(), Required{},
         "The key that varies, written as for `--set`, such as `\"crystal.rod.kappa\"`. It is a "
         "key of `[crystal]`; for an imported model, `model.kz` or an item of `model.onsite`."},
        {"values", list(real(-1e12, 1e12)), Otherwise{"`from`, `to` and `count`"},
         "The values that it takes."},
        {"from", real(-1e12, 1e12), Otherwise{"`values`"}, "The first of evenly spaced values."},
        {"to", real(-1e12, 1e12), Otherwise{"`values`"}, "The last of them."},
        {"count", integer(2, 100000), 11, "The number of evenly spaced values."}}},
  };
}

}  // namespace gyrowave::app
