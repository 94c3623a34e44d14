#include "gyrowave/app/schema/keys.hpp"

#include <algorithm>
#include "gyrowave/app/language/case_file.hpp"
#include "gyrowave/core/types.hpp"

namespace gyrowave::app {
namespace {

using namespace rules;

constexpr double kFar = 1e8;
constexpr double kLongest = 1e12;

Rule point() { return pair("[x, y]", real(-kFar, kFar)); }
Rule frequency() { return positive(1000); }

std::vector<Table> crystal_tables() {
  return {
      {"crystal",
       false,
       "Rods in a uniform background, on a lattice. With `model.import`, only `lattice` applies.",
       {{"lattice",
         either(word({"square", "triangular"}),
                pair("two vectors", pair("[x, y]", real(-100, 100)))),
         "square", "The lattice vectors a₁ and a₂. Triangular is (1, 0), (1/2, √3/2)."},
        {"background", positive(1e4), 1.0, "The relative permittivity between the rods."},
        {"lattice_constant_mm", real(1e-9, 1e6), Otherwise{"none"},
         "a, in mm. Results then also come in GHz and ns."},
        {"frequency_ghz", positive(1e6), Otherwise{"none"},
         "The working frequency, at which the ferrites' μ and κ are taken."}}},
      {"crystal.rod",
       true,
       "A rod of the cell. Super-Gaussians add up: each adds its profile, times its difference "
       "from the background, to ε, μ and κ. A cylinder then replaces what lies within it, so where "
       "cylinders overlap the later one counts.",
       {{"centre", pair("[x, y]", real(-200, 200)), Json{0.0, 0.0},
         "Its centre, within two cells of the origin."},
        {"radius", positive(100), Required{},
         "Its radius; for a super-Gaussian, the half width at half maximum."},
        {"profile", word({"super-gaussian", "cylinder"}), "super-gaussian",
         "The paper's smooth shape 2^−(r/radius)⁶, or a real rod."},
        {"epsilon", positive(1e4), Required{}, "The relative permittivity."},
        {"mu", positive(1e4), 1.0, "The diagonal entry of the relative permeability."},
        {"kappa", real(-1e4, 1e4), 0.0, "Its gyrotropic entry; μ² must exceed κ²."},
        {"bias_oe", real(-1e6, 1e6), Otherwise{"`mu` and `kappa` are used"},
         "A ferrite's bias field along z, in oersted; it gives μ and κ by Polder's formula, which "
         "`check` shows."},
        {"saturation_gauss", positive(1e6), Otherwise{"none"},
         "Its saturation magnetisation 4πMs, in gauss."}}},
      {"bands",
       false,
       "The crystal's bands, gaps and Chern numbers.",
       {{"count", integer(1, 64), 4,
         "The number of bands. An imported model gives all of its own."},
        {"mesh", integer(0, 512), 24,
         "The k-points along each reciprocal vector; 0 for no mesh, gaps or Chern numbers."},
        {"points", list(pair("[k₁, k₂]", real(-1e3, 1e3))), Json::array(),
         "More k-points, as fractions of the reciprocal vectors."},
        {"medium", word({"magnetized", "reference", "unmagnetized"}), "magnetized",
         "The full problem; or 𝓜 = 0 with the weight ε μ̃; or μ̃ = 1."},
        {"resolution", real(1, 1000), Otherwise{"enough for `tolerance`"},
         "The plane-wave cutoff, the largest |G|a/2π. The model uses it too."},
        {"tolerance", real(1e-7, 0.1), Otherwise{"5e-5, or 5e-4 with cylinders"},
         "The relative error of the frequencies that the cutoff is chosen for. The model uses it "
         "too."},
        {"path_points", integer(1, 100000), 120, "About how many k-points lie on the band path."}}},
      {"sweep",
       false,
       "The gaps and Chern numbers of `[bands]` as one key varies. The values are shared out over "
       "the ranks.",
       {{"key", text(), Required{},
         "A key of `[crystal]` or of an imported model, as for `--set`: `\"crystal.rod.kappa\"`."},
        {"values", list(real(-1e12, 1e12)), Otherwise{"`from`, `to` and `count`"}, "Its values."},
        {"from", real(-1e12, 1e12), Otherwise{"`values`"}, "The first of evenly spaced values."},
        {"to", real(-1e12, 1e12), Otherwise{"`values`"}, "The last."},
        {"count", integer(2, 100000), 11, "How many."}}},
  };
}

std::vector<Table> model_tables() {
  return {
      {"model",
       false,
       "The lattice model. `[strip]` and `[evolve]` imply it.",
       {{"method", word({"stable", "perturbative"}), "stable",
         "A Hermitian, semidefinite model on Wannier functions of the crystal itself; or the "
         "paper's, on those of the reference medium."},
        {"orbitals", either(integer(1, 24), word({"auto"})),
         Otherwise{"`\"auto\"` if stable, 4 if perturbative"},
         "The orbitals in a cell. Automatic: the fewest that match the bands up to the one above "
         "the main gap within 1%."},
        {"reach", real(0, 20), Otherwise{"2 if stable, 1 if perturbative"},
         "The paper's s: orbitals up to this far apart are coupled."},
        {"tolerance", positive(1), Otherwise{"`reach` is used"},
         "Stable: the smallest reach is taken, whatever `reach` says, at which the matched bands "
         "have this relative error and their Chern numbers."},
        {"bands", integer(1, 24), Otherwise{"about two thirds of `orbitals`"},
         "Stable: how many of the lowest bands are matched."},
        {"gap", frequency(), Otherwise{"`bands`, or the main gap"},
         "Stable: a frequency in the gap that matters to you. The bands up to the one above it are "
         "matched, and a metal wall is fitted in it."},
        {"mesh", integer(4, 128), Otherwise{"`bands.mesh` if that is from 12 to 128, else 24"},
         "The k-points along each reciprocal vector, for the Wannier functions."},
        {"magnetic", boolean(), true,
         "Perturbative: whether 𝕄 is added to 𝕃. Without it the model describes the reference "
         "medium."},
        {"separate_band1", boolean(), false,
         "Perturbative: whether the first orbital is decoupled from the others."},
        {"import", text(), Otherwise{"the model is built from the crystal"},
         "A Wannier90 file NAME_hr.dat, relative to the case file. NAME_wsvec.dat, "
         "NAME_centres.xyz and the cell in NAME.win are read if they lie beside it."},
        {"eigenvalues", word({"omega-squared", "energy"}),
         Otherwise{"energies, unless gyrowave wrote the file"},
         "Import: what its eigenvalues are. Energies take the place of frequencies in every key "
         "and result."},
        {"kz", real(-1e3, 1e3), Otherwise{"required for a 3D model"},
         "Import: where it is taken, as a fraction of the third reciprocal vector."},
        {"onsite", list(real(-1e12, 1e12)), Json::array(),
         "Import: added to each orbital's own term."}}},
      {"model.orbital",
       true,
       "A starting orbital of your own, for a stable model: a Gaussian times an angular factor. If "
       "there are any, they are all the orbitals.",
       {{"centre", pair("[x, y]", real(-200, 200)), Required{},
         "Its centre, within two cells of the origin."},
        {"shape", word({"s", "px", "py", "dxy", "dx2-y2"}), "s", "Its angular factor."},
        {"width", real(0.01, 100), 0.2, "The Gaussian's standard deviation."}}},
      {"wannier",
       false,
       "The minimisation of the Wannier functions' spread.",
       {{"minimiser", word({"lbfgs", "descent"}), "lbfgs",
         "Preconditioned L-BFGS, or the paper's fixed-step descent."},
        {"start", word({"projection", "rescaling"}), "projection",
         "Projection on Gaussian trial orbitals, or (if perturbative) the paper's rescaling."},
        {"step", positive(10), 0.1, "The paper's α, for the descent."},
        {"tolerance", positive(1), 1e-10, "It ends when an iteration changes the spread by less."},
        {"max_iterations", integer(1, 10000000), 50000, "It is an error to need more."}}},
      {"wall",
       false,
       "The bottom and top walls of `[strip]` and `[evolve]`.",
       {{"cut", pair("[bottom, top]", real(-10, 10)), Json{0.0, 0.0},
         "Orbitals centred up to this far beyond the last row of rods are kept."},
        {"metal", real(0.01, 3), Otherwise{"`cut` is used"},
         "Metal walls this far from the centres of the last rods. A stable model is calibrated to "
         "them."},
        {"edge", either(word({"zigzag", "armchair"}), pair("[m, n]", integer(-20, 20))),
         Otherwise{"along a₁, with the cell as it is given"},
         "The walls' direction m a₁ + n a₂. It becomes the a₁ of strips and evolution, and rows "
         "end at the widest space between rods. Positions stay as they are."}}},
  };
}

std::vector<Table> strip_tables() {
  return {
      {"strip",
       false,
       "The modes of a strip that is infinite along a₁.",
       {{"half_width", either(integer(0, 1000000000), word({"infinite"})), 25,
         "The strip has the rows −N..N. If infinite, each wall bounds a half-plane."},
        {"solver", word({"lattice", "maxwell"}), "lattice",
         "The lattice model, or Maxwell's equations between the walls of `wall.metal`. Those need "
         "a `window`, and no model."},
        {"resolution", real(2, 300), Otherwise{"2/radius, or 3/radius for cylinders"},
         "Maxwell: the largest wave number along the strip, in 2π/a."},
        Key("kx", either(list(real(-1e3, 1e3)), integer(1, 1000000)), 64,
            "Wave numbers in radians per cell; or a count, spread evenly from −π up to π.")
            .usually_within(kTwoPi),
        {"window", interval(real(-1e12, 1e12), true), Otherwise{"the whole spectrum"},
         "Every mode with a frequency in it is found."},
        {"profiles", word({"all", "edge", "none"}), "all", "The modes whose profiles are stored."},
        {"profile_cutoff", real(0, 0.5), Otherwise{"0 up to a half width of 1000, then 1e-10"},
         "A profile's rows are left out from where they stay below this share of its largest."},
        {"grading", real(-0.9, 0.9), 0.0,
         "The frequencies of row n are multiplied by 1 + grading × n/N."},
        {"domain_wall", boolean(), false, "Whether the rows below row 0 have the opposite bias."},
        {"ranks_per_kx", integer(1, 1000000), Otherwise{"as memory and the number of kx demand"},
         "The ranks that share the matrix of one kx."},
        {"spectral_points", integer(0, 100000), 200,
         "Infinite: the frequencies at which the surface spectral function is taken; 0 for none."},
        {"broadening", real(1e-12, 1), Otherwise{"their spacing"},
         "Infinite: their imaginary part."},
        {"surface_rows", integer(1, 50), 1,
         "Infinite: the outermost rows that the spectral function sums over."},
        {"census", boolean(), true,
         "Whether the chiral modes of each gap are counted and compared with its Chern number. "
         "This is done on a uniform strip of the lattice model."}}},
      {"strip.disorder",
       false,
       "Disorder by row. It depends on the seed and the row alone.",
       {{"strength", real(0, 0.9), 0.0,
         "Each row's frequencies are multiplied by 1 + ξ, with ξ uniform within ± this."},
        {"seed", integer(0, 1000000000000000), 0, "The seed."}}},
  };
}

std::vector<Table> evolve_tables() {
  return {
      {"evolve",
       false,
       "Waves on a finite piece of the lattice. It needs an envelope or a source.",
       {{"half_length", integer(0, 10000000), Required{}, "The domain has the columns −M..M."},
        {"half_width", integer(0, 10000000), Required{}, "The domain has the rows −N..N."},
        {"until", positive(kLongest), Required{}, "The final time."},
        {"snapshots", list(real(0, kLongest)), Otherwise{"the final time"},
         "The times at which the fields are stored. Those after `until` are left out."},
        {"snapshot_every", positive(kLongest), Otherwise{"none"},
         "More snapshots, at each multiple of this from 0, as for a movie."},
        {"periodic", boolean(), false, "Whether the last column is joined to the first."},
        {"loss", real(0, 100), 0.0,
         "The damping γ of the material; the energy decays as exp(−γt)."},
        {"integrator", word({"chebyshev", "rk4"}), "chebyshev",
         "The time stepper. PETSc's `-ts_type` chooses any other."},
        {"tolerance", real(1e-16, 1e-2), 1e-14,
         "Chebyshev: the relative error of a step. A run with sources keeps to 1e-14 or less."},
        {"dt", positive(1e6), Otherwise{"a phase error of 1e-3 for the fastest mode"},
         "RK4: the longest time step."},
        {"probe_interval", positive(1e6), 0.25,
         "The time between the samples of probes and lines."},
        {"field_samples", one_of({0, 1, 2, 4, 8, 16, 32}),
         Otherwise{"up to 8, within 2 million points"},
         "The samples of the electric field along a cell, in each snapshot; 0 for none."},
        {"checkpoint_every", positive(kLongest), Otherwise{"by wall time alone"},
         "The simulated time between checkpoints."},
        {"checkpoint_seconds", positive(1e9), 1800.0,
         "The longest wall time between checkpoints."}}},
      {"evolve.absorber",
       false,
       "Layers of cells in which the damping rises as a square towards the wall.",
       {{"sides", list(word({"left", "right", "bottom", "top"})), Json{"left", "right"},
         "The walls that have one."},
        {"depth", integer(1, 1000000), 20, "Its depth, in cells."},
        {"strength", positive(100), 0.5, "The damping γ at the wall."}}},
      {"evolve.disorder",
       false,
       "Disorder that depends on the seed and the site alone, and not on the ranks or the domain.",
       {{"strength", real(0, 0.9), 0.0,
         "Each orbital's own frequency is multiplied by 1 + ξ, with ξ uniform within ± this."},
        {"missing", real(0, 1), 0.0,
         "The chance that a rod is missing: the orbitals on it are held at zero."},
        {"seed", integer(0, 1000000000000000), 0, "The seed."}}},
      {"evolve.region",
       false,
       "The cells that snapshots store. Their totals are still over the whole domain.",
       {{"columns", interval(integer(-100000000, 100000000), false), Otherwise{"all"},
         "The first and the last column."},
        {"rows", interval(integer(-100000000, 100000000), false), Otherwise{"all"},
         "The first and the last row."}}},
      {"evolve.envelope",
       false,
       "The initial field sech(width (m − centre)) exp(i m kx) times a mode of the strip, with "
       "da/dt = iωa.",
       {{"kx", real(-1e3, 1e3), Required{}, "The wave number, in radians per cell."},
        {"frequency", frequency(), Required{}, "The strip's mode nearest to this is taken."},
        {"width", real(0, 100), 0.125, "The inverse width, per column."},
        {"centre", real(-kFar, kFar), 0.0, "The column of the peak."}}},
      {"evolve.source",
       true,
       "The current J = amplitude s(t) exp(2πi frequency t), where s is tanh(ramp t), or for a "
       "pulse exp(−(t − delay)²/2 duration²).",
       {{"at", point(), Required{}, "It drives every orbital centred here."},
        {"frequency", frequency(), Required{}, "Its frequency."},
        {"ramp", positive(1000), 0.02, "The rate at which it rises."},
        {"amplitude", real(-1e12, 1e12), 1.0, "Its strength."},
        {"duration", real(1e-3, kLongest), Otherwise{"not a pulse"},
         "The length of a pulse. Its spectrum has the width 1/(2π duration)."},
        {"delay", real(0, kLongest), Otherwise{"6 × `duration`"}, "The time of a pulse's peak."}}},
      {"evolve.defect",
       true,
       "Orbitals centred in this closed box or polygon are held at zero. Bends and cavities are "
       "made of several. One that holds no orbital of the domain is refused.",
       {{"x", interval(real(-kFar, kFar), false), Otherwise{"a polygon"}, "The box along x."},
        {"y", interval(real(-kFar, kFar), false), Otherwise{"a polygon"}, "The box along y."},
        {"polygon", list(point()), Otherwise{"a box"}, "Three or more corners, in order."}}},
      {"evolve.line",
       true,
       "A segment across which the energy flux is recorded. It is positive to the right of from → "
       "to, so a line that points up counts what moves towards +x.",
       {{"name", text(), Otherwise{"`line0`, `line1`, …"}, "Its name."},
        {"from", point(), Required{}, "Its start."},
        {"to", point(), Required{}, "Its end."}}},
      {"evolve.spectrum",
       false,
       "The energy through each line by frequency, from one pulsed run. Transmission and "
       "reflection are null where too little energy is incident.",
       {{"window", interval(positive(1000), true), Required{}, "The frequencies."},
        {"points", integer(2, 100000), 101, "How many."},
        {"incident", text(), Otherwise{"what the sources emit"},
         "The line whose flux is the incident one."},
        {"transmitted", text(), Otherwise{"none"},
         "The line whose share of it is the transmission."},
        {"reflected", text(), Otherwise{"none"},
         "The line whose share of it is the reflection; put it behind the source, facing away."}}},
      {"evolve.probe",
       true,
       "A point at which the electric field is recorded through time.",
       {{"at", point(), Required{}, "The point."}}},
  };
}

}  // namespace

Key::Key(std::string key_name, Rule key_rule, Json default_value, std::string key_help)
    : name(std::move(key_name)),
      rule(std::move(key_rule)),
      fallback(std::move(default_value)),
      when_absent("`" + fallback.dump() + "`"),
      help(std::move(key_help)) {}

Key::Key(std::string key_name, Rule key_rule, Required /*tag*/, std::string key_help)
    : Key(std::move(key_name), std::move(key_rule), Otherwise{"required"}, std::move(key_help)) {
  required = true;
}

Key::Key(std::string key_name, Rule key_rule, Otherwise otherwise, std::string key_help)
    : Key(std::move(key_name), std::move(key_rule), Json(), std::move(key_help)) {
  when_absent = std::move(otherwise.text);
}

const std::vector<Table>& tables() {
  static const std::vector<Table> all = [] {
    std::vector<Table> joined;
    for (const auto& part : {crystal_tables(), model_tables(), strip_tables(), evolve_tables()}) {
      joined.insert(joined.end(), part.begin(), part.end());
    }
    return joined;
  }();
  return all;
}

const Table* find_table(const std::string& path) {
  const auto found = std::ranges::find(tables(), path, &Table::path);
  return found == tables().end() ? nullptr : &*found;
}

std::vector<std::string> subtables(const std::string& path) {
  std::vector<std::string> names;
  for (const Table& table : tables()) {
    const std::string name = table.path.substr(table.path.rfind('.') + 1);
    if (table.path == child_path(path, name)) names.push_back(name);
  }
  return names;
}

}  // namespace gyrowave::app
