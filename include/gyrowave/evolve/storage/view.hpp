// The snapshots as real arrays, and the XDMF file through which ParaView finds them. XDMF has no
// complex numbers.
#pragma once

#include "gyrowave/evolve/storage/snapshots.hpp"
#include "gyrowave/io/hdf5.hpp"

namespace gyrowave::evolve {

/// Writes the group /view. The ranks share out the stored cells evenly, and writing is collective.
class ViewWriter {
 public:
  /// It keeps a reference to the file.
  ViewWriter(io::File& file, const SnapshotGrid& grid);

  const Rectangle& mine() const { return mine_; }

  /// Each takes this rank's cells of a snapshot, as they lie in /amplitude and /field.
  void add_amplitudes(Index snapshot, const std::vector<Complex>& amplitudes) const;
  void add_field(Index snapshot, const std::vector<Complex>& field) const;

 private:
  void write(const std::string& name, Index samples, std::optional<Index> per_point,
             const std::vector<double>& values, const std::string& units) const;

  io::File& file_;
  Index orbitals_;
  Index samples_;
  Rectangle cells_;
  Rectangle mine_;
};

/// The text of evolve.xdmf for a finished file, which lies beside it as evolve.h5.
std::string xdmf_text(const io::File& file);

}  // namespace gyrowave::evolve
