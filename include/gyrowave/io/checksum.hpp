// Checksums of HDF5 files. HDF5 guards its own bookkeeping, but not the arrays or long attributes.
//
// A dataset is taken as a row-major list of 64-bit words wᵢ, two for a complex number. Its checksum
// is Σ mix(wᵢ + (i + 1) γ) mod 2⁶⁴, with SplitMix64's constant γ and finaliser. Being a sum, it
// does not depend on which rank wrote what, or in which order.
#pragma once

#include "gyrowave/io/hdf5.hpp"

namespace gyrowave::io {

/// Adds a slab of a dataset of this shape.
void add_slab(Tally& tally, const Shape& shape, Scalar scalar, const Slab& slab, const void* data);
/// The coverage of slabs that hold every element exactly once.
std::uint64_t full_coverage(const Shape& shape);
/// Collective: sums modulo 2⁶⁴, in place.
void add_over_ranks(const parallel::Communicator& comm, std::span<std::uint64_t> sums);

/// Collective over the file's ranks: reads one of `parts` shares of a dataset, a few megabytes at a
/// time. The shares' results add up to its checksum.
std::uint64_t read_checksum(const File& file, const std::string& name, Index part, Index parts);

/// Collective: gives each dataset its attribute `checksum`, and the file `contents_checksum`. That
/// covers the list of datasets, and the attributes `settings` and `summary`.
void store_checksums(File& file, const std::map<std::string, std::uint64_t>& checksums);
/// False for a file from a release that wrote none.
bool has_checksums(const File& file);

/// Collective: what is wrong with each file, such as "its array hoppings does not match its
/// checksum"; empty for a sound one. A file without checksums is sound if it opens. Throws
/// InputError for a later format.
std::vector<std::string> find_damage(const parallel::Communicator& comm,
                                     const std::vector<std::filesystem::path>& paths);

}  // namespace gyrowave::io
