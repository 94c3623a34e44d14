// The snapshots as real arrays, and the XDMF file through which ParaView finds them. XDMF has no
// complex numbers.
#pragma once

#include "gyrowave/evolve/layout.hpp"
#include "gyrowave/io/hdf5.hpp"

namespace gyrowave::evolve {

/// Writes the group /view. Every method is collective; the ranks share out the rows evenly.
class Picture {
 public:
  /// It refers to the file.
  Picture(io::File& file, const Layout& layout, const Settings& settings);

  /// Each takes this rank's rows of a snapshot, as they lie in /amplitude and /field.
  void add_amplitudes(Index snapshot, const std::vector<Complex>& rows) const;
  void add_field(Index snapshot, const std::vector<Complex>& rows) const;

 private:
  void write(const std::string& name, const io::Shape& shape, const std::vector<double>& rows,
             const std::string& units) const;

  io::File& file_;
  Index orbitals_;
  io::Shape cells_;
  io::Shape field_;
};

/// The text of evolve.xdmf for a finished file, which lies beside it as evolve.h5.
std::string xdmf_text(const io::File& file);

}  // namespace gyrowave::evolve
