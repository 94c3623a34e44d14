// The lists of input keys, one for each stage, and the rules that several of them use. `tables()`
// in keys.cpp joins the lists, in the order of the reference page.
//
// A table is written {path, repeated, help, keys}, and a key {name, rule, default, help}. Most
// upper limits in the rules are only safe margins, which refuse a mistyped value before it
// overflows.
#pragma once

#include <vector>

#include "gyrowave/app/schema/keys.hpp"
#include "gyrowave/app/schema/rules.hpp"
#include "gyrowave/device/placement.hpp"

namespace gyrowave::app {

/// [crystal], [bands] and [sweep]. Each list includes the subtables of its tables.
std::vector<Table> crystal_tables();
/// [model], [wannier] and [wall].
std::vector<Table> model_tables();
std::vector<Table> strip_tables();
std::vector<Table> evolve_tables();
/// [crystals.NAME] and [device].
std::vector<Table> device_tables();
std::vector<Table> steady_tables();
std::vector<Table> modes_tables();

/// The keys that [crystal] and [crystals.NAME] share.
std::vector<Key> crystal_keys();
/// The keys of a rod, in a crystal or in a device. These differ only in the first key, the centre.
std::vector<Key> rod_keys(Key centre);

namespace rules {

/// A frequency ωa/2πc.
inline Rule frequency() { return frequency(positive(1000)); }

/// The centre of a rod or an orbital. It must lie within two cells of the origin, which `validate`
/// checks; this bound is twice that on the lattice vectors' components.
inline Rule centre_in_cell() { return pair("[x, y]", length(real(-200, 200))); }

/// A coordinate and a point in a device.
inline Rule device_coordinate() { return length(real(-device::kFarthest, device::kFarthest)); }
inline Rule device_point() { return pair("[x, y]", device_coordinate()); }

/// The seed of random disorder. Its bound is below 2⁵³, so a double holds it exactly.
inline Rule random_seed() { return integer(0, 1000000000000000); }

}  // namespace rules
}  // namespace gyrowave::app
