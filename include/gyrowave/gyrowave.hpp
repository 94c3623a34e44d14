// gyrowave for C++ programs: from a crystal to bands, a model, strip modes and waves, and to the
// field in a device.
// docs/library.md is the reference.
#pragma once

#include <mpi.h>

#include <array>
#include <complex>
#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "gyrowave/core/error.hpp"
#include "gyrowave/parallel/session.hpp"
#include "gyrowave/parallel/stop.hpp"

namespace gyrowave {

using parallel::Session;
using parallel::Stopped;

/// A point [x, y], or a range [low, high].
using Pair = std::array<double, 2>;
/// Keys that have no option here, as for --set: {"evolve.absorber.depth=10"}.
using MoreKeys = std::vector<std::string>;

// Each option is the key of a case file that has the same name, with the same default and checks.
// See docs/input.md.

struct RodOptions {
  std::optional<Pair> centre = {};
  std::optional<double> radius = {};
  std::optional<std::string> profile = {};
  std::optional<double> epsilon = {};
  std::optional<double> mu = {};
  std::optional<double> kappa = {};
  std::optional<double> bias_oe = {};
  std::optional<double> saturation_gauss = {};
  std::optional<Pair> radii = {};
  std::vector<Pair> corners = {};
  std::optional<double> angle = {};
  std::optional<double> linewidth_oe = {};
  std::optional<double> loss_tangent = {};
  std::optional<double> gyration = {};
};

struct CrystalOptions {
  /// "square", "triangular", or two vectors.
  std::optional<std::variant<std::string, std::array<Pair, 2>>> lattice = {};
  std::vector<RodOptions> rods = {};
  std::optional<double> background = {};
  std::optional<double> lattice_constant_mm = {};
  std::optional<double> frequency_ghz = {};
  std::optional<std::string> polarisation = {};
};

struct BandsOptions {
  std::optional<int> count = {};
  std::optional<int> mesh = {};
  std::vector<Pair> points = {};
  std::optional<double> tolerance = {};
  MoreKeys set = {};
  std::optional<Pair> window = {};
  std::optional<std::string> solver = {};
};

struct ModelOptions {
  std::optional<std::string> method = {};
  std::optional<int> orbitals = {};
  std::optional<double> reach = {};
  std::optional<double> tolerance = {};
  std::optional<double> gap = {};
  MoreKeys set = {};
};

struct WallOptions {
  std::optional<Pair> cut = {};
  std::optional<double> metal = {};
  std::optional<std::string> edge = {};
};

struct StripOptions {
  std::optional<long> half_width = {};
  std::vector<double> kx = {};
  std::optional<Pair> window = {};
  std::optional<std::string> solver = {};
  std::optional<bool> census = {};
  WallOptions wall = {};
  MoreKeys set = {};
};

struct EnvelopeOptions {
  std::optional<double> kx = {};
  std::optional<double> frequency = {};
  std::optional<double> width = {};
  std::optional<double> centre = {};
};

struct SourceOptions {
  std::optional<Pair> at = {};
  std::optional<double> frequency = {};
  std::optional<double> ramp = {};
  std::optional<double> amplitude = {};
  std::optional<double> duration = {};
};

struct DefectOptions {
  std::optional<Pair> x = {};
  std::optional<Pair> y = {};
  std::vector<Pair> polygon = {};
};

struct RegionOptions {
  std::optional<Pair> x = {};
  std::optional<Pair> y = {};
  std::vector<Pair> polygon = {};
  std::optional<std::string> crystal = {};
  std::optional<Pair> origin = {};
  std::optional<double> angle = {};
  std::optional<double> scale = {};
  std::optional<double> missing = {};
  std::optional<double> displacement = {};
  std::optional<double> resize = {};
  std::optional<double> turn = {};
  std::optional<long> seed = {};
};

struct RodFileOptions {
  std::optional<std::string> path = {};
  RodOptions defaults = {};  ///< for what the file leaves out
};

struct MetalOptions {
  std::optional<Pair> x = {};
  std::optional<Pair> y = {};
  std::vector<Pair> polygon = {};
  std::optional<Pair> centre = {};
  std::optional<double> radius = {};
};

struct DeviceOptions {
  std::optional<Pair> x = {};
  std::optional<Pair> y = {};
  /// One word for all the sides, or those of left, right, bottom and top.
  std::optional<std::variant<std::string, std::array<std::string, 4>>> boundary = {};
  std::optional<double> tolerance = {};
  std::optional<double> background = {};
  std::map<std::string, CrystalOptions> crystals = {};  ///< the tables [crystals.NAME]
  std::vector<RegionOptions> regions = {};
  std::vector<Pair> vacancies = {};
  std::vector<RodOptions> rods = {};
  std::vector<RodFileOptions> rod_files = {};
  std::vector<MetalOptions> metals = {};
};

struct EvolveOptions {
  std::optional<long> half_length = {};
  std::optional<long> half_width = {};
  std::optional<double> until = {};
  std::vector<double> snapshots = {};
  std::optional<EnvelopeOptions> envelope = {};
  std::vector<SourceOptions> sources = {};
  std::vector<DefectOptions> defects = {};
  std::vector<Pair> probes = {};
  WallOptions wall = {};
  MoreKeys set = {};
  std::optional<std::string> solver = {};
  std::optional<Pair> window = {};
  std::optional<DeviceOptions> device = {};  ///< for solver = "maxwell"
};

/// A source of [steady].
struct CurrentOptions {
  std::optional<Pair> at = {};
  std::optional<double> amplitude = {};
  std::optional<double> phase = {};
};

struct AntennaOptions {
  std::optional<std::string> name = {};
  std::optional<Pair> at = {};
};

struct LineOptions {
  std::optional<std::string> name = {};
  std::optional<Pair> from = {};
  std::optional<Pair> to = {};
};

struct SteadyOptions {
  DeviceOptions device = {};
  std::vector<double> frequencies = {};
  std::vector<double> frequencies_ghz = {};
  std::optional<Pair> window = {};
  std::optional<Pair> window_ghz = {};
  std::optional<int> count = {};  ///< of the frequencies in a window: the key `frequencies`
  std::optional<double> loss = {};
  std::vector<CurrentOptions> sources = {};
  std::vector<AntennaOptions> antennas = {};
  std::vector<Pair> probes = {};
  std::vector<LineOptions> lines = {};
  std::vector<Pair> ldos = {};
  std::optional<std::vector<double>> maps = {};  ///< an empty vector stores none
  std::optional<std::vector<double>> maps_ghz = {};
  MoreKeys set = {};
};

/// The piece is `device`. If that is left empty, it is a case file's device, or else the lattice
/// model on the domain that the last call of `evolve`, or the members below, describe.
struct ResonanceOptions {
  DeviceOptions device = {};
  std::optional<Pair> window = {};
  std::optional<Pair> window_ghz = {};
  std::optional<double> tolerance = {};
  std::optional<int> fields = {};
  std::optional<int> half_length = {};  ///< these two are the keys of [evolve]
  std::optional<int> half_width = {};
  std::optional<bool> invariant = {};
  std::optional<double> invariant_at = {};
  MoreKeys set = {};
};

// Each result is the entry of summary.json that has the same name. See docs/output.md.

struct GapResult {
  int above = 0;  ///< the number of bands below the gap
  double low = 0;
  double high = 0;
  std::optional<int> chern;  ///< the sum over those bands; empty if it could not be resolved
};

struct BandsResult {
  std::vector<std::vector<double>> frequencies;  ///< at each point, ascending; NaN outside a window
  std::vector<GapResult> gaps;
  std::vector<std::optional<int>> chern;  ///< of each band; empty where it touches another
  std::vector<std::string> warnings;
};

struct ModelResult {
  int orbitals = 0;
  std::vector<GapResult> gaps;
  std::vector<std::optional<int>> chern;
  std::vector<double> band_error;     ///< a fraction a band
  std::optional<Pair> trusted_range;  ///< the frequencies at which it matches the crystal
  bool stable = false;                ///< whether no mode grows
  std::vector<std::string> warnings;
};

struct ModeResult {
  double kx = 0;
  double frequency = 0;
  double velocity = 0;
  std::string side;  ///< "top", "bottom" or "bulk"
};

struct StripResult {
  std::vector<ModeResult> modes;  ///< by kx, then by frequency
  bool count_proved = false;      ///< whether it is certain that no mode is missing
  std::vector<std::string> warnings;
};

struct SnapshotResult {
  double time = 0;
  double norm = 0;
  double energy = 0;
  Pair centre{};
};

struct EvolveResult {
  std::vector<SnapshotResult> snapshots;
  std::vector<std::string> warnings;
};

/// The fields and powers are those of the sources, or else of the first antenna.
struct FrequencyResult {
  double frequency = 0;
  std::vector<std::complex<double>> probes;  ///< the field E at each
  std::vector<double> lines;                 ///< the power through each
  double emitted = 0;
  double absorbed = 0;
  double radiated = 0;
  std::vector<double> ldos;
  double error = 0;  ///< the estimated relative error
};

struct TransmissionResult {
  std::string from;  ///< the names of two antennas
  std::string to;
  std::vector<std::complex<double>> s;  ///< the entry of the scattering matrix, at each frequency
  std::vector<double> decibels;
};

struct SteadyResult {
  std::vector<FrequencyResult> points;
  std::vector<TransmissionResult> transmission;  ///< for each ordered pair of antennas
  double discretisation_error = 0;               ///< the largest of the points' errors
  std::vector<std::string> warnings;             ///< those of the device too
};

struct ResonanceResult {
  double frequency = 0;
  Pair centre{};
  double spread = 0;         ///< the root mean square distance from the centre
  double participation = 0;  ///< about how many cells it fills
  double edge_share = 0;     ///< within two lattice constants of a wall, metal or defect
  double decay_rate = 0;     ///< of its energy, by the loss of a device's rods
};

struct ResonancesResult {
  std::vector<ResonanceResult> modes;  ///< by ascending frequency
  bool count_proved = false;           ///< whether it is certain that no mode is missing
  double error = 0;                    ///< of the frequencies, estimated
  std::optional<double> invariant;     ///< of the lattice model's sample
  std::vector<std::string> warnings;
};

/// An array of a result file, with the last index running fastest.
template <class T>
struct StoredArray {
  std::vector<std::ptrdiff_t> shape;
  std::vector<T> values;
};

struct StudyOptions {
  bool verbose = false;                 ///< whether progress is printed; warnings always are
  std::optional<double> walltime = {};  ///< in seconds, after which a stage throws Stopped
  MPI_Comm ranks = MPI_COMM_WORLD;
};

/// One crystal, and the folder that holds its results as `gyrowave run` would. A stage that is
/// there already, from the same options, is reused; one that was stopped goes on.
///
/// It needs a Session. Every rank makes the same calls, and gets the same results. Bad options
/// throw InputError and a solver that fails throws Error, on every rank, and the study is then as
/// before.
class Study {
 public:
  Study(const CrystalOptions& crystal, const std::filesystem::path& folder,
        const StudyOptions& options = {});
  /// The tables of a case file give the crystal, and whatever the options leave out.
  static Study of_case(const std::filesystem::path& case_file, const std::filesystem::path& folder,
                       const StudyOptions& options = {});
  Study(Study&&) noexcept;
  Study& operator=(Study&&) noexcept;
  ~Study();

  BandsResult bands(const BandsOptions& options = {});
  ModelResult model(const ModelOptions& options = {});
  /// These two use the last model, or else build the default one. Maxwell's equations need none.
  StripResult strip(const StripOptions& options = {});
  EvolveResult evolve(const EvolveOptions& options = {});
  /// Solves Maxwell's equations in a device, and needs no model.
  SteadyResult steady(const SteadyOptions& options = {});
  /// The resonances of a closed device, or of a finite piece of the last model.
  ResonancesResult modes(const ResonanceOptions& options = {});

  /// An array of a stage that has run, such as ("evolve", "probes/field").
  StoredArray<double> real_array(const std::string& stage, const std::string& name) const;
  StoredArray<std::complex<double>> complex_array(const std::string& stage,
                                                  const std::string& name) const;
  /// The text of summary.json, with every figure of the stages that have run.
  std::string summary() const;

 private:
  class State;
  explicit Study(std::unique_ptr<State> state);

  std::unique_ptr<State> state_;
};

}  // namespace gyrowave
