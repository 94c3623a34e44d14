// Checksums of HDF5 files. HDF5 checks its own metadata, but not the arrays or long attributes.
//
// A dataset is taken as a row-major list of 64-bit words wᵢ, two for a complex number. Its checksum
// is Σ mix(wᵢ + (i + 1) γ) mod 2⁶⁴, with SplitMix64's constant γ and finaliser. Being a sum, it
// does not depend on which rank wrote what, or in which order.
#pragma once

#include "gyrowave/io/hdf5.hpp"

namespace gyrowave::io {

/// Adds the contribution of one slab to the tally of a dataset that has this shape.
void add_slab(Tally& tally, const Shape& shape, Scalar scalar, const Slab& slab, const void* data);
/// The value of Tally::coverage when every element has been written exactly once.
std::uint64_t full_coverage(const Shape& shape);
/// Collective: replaces each number by its sum over the ranks, modulo 2⁶⁴.
void add_over_ranks(const parallel::Communicator& comm, std::span<std::uint64_t> sums);

/// Collective over the file's ranks: divides a dataset into `parts` parts, and returns the checksum
/// of the one numbered `part`. It reads a few megabytes at a time. The results for all parts add up
/// to the checksum of the dataset.
std::uint64_t read_checksum(const File& file, const std::string& name, Index part, Index parts);

/// Collective: writes the attribute `checksum` of each dataset, and the attribute
/// `contents_checksum` of the file. The latter covers the datasets' names and checksums, and the
/// attributes `settings` and `summary`.
void store_checksums(File& file, const std::map<std::string, std::uint64_t>& checksums);
/// False for a file written by an earlier release, which stored no checksums.
bool has_checksums(const File& file);

/// Collective: says for each file what is wrong with it, such as "its array hoppings does not match
/// its checksum". The text is empty for an intact file, and for any file without checksums that can
/// be opened. Throws InputError for a file in a later format than this program's.
std::vector<std::string> find_damage(const parallel::Communicator& comm,
                                     const std::vector<std::filesystem::path>& paths);

}  // namespace gyrowave::io
